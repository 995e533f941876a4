// Tries a command without effect. One request runs at a time, and only the latest wish counts.
import { dayPath, post } from "../net/http.js";
import { commandOf } from "./commands.js";
import { state, update } from "./state.js";

let wish = null;
let running = false;

/** `again` keeps the last answer in view, since the same command is being tried on a newer day. */
export function preview(body, version, { seconds = 1, again = false } = {}) {
  wish = body && { command: commandOf(body, version), seconds };
  if (!again) update({ preview: body && { waiting: true } });
  if (!running) run();
}

async function run() {
  running = true;
  while (wish) {
    const mine = wish;
    const path = dayPath(state.day.key, "/preview", { seconds: mine.seconds });
    const answer = await post(path, mine.command).catch((problem) => ({
      failure: problem.message,
    }));
    if (wish !== mine) continue;
    wish = null;
    if (state.preview) update({ preview: answer });
  }
  running = false;
}
