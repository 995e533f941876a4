// What needs a decision, who must be told, who is late, and which other day needs attention.
import { order } from "../board/commands.js";
import { goTo } from "../board/selection.js";
import { mayEdit, said, state } from "../board/state.js";
import { duration, holderName, shiftName, taskName, whenDue } from "../model/words.js";
import { decisions, lateStarts, needsOf, SOON, untold } from "../model/worklist.js";
import { keyText, pageLink } from "../net/days.js";
import { Button, Tag } from "../ui/controls.js";
import { html, useState } from "../ui/preact.js";

const FIRST_SHOWN = 6;

let known = { inputs: [] };

function worklist() {
  const { day, now, log, days } = state;
  const inputs = [day, log, now, days];
  if (inputs.some((input, index) => input !== known.inputs[index])) {
    const others = days.filter((other) => keyText(other) !== keyText(day.key) && needsOf(other));
    known = {
      inputs,
      decide: decisions(day, now),
      tell: untold(day, now, log),
      late: lateStarts(day, now),
      elsewhere: others.sort((a, b) => b.urgent - a.urgent || b.open - a.open),
    };
  }
  return known;
}

const isSoon = (minute) => minute < state.now + SOON;

/** How many things cannot wait an hour. */
export function urgentCount() {
  const { decide, tell, late } = worklist();
  const times = [...decide.map(({ item }) => item.start), ...tell.map(({ due }) => due)];
  return times.filter(isSoon).length + late.length;
}

export function Worklist() {
  const { decide, tell, late, elsewhere } = worklist();
  if (![decide, tell, late, elsewhere].some((list) => list.length)) {
    return html`<p class="empty">Nothing needs you now.</p>`;
  }
  return html`<div class="scrolls worklist" tabindex="0">
    <${Part} title="To decide" items=${decide} line=${decisionLine} />
    <${Part} title="Late starting" items=${late} line=${lateLine} />
    <${Part} title="Not seen yet" items=${tell} line=${untoldLine} />
    <${Part} title="Other days" items=${elsewhere} line=${dayLine} />
  </div>`;
}

function Part({ title, items, line }) {
  const [all, setAll] = useState(false);
  if (!items.length) return null;
  return html`<section aria-label=${title}>
    <h3>${`${title} (${items.length})`}</h3>
    <ol>${(all ? items : items.slice(0, FIRST_SHOWN)).map(line)}</ol>
    ${
      items.length > FIRST_SHOWN &&
      html`<${Button} kind="link" onClick=${() => setAll(!all)}>${all ? "Show fewer" : "Show all"}<//>`
    }
  </section>`;
}

const Line = ({ to, title, text, children }) =>
  html`<li>
    <button onClick=${() => goTo(to)}><b>${title}</b><span class="muted">${text}</span></button>
    ${children}
  </li>`;

const decisionLine = ({ ref, item, title, text }) =>
  html`<${Line} key=${ref.id + text} to=${ref} title=${title} text=${text}>
    <${Tag} tone=${isSoon(item.start) ? "bad" : ""}>${whenDue(item, state.now)}<//>
  <//>`;

const lateLine = (task) =>
  html`<${Line}
    key=${task.id}
    to=${{ kind: "task", id: task.id }}
    title=${holderName(state.day, task.shift)}
    text=${`${taskName(task)} at ${task.location}`}
  >
    <${Tag} tone="warn">${duration(state.now - task.start)} late<//>
  <//>`;

const untoldLine = ({ shift, due, news }) =>
  html`<${Line}
    key=${shift.id}
    to=${{ kind: "shift", id: shift.id }}
    title=${shiftName(shift)}
    text=${news.slice(0, 2).map(said).join(" ")}
  >
    ${isSoon(due) && html`<${Tag} tone="bad" icon="phone">Call<//>`}
    ${
      mayEdit() &&
      html`<${Button} onClick=${() => order({ type: "acknowledge", shift: shift.id })}>Told<//>`
    }
  <//>`;

const dayLine = (day) =>
  html`<li key=${keyText(day)}>
    <a href=${pageLink("./", day)}>
      <b>${`${day.station} ${day.team} ${day.date}`}</b>
      <span class=${day.urgent ? "refused" : "muted"}>${needsOf(day)}</span>
    </a>
  </li>`;
