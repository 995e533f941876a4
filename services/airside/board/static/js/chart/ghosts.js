// What a move or a preview would change, in the form that the chart draws.
import { minuteOf } from "../model/clock.js";
import { breakAt, readTask } from "../model/nouns.js";
import { landing } from "./move.js";

/** `leaving` holds tasks and breaks as they are; `arriving` maps a shift to them as they would be. */
export function ghostsOf({ day, move, preview }) {
  const after = new Map(); // the item as it is, or a new one → as it would be, or null
  const change = preview?.change;
  for (const id of change?.removed ?? []) after.set(day.tasks.get(id), null);
  for (const task of (change?.tasks ?? []).map(readTask)) {
    const old = day.tasks.get(task.id);
    const same = ["shift", "start", "end", "location"].every((key) => task[key] === old?.[key]);
    if (!same) after.set(old ?? task, task);
  }
  for (const { id, start } of change?.breaks ?? []) {
    const old = day.breaks.get(id);
    if (old) after.set(old, start ? breakAt(old, minuteOf(start)) : null);
  }
  if (move) after.set(move.item, landing(move));
  return {
    leaving: new Set(after.keys()),
    arriving: Map.groupBy([...after.values()].filter(Boolean), (item) => item.shift),
  };
}
