import { overlap } from "./nouns.js";

/** A function from two locations to the minutes between them, as in domain/walks.py. */
export function walksOf({ zones, walk }) {
  const names = Object.keys(walk);
  const rows = names.map((from) => names.map((to) => walk[from][to]));
  for (const [via, onward] of rows.entries()) {
    for (const row of rows) {
      for (let to = 0; to < row.length; to++) row[to] = Math.min(row[to], row[via] + onward[to]);
    }
  }
  const longest = Math.max(0, ...rows.map((row) => Math.max(...row)));
  const index = new Map(Object.entries(zones).map(([place, zone]) => [place, names.indexOf(zone)]));
  return (from, to) => (from === to ? 0 : (rows[index.get(from)]?.[index.get(to)] ?? longest));
}

/** A walk comes just before the task that it leads to, unless a break is in the way there. */
export function walkBetween(before, task, minutes, breaks) {
  const room = Math.min(minutes, task.start - before.end);
  if (room <= 0) return null;
  const ends = [task.start, ...breaks.map(({ start }) => start).sort((a, b) => b - a)];
  const fitting = ends
    .map((end) => ({ start: end - room, end }))
    .find(
      (walk) =>
        before.end <= walk.start &&
        walk.end <= task.start &&
        !breaks.some((break_) => overlap(break_, walk)),
    );
  return fitting ?? { start: before.end, end: before.end + room };
}
