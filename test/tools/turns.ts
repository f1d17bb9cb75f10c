import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { ask } from "./judges";

const KEY = "made-up";
const DONE = "Done.";
const usage = { input_tokens: 1, output_tokens: 1, total_tokens: 2 };

/** For each tool: how it is pointed at a model, and the events with which that model runs a command, or says that it is done. */
const TURNS = {
  claude: {
    route: /\/v1\/messages(?:\?|$)/,
    start: (project, url) =>
      ask(project, "claude -p Hello --allowedTools Bash", { ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: KEY }),
    events: (command, id) => [
      { type: "message_start", message: { id, type: "message", role: "assistant", model: "m", content: [], usage } },
      {
        type: "content_block_start",
        index: 0,
        content_block: command ? { type: "tool_use", id, name: "Bash", input: {} } : { type: "text", text: "" },
      },
      {
        type: "content_block_delta",
        index: 0,
        delta: command
          ? { type: "input_json_delta", partial_json: JSON.stringify({ command }) }
          : { type: "text_delta", text: DONE },
      },
      { type: "content_block_stop", index: 0 },
      { type: "message_delta", delta: { stop_reason: command ? "tool_use" : "end_turn" }, usage },
      { type: "message_stop" },
    ],
  },
  codex: {
    route: /\/v1\/responses$/,
    start(project, url) {
      const file = join(project.home, ".codex/config.toml");
      const own = readFileSync(file, "utf8").replace(/^model.*\n|\[model_providers[^]*/gm, "");
      const provider = `[model_providers.x]\nname = "x"\nbase_url = "${url}/v1"\nenv_key = "X_KEY"\nwire_api = "responses"\n`;
      writeFileSync(file, `model = "m"\nmodel_provider = "x"\n${own}${provider}`);
      return ask(project, "codex exec -s workspace-write Hello", { X_KEY: KEY });
    },
    events: (cmd, id) => [
      { type: "response.created", response: { id } },
      {
        type: "response.output_item.done",
        item: cmd
          ? { type: "function_call", call_id: id, name: "exec_command", arguments: JSON.stringify({ cmd }) }
          : { type: "message", role: "assistant", id, content: [{ type: "output_text", text: DONE }] },
      },
      { type: "response.completed", response: { id, usage } },
    ],
  },
  gemini: {
    route: /:streamGenerateContent/,
    start(project, url) {
      const file = join(project.home, ".gemini/settings.json");
      const own = JSON.parse(readFileSync(file, "utf8"));
      writeFileSync(file, JSON.stringify({ ...own, security: { auth: { selectedType: "gemini-api-key" } } }));
      const line = "gemini -p Hello -m gemini-2.5-pro --allowed-tools run_shell_command";
      return ask(project, line, { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: KEY });
    },
    events(command) {
      const part = command ? { functionCall: { name: "run_shell_command", args: { command } } } : { text: DONE };
      return [{ candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }] }];
    },
  },
};

/** Runs one turn against a scripted model on loopback, which answers each request with the next command, or is done. Gives the requests. */
export async function playTurn(tool, project, commands = []) {
  const { route, start, events } = TURNS[tool];
  const sent = [];
  const server = createServer(async (request, response) => {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    if (!route.test(request.url)) return response.writeHead(404).end("{}");
    const answer = events(commands[sent.length], `call_${sent.length}`);
    sent.push(Buffer.concat(chunks).toString());
    response.writeHead(200, { "content-type": "text/event-stream" });
    response.end(
      answer.map((each) => `${each.type ? `event: ${each.type}\n` : ""}data: ${JSON.stringify(each)}\n\n`).join(""),
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    const { all } = await start(project, `http://127.0.0.1:${server.address().port}`);
    if (sent.length === 0) throw new Error(`${tool} asked the model nothing:\n${all}`);
    return sent;
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

/** All that the tool sends a model, which shows what it loaded. */
export async function sentBy(tool, project) {
  return (await playTurn(tool, project)).join("\n");
}
