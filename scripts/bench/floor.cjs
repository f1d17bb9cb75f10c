// The floor: Node reads every file of the project once, and does nothing with it.
const { readdirSync, readFileSync } = require("node:fs");

function readAll(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isFile()) readFileSync(`${folder}/${entry.name}`);
    else if (entry.isDirectory() && entry.name !== ".git") readAll(`${folder}/${entry.name}`);
  }
}

readAll(".");
