// Open tasks on the time axis. Dropping a task here unassigns it.
import { isSelected, refOf } from "../board/selection.js";
import { state } from "../board/state.js";
import { stack } from "../model/lanes.js";
import { classes, html, useMemo } from "../ui/preact.js";
import { Bar, Ghost } from "./bars.js";

const LANE = 20; // pixels
const MOST_LANES = 4;

export function OpenRow({ scene }) {
  const { day, now, move } = state;
  const open = day.row(null);
  // What can still be covered gets its lane before what has been missed.
  const [ahead, lanes] = useMemo(() => {
    const urgentFirst = day.openTasks(now);
    return [urgentFirst, stack([...urgentFirst, ...open.filter((task) => task.end <= now)]).lanes];
  }, [day, day.version, now]);
  const depth = Math.max(2, ...ahead.map((task) => lanes.get(task) + 1));
  const shownDepth = Math.min(depth, MOST_LANES);
  const fits = (task) => lanes.get(task) < shownDepth;
  const hidden = ahead.filter((task) => !fits(task)).length;
  const place = (lane) => ({ top: `${lane * LANE + 3}px`, height: `${LANE - 2}px` });
  const bar = (task) => {
    const lane = Math.min(lanes.get(task), shownDepth - 1);
    return html`<${Bar} key=${task.id} item=${task} scene=${scene} place=${place(lane)} />`;
  };
  // Ghosts fill the lanes from the bottom, where they hide the least urgent tasks.
  const ghost = ([task, lane]) =>
    lane < shownDepth &&
    html`<${Ghost} item=${task} scene=${scene} place=${place(shownDepth - 1 - lane)} />`;
  return html`<div
    class=${classes("line open-row", { target: move?.shift === null })}
    style=${{ height: `${shownDepth * LANE + 5}px` }}
    data-shift=""
  >
    <div class="label">
      <b>Open</b>
      ${hidden > 0 && html`<span>${hidden} more above</span>`}
    </div>
    <div class="track">
      ${open.filter((task) => fits(task) || isSelected(refOf(task))).map(bar)}
      ${[...stack(scene.ghosts.arriving.get(null) ?? []).lanes].map(ghost)}
    </div>
  </div>`;
}
