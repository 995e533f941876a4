// What a dispatcher has to attend to.
import { minuteOf } from "./clock.js";
import { isNearlyOver, pieceOf } from "./nouns.js";
import { risksOf, turnarounds } from "./turnarounds.js";
import { taskName } from "./words.js";

export const SOON = 60; // minutes within which a change is a call, as in domain/calls.py

const LATE = 5;
const LOOK_AHEAD = 180;

/** Open tasks, flights that wait for a time and turnarounds at risk, the most urgent first. */
export function decisions(day, now) {
  const tasks = day
    .openTasks(now)
    .filter((task) => !isNearlyOver(task, now))
    .map((task) => ({
      ref: { kind: "task", id: task.id },
      item: task,
      title: taskName(task),
      text: `Open at ${task.location}`,
    }));
  const aboutFlight = (flight, text) => ({
    ref: { kind: "flight", id: flight.id },
    item: { start: Math.max(flight.time, now), end: Infinity },
    title: flight.id,
    text,
  });
  const waiting = day.flightsInOrder
    .filter((flight) => (flight.held || flight.diverted) && !flight.cancelled && !day.isOver(now))
    .map((flight) => aboutFlight(flight, `${flight.held ? "Held" : "Diverted"}, with no new time`));
  const atRisk = turnarounds(day)
    .filter(({ departure }) => departure.time < now + LOOK_AHEAD)
    .map((turnaround) => [turnaround.departure, risksOf({ ...turnaround, tasks: [] }, now)])
    .filter(([, risks]) => risks.length)
    .map(([flight, risks]) => aboutFlight(flight, `At risk: ${risks.join("; ")}`));
  const due = ({ item }) => Math.max(item.start, now);
  return [...tasks, ...waiting, ...atRisk].sort((a, b) => due(a) - due(b));
}

/** People who have not seen a change, by how soon it matters. `log` has the newest first. */
export function untold(day, now, log) {
  const found = new Map(
    day.shiftsInOrder
      .filter((shift) => day.isUnseen(shift, now))
      .map((shift) => [shift.id, { shift, due: Infinity, news: [] }]),
  );
  const note = (id, change, time, text) => {
    const entry = found.get(id);
    if (!entry || change.version <= (day.acknowledged.get(id) ?? 0)) return;
    entry.due = Math.min(entry.due, time);
    if (text && !entry.news.includes(text)) entry.news.push(text);
  };
  const startOf = (id) => {
    const ahead = day.pieces(pieceOf({ id }).work).find((piece) => piece.end > now);
    return ahead?.start ?? Infinity;
  };
  for (const change of found.size ? log : []) {
    const priced = change.cost !== undefined; // the live policy says itself what is news
    for (const { shift, item, text } of [...(change.calls ?? []), ...(change.quiet ?? [])]) {
      const called = change.calls?.some((call) => call.shift === shift && call.item === item);
      const recent = called && minuteOf(change.now) > now - SOON;
      const due = day.breaks.has(item) && recent ? now : startOf(item);
      if (due < Infinity) note(shift, change, due, text);
    }
    for (const { id, shift } of priced ? [] : (change.tasks ?? [])) {
      if (startOf(id) < Infinity) note(shift, change, startOf(id), change.explanation?.summary);
    }
    for (const { from, task, text } of priced ? [] : (change.explanation?.switched ?? [])) {
      if (startOf(task) < Infinity) note(from, change, startOf(task), text);
    }
  }
  return [...found.values()].sort((a, b) => a.due - b.due || a.shift.start - b.shift.start);
}

/**
 * Running tasks that nobody has reported as started. Silence means something only from a person
 * who has reported before, or in a team where most do.
 */
export function lateStarts(day, now) {
  const begun = [...day.tasks.values()].filter(
    (task) => task.shift !== null && !task.lent_to && (task.reported || task.start + LATE <= now),
  );
  const reported = begun.filter((task) => task.reported);
  const reporters = new Set(reported.map((task) => task.shift));
  const mostDo = reported.length * 2 >= begun.length;
  return begun
    .filter((task) => !task.reported && task.end > now && (mostDo || reporters.has(task.shift)))
    .sort((a, b) => a.start - b.start);
}

/** What another day needs, in words. Empty if nothing. */
export const needsOf = ({ open, urgent, held, paused }) =>
  [
    open > 0 && `${open} open${urgent ? `, ${urgent} within the hour` : ""}`,
    held > 0 && `${held} held`,
    paused && "switches paused",
  ]
    .filter(Boolean)
    .join(" · ");
