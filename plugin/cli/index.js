#!/usr/bin/env node
// Starts main.js with the code that V8 compiled in an earlier run of the same command, which saves a small check a third of
// its time. Node's own cache is made before a file runs, so it lacks the functions. Ours lies beside that, and obeys its switches.
const fs = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const main = join(__dirname, "main.js");
const nodeModule = require("node:module");
nodeModule.enableCompileCache?.();
const folder = nodeModule.getCompileCacheDir?.();
const cache = folder && join(folder, `agloom-drift-f28282f79d578bdd-${/^[a-z]{1,10}$/.exec(process.argv[2] ?? "") ?? ""}`);

const crc32 = (bytes) => require("node:zlib").crc32(bytes);

/** V8 runs what the cache holds unchecked, so it must be this user's own, and whole. */
function readCache() {
  try {
    const file = fs.openSync(cache, "r");
    const [{ uid }, bytes] = [fs.fstatSync(file), fs.readFileSync(file)];
    fs.closeSync(file);
    return uid === (process.getuid?.() ?? uid) && bytes.readUInt32BE(0) === crc32(bytes.subarray(8))
      ? bytes.subarray(8)
      : undefined;
  } catch {
    return undefined;
  }
}

function writeCache() {
  const temporary = `${cache}.${process.pid}`;
  try {
    const bytes = Buffer.concat([Buffer.alloc(8), script.createCachedData()]);
    bytes.writeUInt32BE(crc32(bytes.subarray(8)));
    fs.writeFileSync(temporary, bytes, { flag: "wx", mode: 0o600, flush: true });
    fs.renameSync(temporary, cache);
  } catch {
    // The next run is only slower.
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
  }
}

const cachedData = cache && readCache();
const code = `(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(main, "utf8")}\n})`;
const script = new Script(code, { filename: main, cachedData });
if (cache && (!cachedData || script.cachedDataRejected)) process.on("exit", writeCache);
script.runInThisContext()(exports, require, module, main, __dirname);
