// Ways to cover an open task, cheapest first. One click applies one.
import { order } from "../board/commands.js";
import { mayEdit, said, state } from "../board/state.js";
import { shiftText } from "../forms/fields.js";
import { propose } from "../forms/proposal.js";
import { count, holderName } from "../model/words.js";
import { Button } from "../ui/controls.js";
import { html, useState } from "../ui/preact.js";
import { AdviceHead, useAdvice } from "./advice.js";

const MOST_FREE = 6;

const KINDS = {
  overtime: "Overtime",
  later_start: "Later start",
  give_up_break: "Give up a break",
  split: "Split between two",
  call_in: "Call someone in",
};

export function Remedies({ task }) {
  const advice = useAdvice("/remedies", task, true);
  const [sending, setSending] = useState(false);
  const { remedies, free = [], version } = advice.answer ?? {};

  async function apply(remedy) {
    setSending(true);
    if (!(await order({ type: "remedy", remedy }, version))) advice.ask();
    setSending(false);
  }

  const card = ({ remedy, cost, switches, text }, index) => {
    const title = remedy.loan ? "Borrow someone" : (KINDS[remedy.kind] ?? remedy.kind);
    const look = () => propose("remedy", { remedy, title }, {}, version);
    return html`<li data-kind=${remedy.kind}>
      <b>${title}</b>
      <span class="muted" title="The cost is in minutes of one person's time">
        ${`costs ${cost} min · ${count(switches, "switch", "switches")}`}
      </span>
      <p>${said(text)}</p>
      ${
        mayEdit() &&
        html`<div class="buttons">
        <${Button} kind=${index ? "" : "primary"} disabled=${sending} onClick=${() => apply(remedy)}>
          Apply
        <//>
        <${Button} kind="quiet" onClick=${look}>Preview<//>
      </div>`
      }
    </li>`;
  };

  const freeLine = (shift) =>
    html`<li key=${shift}>
      <p>${`${holderName(state.day, shift)} is free.`}</p>
      ${
        mayEdit() &&
        html`<${Button} onClick=${() => propose("assign", { task }, { shift: shiftText(shift) })}>
          Assign…
        <//>`
      }
    </li>`;
  if (free.length) {
    return html`<section class="candidates" aria-label="Free for it">
      <${AdviceHead} title="No remedy is needed" advice=${advice} />
      <ol>${free.slice(0, MOST_FREE).map(freeLine)}</ol>
    </section>`;
  }

  return html`<section class="remedies" aria-label="Remedies">
    <${AdviceHead} title="Remedies" advice=${advice} />
    ${remedies?.length === 0 && html`<p class="muted">None was found.</p>`}
    ${remedies?.length > 0 && html`<ol>${remedies.map(card)}</ol>`}
  </section>`;
}
