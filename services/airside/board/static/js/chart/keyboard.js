// The chart by keyboard: arrows select, Space picks up, arrows move, Enter puts down.
import { refOf, select, selectedItem } from "../board/selection.js";
import { mayEdit, shownShifts, state, update } from "../board/state.js";
import { landing, moveTo, pickUp, putDown, SNAP } from "./move.js";

const ROWS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };
const COLUMNS = { ArrowLeft: -1, ArrowRight: 1 };

export function onChartKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || state.move?.pointer) return;
  const [rows, columns] = [ROWS[event.key] ?? 0, COLUMNS[event.key] ?? 0];
  if (rows || columns) {
    if (state.move) carry(rows, columns * (event.shiftKey ? 1 : SNAP));
    else step(rows, columns);
  } else if (event.key === " " || event.key === "Enter") {
    if (state.move) putDown();
    else if (event.key === "Enter") document.getElementById("panel-body")?.focus();
    else if (selectedBar() && mayEdit()) pickUp(selectedBar());
  } else {
    return;
  }
  event.preventDefault();
}

function selectedBar() {
  const item = selectedItem();
  return item && "shift" in item && item.start !== null ? item : null;
}

/** The id of the row `steps` below `shift`. Above the first shift is the open row, null. */
function rowFrom(shift, steps) {
  const ids = [null, ...shownShifts().map(({ id }) => id)];
  return ids[Math.max(0, Math.min(ids.length - 1, ids.indexOf(shift) + steps))];
}

function carry(rows, minutes) {
  const { move } = state;
  moveTo(rows ? rowFrom(move.shift, rows) : move.shift, move.minutes + minutes);
  update({ reveal: landing(state.move) });
}

function step(rows, columns) {
  const { day, now, selected } = state;
  const bar = selectedBar();
  const here = bar ? bar.shift : selected?.kind === "shift" ? selected.id : undefined;
  const shift = here === undefined ? rowFrom(null, 1) : rowFrom(here, rows);
  const items = shift === null ? day.row(null) : day.agenda(day.find({ kind: "shift", id: shift }));
  const time = bar ? (bar.start + bar.end) / 2 : now;
  const distance = (item) => Math.max(item.start - time, time - item.end, 0);
  const next =
    bar && bar.shift === shift
      ? (items[items.indexOf(bar) + columns] ?? bar)
      : items.toSorted((a, b) => distance(a) - distance(b))[0];
  if (next) select(refOf(next));
  else if (shift !== null) select({ kind: "shift", id: shift });
  update({ reveal: next ?? { shift } });
}
