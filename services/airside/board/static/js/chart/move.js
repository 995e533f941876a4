// A task or break that has been picked up, by pointer or by keyboard.
import { preview } from "../board/preview.js";
import { refOf } from "../board/selection.js";
import { state, update } from "../board/state.js";
import { shiftText } from "../forms/fields.js";
import { FORMS, propose } from "../forms/proposal.js";
import { readForm } from "../forms/values.js";
import { isBreak } from "../model/nouns.js";

export const SNAP = 5; // minutes

const REST_MS = 120; // rows that the pointer merely crosses are not previewed
const PREVIEW_SECONDS = 0.25;

let timer = null;

export const landing = ({ item, shift, minutes }) => ({
  ...item,
  shift,
  start: item.start + minutes,
  end: item.end + minutes,
});

/** The form and its values that a move stands for. Null if nothing has moved. */
export function meaning({ item, shift, minutes }) {
  const { clock } = state.day;
  if (shift !== item.shift) {
    return shift === null
      ? ["unassign", { task: item }]
      : ["assign", { task: item }, { shift: shiftText(shift) }];
  }
  if (!minutes) return null;
  const start = clock.write(item.start + minutes, item.start);
  return isBreak(item)
    ? ["break", { break_: item }, { start }]
    : ["retime", { task: item }, { start }];
}

export function pickUp(item, pointer = null) {
  const move = { item, shift: item.shift, minutes: 0, pointer, version: state.day.version };
  update({ move, proposal: null, preview: null });
}

/** A break stays in its row, and a task that changes rows keeps its time. */
export function moveTo(row, offset, pointer = null) {
  const { move } = state;
  const shift = isBreak(move.item) ? move.shift : row;
  const minutes = shift === move.item.shift ? offset : 0;
  update({ move: { ...move, shift, minutes, pointer } });
  if (shift === move.shift && minutes === move.minutes) return;
  clearTimeout(timer);
  preview(null);
  const [name, subject, values] = meaning(state.move) ?? [];
  if (!name) return;
  const { body } = readForm(FORMS[name], subject, values);
  timer = setTimeout(() => preview(body, move.version, { seconds: PREVIEW_SECONDS }), REST_MS);
}

export function cancelMove() {
  clearTimeout(timer);
  preview(null);
  update({ move: null });
}

export function putDown() {
  const { move } = state;
  const [name, subject, values] = meaning(move) ?? [];
  cancelMove();
  if (!name) return;
  update({ selected: refOf(move.item) });
  propose(name, subject, values, move.version);
}
