// Lets a person find their own shift.
import { matcher } from "../model/filter.js";
import { shiftName } from "../model/words.js";
import { pageLink } from "../net/days.js";
import { html, useState } from "../ui/preact.js";
import { state } from "./state.js";

const MOST_SHOWN = 60;

export function Picker() {
  const { everyone, key, clock } = state;
  const [query, setQuery] = useState("");
  const found = everyone.filter(matcher(query) ?? Boolean);
  return html`<main class="page">
    <header>
      <h1>Find your shift</h1>
      <p class="muted">${`${key.station} ${key.team} · ${key.date}`}</p>
    </header>
    <label class="field">
      Your name or shift
      <input type="search" value=${query} onInput=${(event) => setQuery(event.target.value)} />
    </label>
    <ul class="people">
      ${found.slice(0, MOST_SHOWN).map(
        (shift) =>
          html`<li key=${shift.id}>
            <a href=${pageLink("shift", key, { shift: shift.id })}>
              <b>${shiftName(shift)}</b> <span>${clock.span(shift)}</span>
            </a>
          </li>`,
      )}
    </ul>
    ${!found.length && html`<p class="muted">Nobody fits that.</p>`}
    ${found.length > MOST_SHOWN && html`<p class="muted">Type to find the others.</p>`}
  </main>`;
}
