// What the details of tasks, shifts and flights have in common.
import { goTo, refOf } from "../board/selection.js";
import { mayEdit, state } from "../board/state.js";
import { propose } from "../forms/proposal.js";
import { isBreak } from "../model/nouns.js";
import { holderName, itemName, waiverText } from "../model/words.js";
import { pageLink } from "../net/days.js";
import { Button, Notice, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";

/** `facts` maps a heading to what is said under it. Empty ones are left out. */
export const Facts = ({ facts }) =>
  html`<dl class="facts">
    ${Object.entries(facts).map(([name, fact]) => fact && html`<dt>${name}</dt><dd>${fact}</dd>`)}
  </dl>`;

export const Link = ({ kind, id, children }) =>
  html`<${Button} kind="link" onClick=${() => goTo({ kind, id })}>${children}<//>`;

/** The other side of a loan. */
export function OtherDay({ team, date }) {
  const { key } = state.day;
  const text = date === key.date ? team : `${team}, ${date}`;
  return html`<a href=${pageLink("./", { station: key.station, team, date })}>${text}</a>`;
}

export const shiftLink = (id) =>
  html`<${Link} kind="shift" id=${id}>${holderName(state.day, id)}<//>`;

export const Actions = ({ children }) => mayEdit() && html`<div class="buttons">${children}</div>`;

export const opens = (text, form, subject, texts) =>
  html`<${Button} onClick=${() => propose(form, subject, texts)}>${`${text}…`}<//>`;

export const Waivers = ({ waivers }) =>
  waivers.map(
    (waiver) =>
      html`<${Notice} tone="warn" icon="triangle-alert">
        <strong>Forced.</strong> ${`${waiverText(state.day, waiver)}.`}
      <//>`,
  );

/** Tasks and breaks, each of which leads to its own details. `aside` gives a line's last column. */
export const Agenda = ({ items, aside }) =>
  html`<ul class="agenda">
    ${items.map(
      (item) =>
        html`<li key=${item.id}>
          <button onClick=${() => goTo(refOf(item))}>
            <span class="muted">${item.start === null ? "not placed" : state.day.clock.span(item)}</span>
            <span>${itemName(item)}</span>
            ${
              item.shift === null
                ? html`<${Tag} tone="bad" icon="circle-alert">Open<//>`
                : html`<span class="muted">${isBreak(item) ? "" : aside(item)}</span>`
            }
          </button>
        </li>`,
    )}
  </ul>`;
