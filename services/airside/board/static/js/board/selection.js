import { flightsNamed } from "../model/filter.js";
import { inOrder, isBreak } from "../model/nouns.js";
import { NO_FILTER, setFilter, shownShifts, state, update } from "./state.js";

export const refOf = (item) => ({ kind: isBreak(item) ? "break" : "task", id: item.id });

export const isSelected = ({ kind, id }) =>
  state.selected?.kind === kind && state.selected.id === id;

export const selectedItem = () => state.selected && state.day.find(state.selected);

/** Show something's details. */
export function select(selected) {
  const listTab = state.tab === "details" ? state.listTab : state.tab;
  update({ selected, listTab, tab: "details", panel: true, proposal: null, preview: null });
}

/** Select something and bring it into view, dropping a filter that hides it. */
export function goTo(ref) {
  select(ref);
  const item = selectedItem();
  if (ref.kind === "flight") reveal(nextTaskOf([ref]));
  else if (item) reveal(ref.kind === "shift" ? { shift: item.id } : item);
}

/** Search, and scroll to what is found. */
export function search(query) {
  setFilter({ query });
  const task = nextTaskOf(flightsNamed(state.day, query));
  if (task) update({ reveal: task });
}

/** Of these flights' tasks, the first that has not ended or else the last. */
function nextTaskOf(flights) {
  const tasks = flights.flatMap(({ id }) => state.day.tasksOf(id)).sort(inOrder);
  return tasks.find((task) => task.end > state.now) ?? tasks.at(-1);
}

function reveal(place) {
  if (!place) return;
  const { shift } = place;
  const hidden = () => shift !== null && !shownShifts().some(({ id }) => id === shift);
  if (hidden()) update({ filter: NO_FILTER });
  if (hidden()) update({ filter: { ...NO_FILTER, view: "all" } });
  update({ reveal: place });
}

export function deselect() {
  update({ selected: null, tab: state.tab === "details" ? state.listTab : state.tab });
}
