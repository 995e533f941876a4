// All that the board knows.
import { visibleShifts } from "../model/filter.js";
import { inWords } from "../model/words.js";
import { saved } from "../ui/saved.js";
import { createStore } from "../ui/store.js";

export const NO_FILTER = { view: "ahead", skill: "", query: "", only: null };

export const { state, update, mount } = createStore({
  me: null, // {name, role, player}
  name: saved("name") ?? "", // what a dispatcher without a token calls themselves
  problem: null, // why there is no day
  days: [], // all the live ones, at a glance
  terms: null, // the server's policy
  retired: false, // the day on view is no longer live
  day: null,
  now: 0,
  link: "connecting",
  log: [], // change sets, newest first
  wholeLog: false,
  logFilter: { kind: "all", query: "" },
  fresh: new Set(), // tasks that the last few seconds changed
  player: null,
  filter: NO_FILTER,
  zoom: Number(saved("zoom")) || 2.4, // pixels to the minute
  following: true, // the chart scrolls with the now line
  reveal: null, // {shift, start, end} that the chart is to scroll to
  panel: innerWidth > 900,
  tab: saved("tab") === "todo" ? "todo" : "changes",
  listTab: "changes", // the one to go back to from the details
  summary: null, // whether the day's figures are shown; by default, once it is over
  selected: null, // {kind, id}
  move: null, // {item, shift, minutes, pointer} while something is picked up
  proposal: null, // the form that is open
  preview: null, // {waiting, change, refusal} for the move or the proposal
  toast: null,
});

export const mayEdit = () => state.me.role === "dispatcher" && !state.retired;

export const myName = () => state.me.name || state.name.trim() || "dispatcher";

/** Without a live clock the day's now is its last event's, and the station's may be later. */
export function stationNow() {
  const here = state.days.find(({ station }) => station === state.day.key.station);
  return Math.max(state.now, here?.clock ?? state.now);
}

/** A sentence from the server, with names in place of its ids. */
export const said = (text) => inWords(state.day, text);

export const setFilter = (changes) =>
  update({ filter: { ...state.filter, only: null, ...changes } });

let shown = { inputs: [], shifts: [] };

/** The chart's rows. */
export function shownShifts() {
  const inputs = [state.day, state.day.version, state.now, state.filter];
  if (inputs.some((input, index) => input !== shown.inputs[index])) {
    shown = { inputs, shifts: visibleShifts(state.day, state.now, state.filter) };
  }
  return shown.shifts;
}
