// What the day is costing: missed minutes, calls, overtime, and the marks of the live policy.
import { pieceOf } from "./nouns.js";

/** Minutes of open work until now and still ahead, by weight as the policy counts them. */
export function missedMinutes(day, now) {
  let [past, ahead] = [0, 0];
  for (const { start, end, weight } of day.row(null)) {
    const edge = Math.max(start, Math.min(end, now));
    past += (edge - start) * weight;
    ahead += (end - edge) * weight;
  }
  return { past, ahead };
}

export const callCount = (day) => [...day.calls.values()].reduce((sum, calls) => sum + calls, 0);

/** From the rostered end to the end of the last task, if that is later. */
export function overtimeOf(day, shift) {
  const start = shift.rostered_end ?? shift.end;
  const end = Math.max(...day.row(shift.id).map((task) => task.end));
  return end > start ? { start, end } : null;
}

export const overtimeMinutes = (day) =>
  [...day.shifts.values()]
    .map((shift) => overtimeOf(day, shift))
    .reduce((sum, span) => sum + (span ? span.end - span.start : 0), 0);

function workOf(day, task) {
  const work = day.work.get(pieceOf(task).work);
  const flight = day.flights.get(task.flight);
  return flight?.cancelled || flight?.held || flight?.diverted ? undefined : work;
}

/** The ends of the work, next to this piece, that nobody does because they lie within the grace. */
export function shavedEnds(day, task, terms) {
  const work = terms.policy === "live" && task.shift !== null && workOf(day, task);
  if (!work || task.end <= work.start || task.start >= work.end) return [];
  const others = day.pieces(work.id).filter((piece) => piece !== task);
  return [
    { start: work.start, end: task.start },
    { start: task.end, end: work.end },
  ].filter(
    ({ start, end }) =>
      start < end &&
      end - start <= (work.grace ?? terms.grace_minutes) &&
      !others.some((piece) => piece.start < end && start < piece.end),
  );
}

/** Whether the person was let go from work that is still wanted later, as when its flight slips. */
export function isStoodDown(day, task, terms) {
  const work = terms.policy === "live" && task.shift !== null && workOf(day, task);
  if (!work || task.reported === "done" || !day.nextPiece(task) || task.end >= work.end)
    return false;
  const next = day.nextPiece(task);
  const { absent, end } = day.shifts.get(task.shift) ?? {};
  const wasCut = next.shift === null && task.start < day.now && task.end < end;
  return !absent && !next.split && (task.end <= work.start || wasCut);
}
