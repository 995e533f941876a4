// How the day is going, or how it went.
import { count } from "../model/words.js";
import { pageLink } from "../net/days.js";
import { dayPath, get } from "../net/http.js";
import { Button, Notice } from "../ui/controls.js";
import { html, useEffect, useState } from "../ui/preact.js";
import { NO_FILTER, state, update } from "./state.js";

const PAUSE_MS = 5_000; // the server reads the whole day for each answer

export const showsSummary = () =>
  state.summary ?? (state.day.isOver(state.now) && state.filter === NO_FILTER);

export const DaySummary = () => showsSummary() && html`<${Card} />`;

function Card() {
  const { day, now } = state;
  const [{ figures, failure }, setAnswer] = useState({});
  const dated = figures?.version !== day.version;
  useEffect(() => {
    if (!dated) return undefined;
    const ask = () =>
      get(dayPath(day.key, "/figures")).then(
        (answer) => setAnswer({ figures: answer }),
        (problem) => setAnswer({ figures, failure: problem.message }),
      );
    const timer = setTimeout(ask, figures ? PAUSE_MS : 0);
    return () => clearTimeout(timer);
  }, [dated, figures]);

  const over = day.isOver(now);
  const close = () =>
    update({ summary: false, ...(over && { filter: { ...NO_FILTER, view: "all" } }) });
  return html`<section class="summary" aria-labelledby="summary">
    <h2 id="summary">${over ? "How the day went" : "How the day is going"}</h2>
    ${!over && html`<p class="muted">Work that is still ahead counts as it is planned now.</p>`}
    ${failure && html`<${Notice} tone="warn">No figures: ${failure}<//>`}
    ${figures ? html`<${Figures} ...${figures} />` : !failure && html`<p>Adding it up…</p>`}
    <p class="buttons">
      <${Button} kind="primary" onClick=${close}>${over ? "Show all shifts" : "Close"}<//>
      <a class="button" href=${pageLink("records", day.key)} target="_blank">The full record</a>
    </p>
  </section>`;
}

function Figures({ cost, missed, shaved, overtime, calls, quiet, wanted, ...more }) {
  const whole = (number) => Math.round(number).toLocaleString("en");
  const figure = (name, number, note) =>
    html`<div><dt>${name}</dt><dd><b>${whole(number)}</b><small>${note}</small></dd></div>`;
  return html`
    <dl>
      ${figure("Minutes missed", missed, `in ${whole(wanted / 60)} hours of work`)}
      ${figure("Minutes shaved", shaved, "within the grace")}
      ${figure("Minutes of overtime", overtime, "past rostered ends")}
      ${figure("Calls", calls, `at most ${more.most_calls} to one person`)}
      ${figure("Quiet changes", quiet, "to read later")}
      ${figure("Cost", cost, "all of these, priced")}
    </dl>
    <p class="muted">
      ${`${count(more.inputs, "event or command", "events and commands")} led to `}
      ${`${count(more.switches, "switch", "switches")}`}
      ${more.since > 0 ? `, counted from version ${more.since}.` : "."}
    </p>
  `;
}
