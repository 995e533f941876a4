// Start and Done. A report is stored on the phone first and keeps its id, so it survives a lost
// connection or a closed page, and is applied once however often it is sent.
import { itemName } from "../model/words.js";
import { keyText } from "../net/days.js";
import { dayPath, newId, post } from "../net/http.js";
import { saveValue } from "../ui/saved.js";
import { fail, state, update } from "./state.js";

const RETRY_MS = 3_000;

let sending = false;
let timer = null;

function setOutbox(outbox) {
  saveValue("outbox", outbox);
  update({ outbox });
}

const about = (duty, task) => (entry) =>
  entry.body.task === task.id && keyText(entry.key) === keyText(duty.key);

export const isWaiting = (duty, task) => state.outbox.some(about(duty, task));

/** "started", "done" or nothing, with what is still on its way. */
export const reportedOf = (duty, task) =>
  task.reported === "done"
    ? "done"
    : ([...state.sent, ...state.outbox].findLast(about(duty, task))?.body.report ?? task.reported);

export function report(duty, task, what) {
  const body = { id: newId("phone"), shift: duty.shift.id, task: task.id, report: what };
  setOutbox([...state.outbox, { key: duty.key, name: itemName(task), body }]);
  update({ failure: null });
  flush();
}

/** In order, so that Done never overtakes Start. */
export async function flush() {
  if (sending) return;
  sending = true;
  clearTimeout(timer);
  for (let entry; (entry = state.outbox[0]); setOutbox(state.outbox.slice(1))) {
    try {
      await post(dayPath(entry.key, "/reports"), entry.body);
      update({ sent: [...state.sent, entry] });
    } catch (problem) {
      if ([0, 401, 408, 429].includes(problem.status) || problem.status >= 500) {
        if (problem.status !== 401) timer = setTimeout(flush, RETRY_MS);
        break;
      }
      fail(`Your report of ${entry.name} was not taken: ${problem.message}`);
    }
  }
  sending = false;
}
