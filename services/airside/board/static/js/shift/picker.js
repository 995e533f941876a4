// Lets a person find their own page, in whichever team they work.
import { Clock, minuteOf } from "../model/clock.js";
import { matcher } from "../model/filter.js";
import { link } from "../net/days.js";
import { html, useMemo, useState } from "../ui/preact.js";
import { SignOut } from "../ui/sign-in.js";
import { state } from "./state.js";

function listed(everyone) {
  const clocks = new Map(
    [...new Set(everyone.map((one) => one.timezone))].map((z) => [z, new Clock(z)]),
  );
  return everyone
    .toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }))
    .map(({ person, name, station, team, shift, timezone, start, end }) => {
      const [clock, hours] = [clocks.get(timezone), { start: minuteOf(start), end: minuteOf(end) }];
      const line = html`<li key="${station}/${person}">
        <a href=${link("shift", { day: station, person })}>
          <b>${name}</b>
          <span class="muted">${`${station} ${team} · ${clock.date(hours.start)} · ${clock.span(hours)}`}</span>
        </a>
      </li>`;
      return { id: shift, name, employee: person.includes("/") ? "" : person, line };
    });
}

export function Picker() {
  const [query, setQuery] = useState("");
  const everyone = useMemo(() => listed(state.everyone), [state.everyone]);
  const found = everyone.filter(matcher(query) ?? Boolean);
  return html`<main class="page">
    <header><h1>Find your shift</h1></header>
    <label class="field">
      Your name or number
      <input type="search" value=${query} onInput=${(event) => setQuery(event.target.value)} />
    </label>
    <ul class="people">${found.map(({ line }) => line)}</ul>
    ${!found.length && html`<p class="muted">${everyone.length ? "Nobody fits that." : "No timetable yet."}</p>`}
    <footer><${SignOut} me=${state.me} /></footer>
  </main>`;
}
