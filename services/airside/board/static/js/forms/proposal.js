// A proposal is an open form: a command that is being previewed, and has not been sent.
import { commandOf, reportFailure, send } from "../board/commands.js";
import { preview } from "../board/preview.js";
import { state, update } from "../board/state.js";
import { newId } from "../net/http.js";
import { DAY_FORMS } from "./day-forms.js";
import { TASK_FORMS } from "./task-forms.js";
import { readForm } from "./values.js";

export const FORMS = { ...TASK_FORMS, ...DAY_FORMS };

/** `subject` is what the form is about, and `texts` fills in some of its fields. */
export function propose(name, subject = {}, texts = {}, version = state.day.version) {
  const opener = document.activeElement;
  update({ panel: true, proposal: { form: FORMS[name], subject, opener, key: newId("form") } });
  revise(texts, version);
}

/** After a clash, the dispatcher has read what changed, and starts from the day as it is now. */
export function renew() {
  const subject = { ...state.proposal.subject };
  if (subject.task) subject.task = state.day.tasks.get(subject.task.id) ?? subject.task;
  update({ proposal: { ...state.proposal, subject } });
  revise(state.proposal.texts, state.day.version);
}

/**
 * The command is fixed here, so what is applied is what was previewed. It keeps the version that
 * the form was opened at, so that it clashes with whatever a colleague has done since. Its id stays
 * too: sending it again after a lost answer cannot apply it twice.
 */
export function revise(texts, version = state.proposal.version) {
  const { form, subject } = state.proposal;
  const reading = readForm(form, subject, texts);
  const sent = { sending: false, problem: null, id: newId("board") };
  update({ proposal: { ...state.proposal, ...reading, ...sent, texts, version } });
  preview(null);
  if (reading.body) update({ preview: { waiting: true } });
}

export function closeProposal() {
  const { opener } = state.proposal;
  preview(null);
  update({ proposal: null });
  (opener?.checkVisibility() ? opener : document.getElementById("chart")).focus({
    preventScroll: true,
  });
}

export async function applyProposal() {
  const { body, version, id, sending } = state.proposal;
  if (!body || sending || state.preview?.refusal) return;
  const stillOpen = () => state.proposal?.id === id;
  update({ proposal: { ...state.proposal, sending: true, problem: null } });
  try {
    await send(commandOf(body, version, id));
    if (stillOpen()) closeProposal();
  } catch (problem) {
    if (stillOpen()) update({ proposal: { ...state.proposal, sending: false, problem } });
    else reportFailure(problem);
  }
}
