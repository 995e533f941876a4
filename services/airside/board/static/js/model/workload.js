import { placedBreaks } from "./nouns.js";

/** For each minute of the day: tasks running, how many of them are open, and people on duty. */
export function workload(day) {
  const { start, end } = day.span;
  const [tasks, open, staff] = [0, 1, 2].map(() => new Int32Array(end - start + 1));
  const add = (counts, item, amount) => {
    counts[item.start - start] += amount;
    counts[item.end - start] -= amount;
  };
  for (const task of day.tasks.values()) add(tasks, task, 1);
  for (const task of day.row(null)) add(open, task, 1);
  for (const shift of day.shifts.values()) {
    add(staff, shift, 1);
    for (const break_ of placedBreaks(shift)) add(staff, break_, -1);
  }
  let peak = 1;
  for (let minute = 1; minute < tasks.length; minute++) {
    for (const counts of [tasks, open, staff]) counts[minute] += counts[minute - 1];
    peak = Math.max(peak, tasks[minute], staff[minute]);
  }
  return { start, tasks, open, staff, peak };
}
