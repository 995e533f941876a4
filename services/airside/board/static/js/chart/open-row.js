// Open tasks on the time axis. Dropping a task here unassigns it.
import { isSelected, refOf } from "../board/selection.js";
import { state } from "../board/state.js";
import { stack } from "../model/lanes.js";
import { classes, html } from "../ui/preact.js";
import { Bar, Ghosts } from "./bars.js";

const LANE = 20; // pixels
const MOST_LANES = 4;

export function OpenRow({ scene }) {
  const { day, now, move } = state;
  const open = day.row(null);
  const { lanes } = stack(open);
  const depth = Math.max(2, ...open.filter((t) => t.end > now).map((t) => lanes.get(t) + 1));
  const shownDepth = Math.min(depth, MOST_LANES);
  const fits = (task) => lanes.get(task) < shownDepth;
  const hidden = open.filter((task) => !fits(task) && task.end > now).length;
  const bar = (task) => {
    const top = Math.min(lanes.get(task), shownDepth - 1) * LANE + 3;
    const place = { top: `${top}px`, height: `${LANE - 2}px` };
    return html`<${Bar} key=${task.id} item=${task} scene=${scene} place=${place} />`;
  };
  return html`<div
    class=${classes("line open-row", { target: move?.shift === null })}
    style=${{ height: `${shownDepth * LANE + 5}px` }}
    data-shift=""
  >
    <div class="label">
      <b>Open</b>
      ${hidden > 0 && html`<span>${hidden} more in the list above</span>`}
    </div>
    <div class="track">
      ${open.filter((task) => fits(task) || isSelected(refOf(task))).map(bar)}
      <${Ghosts} shift=${null} scene=${scene} />
    </div>
  </div>`;
}
