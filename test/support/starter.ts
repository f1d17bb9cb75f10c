import childProcess from "node:child_process";
import * as fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

// Forking a test worker costs three times what git then takes, and the suite starts git some twenty thousand times.
// So one small shell starts it instead: the same program, with the same arguments, environment and input.
// The bundles, and every other suite, go through Node's own `spawnSync`.

const NOT_STARTED = 126;
const quoted = (word) => `'${String(word).replaceAll("'", String.raw`'\''`)}'`;

function whole(file) {
  const bytes = Buffer.allocUnsafe(fs.fstatSync(file).size);
  return bytes.subarray(0, bytes.length && fs.readSync(file, bytes, 0, bytes.length, 0));
}

function startShell() {
  const folder = fs.mkdtempSync(join(tmpdir(), "drift-starter-"));
  const file = (name) => join(folder, name);
  childProcess.execFileSync("mkfifo", [file("calls"), file("codes")]);
  // It ends with this process, however that ends.
  const script = `trap 'rm -rf "$0"' EXIT; sh <"$0/calls" >"$0/codes"`;
  childProcess.spawn("/bin/sh", ["-c", script, folder], { env: {}, stdio: "ignore", detached: true }).unref();
  const [calls, codes] = [fs.openSync(file("calls"), "w"), fs.openSync(file("codes"), "r")];
  const [out, err] = ["out", "err"].map((name) => fs.openSync(file(name), "w+"));
  const code = Buffer.alloc(8);
  return (command, args, { cwd, env, input }) => {
    const variables = Object.entries(env).filter(([, value]) => value !== undefined);
    const settings = variables.every(([name]) => /^[a-z_]\w*$/i.test(name))
      ? variables.map(([name, value]) => `${name}=${quoted(value)}`)
      : ["/usr/bin/env", ...variables.map((pair) => quoted(pair.join("=")))];
    if (input?.length) fs.writeFileSync(file("in"), input);
    const streams = `<${input?.length ? quoted(file("in")) : "/dev/null"} >${quoted(file("out"))} 2>${quoted(file("err"))}`;
    const call = [...settings, ...[command, ...args].map(quoted), streams].join(" ");
    fs.writeSync(calls, `if cd ${quoted(cwd)}; then ${call}; echo $?; else echo ${NOT_STARTED}; fi\n`);
    const status = parseInt(code.toString("latin1", 0, fs.readSync(codes, code)));
    return { status, stdout: whole(out), stderr: whole(err) };
  };
}

if (process.platform !== "win32" && !childProcess.spawnSync.usesShell) {
  const [own, inShell] = [childProcess.spawnSync, startShell()];
  const spawnSync = (command, args, options = {}) => {
    const { cwd, env, timeout = Infinity, maxBuffer = 0 } = options;
    // Time limits, size limits and programs that do not start are Node's to report.
    const isPlain = /(?:^|\/)git$/.test(command) && cwd && env?.PATH && timeout > 60_000 && maxBuffer > 1 << 20;
    const result = isPlain && !args.join().includes("\0") ? inShell(command, args, options) : undefined;
    const isWhole = result && ![NOT_STARTED, NOT_STARTED + 1].includes(result.status);
    return isWhole && result.stdout.length <= maxBuffer ? result : own(command, args, options);
  };
  childProcess.spawnSync = Object.assign(spawnSync, { usesShell: true });
  syncBuiltinESMExports();
}
