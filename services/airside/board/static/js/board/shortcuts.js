// Keys that work anywhere on the board. Those of the chart are in chart/keyboard.js.
import { cancelMove } from "../chart/move.js";
import { zoomBy } from "../chart/scale.js";
import { closeProposal, propose } from "../forms/proposal.js";
import { canUndo } from "./commands.js";
import { deselect, goTo, refOf } from "./selection.js";
import { mayEdit, state, update } from "./state.js";

export const lastUndoable = () => state.log.find(canUndo);

export function proposeUndo() {
  const change = lastUndoable();
  if (change && mayEdit()) propose("undo", { change });
}

function nextOpenTask() {
  const open = state.day.openTasks(state.now);
  const next = open[open.findIndex((task) => task.id === state.selected?.id) + 1] ?? open[0];
  if (!next) return;
  goTo(refOf(next));
  document.getElementById("chart").focus();
}

function escape() {
  if (state.move) cancelMove();
  else if (state.proposal) closeProposal();
  else deselect();
}

const KEYS = {
  "/": () => document.getElementById("search").focus(),
  "?": () => document.getElementById("help").togglePopover(),
  "+": () => zoomBy(1),
  "=": () => zoomBy(1),
  "-": () => zoomBy(-1),
  n: () => update({ following: true }),
  o: nextOpenTask,
  u: proposeUndo,
};

export function onShortcut(event) {
  if (!state.day || event.defaultPrevented) return;
  if (event.key === "Escape") {
    if (!document.querySelector(":popover-open")) escape();
    return;
  }
  if (state.move || event.altKey || event.target.matches("input, select")) return;
  const held = event.ctrlKey || event.metaKey;
  const action = held ? event.key === "z" && proposeUndo : KEYS[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
}
