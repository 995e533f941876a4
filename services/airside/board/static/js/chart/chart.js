// The Gantt chart: one scrolling surface, with the axis, workload and open tasks stuck to its top.
import { showsSummary } from "../board/day-summary.js";
import { selectedItem } from "../board/selection.js";
import { NO_FILTER, shownShifts, state, update } from "../board/state.js";
import { matcher } from "../model/filter.js";
import { describe, shiftName } from "../model/words.js";
import { Button } from "../ui/controls.js";
import { classes, html, useRef } from "../ui/preact.js";
import { useVisibleRange } from "../ui/visible-range.js";
import { Axis, HourLines, NowLine } from "./axis.js";
import { ghostsOf } from "./ghosts.js";
import { onChartKey } from "./keyboard.js";
import { cancelMove } from "./move.js";
import { OpenRow } from "./open-row.js";
import { Name, Row } from "./row.js";
import { ROW, scale } from "./scale.js";
import { useScrolling } from "./scrolling.js";
import { Workload } from "./workload.js";

export function Chart() {
  const scroller = useRef();
  const shifts = shownShifts();
  // All that the parts of the chart share in one drawing.
  const scene = {
    ...scale(),
    ghosts: ghostsOf(state),
    matches: matcher(state.filter.query, state.day),
  };
  useScrolling(scroller, scene, shifts);
  return html`
    <div
      id="chart"
      class=${classes("chart", { moving: state.move })}
      ref=${scroller}
      tabindex="0"
      role="application"
      aria-label="Timetable. Arrow keys select a task, Space picks it up."
      onKeyDown=${onChartKey}
      onBlur=${() => state.move && !state.move.pointer && cancelMove()}
    >
      <div class="canvas" style=${{ "--width": `${scene.width}px`, "--row": `${ROW}px` }}>
        <div class="head">
          <${Axis} scene=${scene} shown=${shifts.length} />
          <${Workload} scene=${scene} />
          <${OpenRow} scene=${scene} />
          <${NowLine} scene=${scene} labelled />
        </div>
        <div class="line rows" style=${{ height: `${shifts.length * ROW}px` }}>
          <${HourLines} scene=${scene} />
          <${NowLine} scene=${scene} />
          <${Rows} scroller=${scroller} scene=${scene} shifts=${shifts} drawn=${new Map()} />
        </div>
      </div>
    </div>
    ${!shifts.length && !showsSummary() && html`<${NoShifts} />`}
    <p class="unseen-text" aria-live="polite">${spokenSelection()}</p>
  `;
}

/**
 * `drawn` lasts until the state changes, and Preact skips a row that it is handed a second time.
 * The names share one sticky column: a sticky cell in each row would be a layer to composite.
 */
function Rows({ scroller, scene, shifts, drawn }) {
  const [first, last] = useVisibleRange(scroller, ROW);
  const parts = shifts.slice(first, last).map((shift, offset) => {
    if (!drawn.has(shift)) {
      const shared = { key: shift.id, shift, scene, top: (first + offset) * ROW };
      drawn.set(shift, {
        name: html`<${Name} ...${shared} />`,
        row: html`<${Row} ...${shared} />`,
      });
    }
    return drawn.get(shift);
  });
  return html`
    <div class="names">${parts.map(({ name }) => name)}</div>
    <div class="track">${parts.map(({ row }) => row)}</div>
  `;
}

const NoShifts = () =>
  html`<div class="no-shifts">
    <p>No shift fits the search and filters.</p>
    <${Button} onClick=${() => update({ filter: { ...NO_FILTER, view: "all" } })}>
      Show all shifts
    <//>
  </div>`;

function spokenSelection() {
  const item = selectedItem();
  if (!item || state.selected.kind === "flight" || item.start === null) return "";
  return state.selected.kind === "shift" ? shiftName(item) : describe(state.day, item);
}
