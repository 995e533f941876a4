// Who could take a task and at what cost, and why each of the others cannot.
import { mayEdit, said } from "../board/state.js";
import { shiftText } from "../forms/fields.js";
import { propose } from "../forms/proposal.js";
import { Button } from "../ui/controls.js";
import { html, useState } from "../ui/preact.js";
import { AdviceHead, useAdvice } from "./advice.js";

const FIRST_SHOWN = 6;

const REASONS = {
  fixed: "Busy with something that cannot move",
  reach: "Too far away",
  skill: "Lacking a skill",
  hours: "Not on duty",
};

export function Candidates({ task }) {
  const advice = useAdvice("/candidates", task, false);
  const [all, setAll] = useState(false);
  if (!advice.answer && !advice.waiting && !advice.failure) {
    return html`<${Button} kind="wide" icon="user" onClick=${advice.ask}>Who could take it?<//>`;
  }
  const candidates = advice.answer?.candidates ?? [];
  const able = candidates.filter((candidate) => candidate.possible);
  const unable = Map.groupBy(
    candidates.filter((candidate) => !candidate.possible),
    (candidate) => REASONS[candidate.reason] ?? "Other reasons",
  );
  const line = ({ shift, text }) =>
    html`<li key=${shift}>
      <p>${said(text)}</p>
      ${
        mayEdit() &&
        html`<${Button} onClick=${() => propose("assign", { task }, { shift: shiftText(shift) })}>Assign…<//>`
      }
    </li>`;
  return html`<section class="candidates" aria-label="Who could take it">
    <${AdviceHead} title="Who could take it" advice=${advice} />
    ${advice.answer && !able.length && html`<p class="muted">Nobody, unless a rule is forced.</p>`}
    <ol>${(all ? able : able.slice(0, FIRST_SHOWN)).map(line)}</ol>
    ${
      !all &&
      able.length > FIRST_SHOWN &&
      html`<${Button} kind="link" onClick=${() => setAll(true)}>Show all ${able.length}<//>`
    }
    ${[...unable].map(([title, group]) => html`<${Group} key=${title} title=${title} group=${group} />`)}
  </section>`;
}

/** A group may hold a thousand shifts, so its lines are drawn only once it is opened. */
function Group({ title, group }) {
  const [open, setOpen] = useState(false);
  return html`<details onToggle=${(event) => setOpen(event.target.open)}>
    <summary>${`${title} (${group.length})`}</summary>
    ${open && html`<ul>${group.map(({ text }) => html`<li>${said(text)}</li>`)}</ul>`}
  </details>`;
}
