// The open form, with the preview of what it would do.
import { preview } from "../board/preview.js";
import { said, setFilter, state } from "../board/state.js";
import { overlap } from "../model/nouns.js";
import { sentence, taskName } from "../model/words.js";
import { Costs, Explanation, shiftsAffected } from "../panel/explanation.js";
import { Button, Notice } from "../ui/controls.js";
import { html, useEffect, useLayoutEffect, useMemo, useRef } from "../ui/preact.js";
import { taskText } from "./fields.js";
import { applyProposal, closeProposal, propose, renew, revise } from "./proposal.js";

const TYPING_MS = 150;
const REFRESH_MS = 2_000;

export function Form() {
  const { form, subject, fields, body, error, sending } = state.proposal;
  const element = useRef();
  usePreview();

  // To the first empty field or, where the form is complete as after a drag, to Apply.
  useLayoutEffect(() => {
    const inputs = [...element.current.querySelectorAll("input[type=text]")];
    const untouched = !Object.keys(state.proposal.texts).length;
    const first = body && !untouched ? null : (inputs.find((input) => !input.value) ?? inputs[0]);
    (first ?? element.current.querySelector("[type=submit]")).focus();
  }, []);

  function submit(event) {
    event.preventDefault();
    applyProposal();
  }

  const about = typeof form.about === "function" ? form.about(subject) : form.about;
  const blocked = !body || sending || Boolean(state.preview?.refusal);
  return html`<form class="form" ref=${element} onSubmit=${submit} aria-labelledby="form-title">
    <header>
      <h2 id="form-title">${form.title(subject)}</h2>
      <${Button} kind="quiet" icon="x" label="Close" onClick=${closeProposal} />
    </header>
    <div class="scrolls" tabindex="0" role="group" aria-label="Fields and preview">
      ${about && html`<p class="muted">${about}</p>`}
      ${fields.map((entry) => html`<${Field} key=${entry.field.name} ...${entry} />`)}
      ${error && html`<${Notice} tone="warn" role="alert">${error}<//>`}
      <${SwapInstead} />
      <section class="preview" aria-label="Preview" aria-live="polite"><${Outcome} /></section>
    </div>
    <footer>
      <${Button} kind="primary" type="submit" aria-disabled=${blocked}>
        ${sending ? "Applying…" : "Apply"}
      <//>
      <${Button} onClick=${closeProposal}>Cancel<//>
    </footer>
  </form>`;
}

/** Previews the form as it is filled in, and again now and then while the day moves on. */
function usePreview() {
  const { body, version, id } = state.proposal;
  useEffect(() => {
    if (!body) return undefined;
    let tried = state.day.version;
    const first = setTimeout(() => preview(body, version), TYPING_MS);
    const later = setInterval(() => {
      // Once the command has been sent, a new preview could clash with the command itself.
      const sent = state.proposal?.sending || state.proposal?.problem;
      const settled = state.preview && !state.preview.waiting && !sent;
      if (!settled || (tried === state.day.version && !state.preview.failure)) return;
      tried = state.day.version;
      preview(body, version, { again: true });
    }, REFRESH_MS);
    return () => {
      clearTimeout(first);
      clearInterval(later);
    };
  }, [id]);
}

function Field({ field, text, error }) {
  const { name, label, check, choices, note, placeholder, inputmode } = field;
  const set = (value) => revise({ ...state.proposal.texts, [name]: value });
  const list = useMemo(
    () =>
      choices &&
      html`<datalist id="choices-${name}">
        ${choices().map(([value, hint]) => html`<option value=${value}>${hint}</option>`)}
      </datalist>`,
    [field],
  );
  if (check) {
    return html`<label class="check">
      <input type="checkbox" checked=${text} onChange=${(event) => set(event.target.checked)} />
      ${label}
    </label>`;
  }
  const value = state.proposal.values[name];
  return html`<div class="field">
    <label for="field-${name}">${label}</label>
    <input
      id="field-${name}"
      type="text"
      value=${text}
      list=${list && `choices-${name}`}
      placeholder=${placeholder}
      inputmode=${inputmode}
      autocomplete="off"
      maxlength="200"
      aria-invalid=${Boolean(error)}
      aria-describedby="note-${name}"
      onInput=${(event) => set(event.target.value)}
    />
    <small id="note-${name}" class=${error ? "refused" : "muted"}>
      ${error ?? (value === undefined ? "" : note?.(value))}
    </small>
    ${list}
  </div>`;
}

/** A task dropped on another is often meant as an exchange. */
function SwapInstead() {
  const { body, subject, version } = state.proposal;
  if (body?.type !== "assign" || subject.task.shift === null) return null;
  const others = state.day.row(body.shift).filter((other) => overlap(other, subject.task));
  return others.map(
    (other) =>
      html`<${Button}
        kind="link"
        onClick=${() => propose("swap", subject, { other: taskText(other.id) }, version)}
      >
        ${`Swap with ${taskName(other)} instead`}
      <//>`,
  );
}

function Outcome() {
  const { problem } = state.proposal;
  const { change, refusal, failure, waiting } = state.preview ?? {};
  if (problem?.status === 0) {
    return html`<${Notice} tone="bad">
      <strong>No answer.</strong> ${`${problem.message} It is safe to apply it again.`}
    <//>`;
  }
  if (problem) return html`<${Refusal} code=${problem.code} reason=${problem.message} />`;
  if (refusal) return html`<${Refusal} ...${refusal} />`;
  if (failure) return html`<${Notice} tone="warn">No preview. ${sentence(failure)}<//>`;
  if (!change) return waiting && html`<p class="muted">Trying it…</p>`;
  const affected = () => setFilter({ only: shiftsAffected(change, state.day) });
  return html`
    <h3>If you apply this</h3>
    <p>${said(change.explanation?.summary || "Nothing else changes")}</p>
    <${Costs} change=${change} before=${state.day} />
    <${Explanation} change=${change} />
    ${
      shiftsAffected(change, state.day).size > 1 &&
      html`<${Button} kind="link" onClick=${affected}>Show only the shifts affected<//>`
    }
  `;
}

function Refusal({ code, reason, changes = [] }) {
  const conflict = code === "conflict";
  return html`<${Notice} tone="bad">
    <strong>${conflict ? "The timetable has changed." : "Not possible."}</strong>
    <p>${said(reason)}</p>
    ${changes.length > 1 && html`<ul>${changes.map((text) => html`<li>${said(text)}</li>`)}</ul>`}
    ${
      conflict &&
      state.proposal.version < state.day.version &&
      html`<${Button} onClick=${renew}>Try it on the timetable as it is now<//>`
    }
  <//>`;
}
