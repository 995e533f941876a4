// Sends commands. A `body` is a command without the fields that all of them have.
import { newId, post } from "../net/http.js";
import { myName, said, state } from "./state.js";
import { tell } from "./toast.js";

/** Kinds of command that leave nothing to take back. */
const FINAL = new Set(["undo", "acknowledge", "pause", "resume", "set_now"]);

const REMEMBERED = 500; // versions, as on the server

const underWay = new Set();

/** `version` is the one that the dispatcher was looking at when they made up their mind. */
export function commandOf(body, version, id = newId("board")) {
  const { day, now } = state;
  const command = { ...body, ...day.key, id, version, by: myName() };
  if (body.events) {
    const at = day.clock.iso(now);
    command.events = body.events.map((event, n) => ({
      ...event,
      ...day.key,
      at,
      id: `${id}.${n}`,
    }));
  }
  return command;
}

export const canUndo = (change) =>
  change.cause === "command" &&
  !change.via && // another day's command, which reached this one through a loan
  !FINAL.has(change.type) &&
  !state.log.some((later) => later.undoes === change.version);

/** One's own latest command or, failing that, a colleague's. People's reports are not offered. */
export function lastUndoable() {
  const isCommand = (change) => !change.event.startsWith("report-") && canUndo(change);
  const recent = state.log.slice(0, REMEMBERED);
  return (
    recent.find((change) => change.by === myName() && isCommand(change)) ?? recent.find(isCommand)
  );
}

/** Rejects with a Problem if the command is refused. */
export async function send(command) {
  const change = await post("commands", command);
  if (change.version === undefined) return tell("Stored, but not answered yet. Watch the changes.");
  const undo = () => order({ type: "undo", target: change.version });
  tell(said(change.explanation?.summary || "Done"), { undo: canUndo(change) && undo });
}

export function reportFailure(problem) {
  const verdict = problem.status === 0 ? "No answer." : "Not done.";
  tell(`${verdict} ${said(problem.message)}`, { bad: true });
}

/** Send a command that needs no form. Resolves to whether it was taken. */
export async function order(body, version = state.day.version) {
  const same = JSON.stringify(body);
  if (underWay.has(same)) return true; // a double click
  underWay.add(same);
  try {
    await send(commandOf(body, version));
    return true;
  } catch (problem) {
    reportFailure(problem);
    return false;
  } finally {
    underWay.delete(same);
  }
}
