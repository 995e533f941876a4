import { isBreak } from "../model/nouns.js";
import { NO_FILTER, shownShifts, state, update } from "./state.js";

export const refOf = (item) => ({ kind: isBreak(item) ? "break" : "task", id: item.id });

export const isSelected = ({ kind, id }) =>
  state.selected?.kind === kind && state.selected.id === id;

export const selectedItem = () => state.selected && state.day.find(state.selected);

/** Show something's details. */
export function select(selected) {
  update({ selected, tab: "details", panel: true, proposal: null, preview: null });
}

/** Select something and bring it into view, dropping a filter that hides it. */
export function goTo(ref) {
  select(ref);
  const item = selectedItem();
  if (!item || ref.kind === "flight") return;
  const shift = ref.kind === "shift" ? item.id : item.shift;
  const hidden = () => shift !== null && !shownShifts().some(({ id }) => id === shift);
  if (hidden()) update({ filter: NO_FILTER });
  if (hidden()) update({ filter: { ...NO_FILTER, view: "all" } });
  update({ reveal: ref.kind === "shift" ? { shift } : item });
}

export function deselect() {
  update({ selected: null, tab: state.tab === "details" ? "changes" : state.tab });
}
