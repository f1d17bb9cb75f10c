import { lazy } from "../core/lazy";
import { errorCode } from "../tree/disk";
import { EXIT } from "./commands";
import { main } from "./main";

const opened: NodeJS.WriteStream[] = [];

function open(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  opened.push(stream);
  // A reader that has seen enough, such as `head`, closes the pipe. That is no failure, but a full disk is.
  return stream.on("error", ({ code }: NodeJS.ErrnoException) => code === "EPIPE" || process.exit(EXIT.invalid));
}

/** A coding tool may start the hook in a folder that it has just deleted. */
function currentFolder(): string {
  try {
    return process.cwd();
  } catch (thrown) {
    if (errorCode(thrown) !== "ENOENT" || process.env.PWD === undefined) throw thrown;
    return process.env.PWD;
  }
}

// Node builds a standard stream when it is first touched, which costs a clean check several milliseconds.
const stdout = lazy(() => open(process.stdout));
const stderr = lazy(() => open(process.stderr));

void main({
  args: process.argv.slice(2),
  cwd: currentFolder(),
  env: process.env,
  stdin: () => process.stdin,
  program: process.argv[1],
  get stdout() {
    return stdout();
  },
  get stderr() {
    return stderr();
  },
}).then((code) => {
  process.exitCode = code;
  // Once all is written, there is no need to wait for Node to take the heap apart.
  if (opened.every(({ writableLength, errored }) => writableLength === 0 && !errored)) process.exit();
});
