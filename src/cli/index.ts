import { lazy } from "../core/lazy";
import { EXIT } from "./commands";
import { main } from "./main";

const opened: NodeJS.WriteStream[] = [];

function open(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  opened.push(stream);
  // A reader that has seen enough, such as `head`, closes the pipe. That is no failure, but a full disk is.
  return stream.on("error", ({ code }: NodeJS.ErrnoException) => code === "EPIPE" || process.exit(EXIT.invalid));
}

// Node builds a standard stream when it is first touched, which costs a clean check several milliseconds.
const stdout = lazy(() => open(process.stdout));
const stderr = lazy(() => open(process.stderr));

void main({
  args: process.argv.slice(2),
  cwd: process.cwd(),
  env: process.env,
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
