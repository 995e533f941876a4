// Keys that work anywhere on the board. Those of the chart are in chart/keyboard.js.
import { cancelMove } from "../chart/move.js";
import { zoomBy } from "../chart/scale.js";
import { closeProposal, propose } from "../forms/proposal.js";
import { lastUndoable } from "./commands.js";
import { deselect, goTo, refOf } from "./selection.js";
import { mayEdit, state, update } from "./state.js";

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

/** A held key or a double click would press whatever has taken the place of the first button. */
export function ignoreRepeats(event) {
  const held = event.repeat && (event.key === "Enter" || (event.key === " " && !event.target.form));
  const again = event.detail > 1 && event.target.closest(".panel .button, .toast .button");
  if (held || again) {
    event.preventDefault();
    event.stopPropagation();
  }
}

export function onShortcut(event) {
  if (!state.day || event.defaultPrevented) return;
  if (event.key === "Escape") {
    if (!document.querySelector(":popover-open")) escape();
    return;
  }
  if (state.move || event.altKey || event.target.matches("input, select, textarea")) return;
  const held = event.ctrlKey || event.metaKey;
  const key = event.key.toLowerCase(); // Caps Lock is often on at a dispatcher's desk
  const action = held ? key === "z" && !event.shiftKey && proposeUndo : KEYS[key];
  if (action) {
    event.preventDefault();
    action();
  }
}
