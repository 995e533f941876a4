// The log of changes, newest first, each with its explanation.
import { canUndo } from "../board/commands.js";
import { mayEdit, setFilter, state } from "../board/state.js";
import { propose } from "../forms/proposal.js";
import { minuteOf } from "../model/clock.js";
import { count, sentence } from "../model/words.js";
import { Button, Tag } from "../ui/controls.js";
import { html, useMemo, useState } from "../ui/preact.js";
import { Explanation, shiftsAffected } from "./explanation.js";

const OUTCOMES = {
  optimal: "Proved best",
  timeout: "Best found by the deadline",
  limited: "Best found within the limits",
};

export function Log() {
  const { log } = state;
  // The newest entry that moved anything is spelled out, so that a wall display tells its story.
  const featured = log.find((change) => change.switches > 0);
  const entries = useMemo(
    () =>
      log
        .filter((change) => change.type !== "acknowledge")
        .map(
          (change) =>
            html`<${Entry} key=${change.version} change=${change} featured=${change === featured} />`,
        ),
    [log],
  );
  if (!entries.length) return html`<p class="empty">Nothing has changed yet.</p>`;
  return html`<ol class="log" aria-label="Changes">${entries}</ol>`;
}

function Entry({ change, featured }) {
  const [chosen, setChosen] = useState(null);
  const open = chosen ?? featured;
  const { switches, by, explanation } = change;
  const base = change.cause === "timetable";
  const leftOpen = change.tasks?.filter((task) => !task.shift).length;
  const undone = state.log.some((later) => later.undoes === change.version);
  return html`<li data-version=${change.version}>
    <button class="entry" aria-expanded=${open} onClick=${() => setChosen(!open)}>
      <time>${state.day.hasBegun(minuteOf(change.now)) && state.day.clock.digits(minuteOf(change.now))}</time>
      <span>${sentence(explanation?.summary || (base ? "Timetable published" : change.event))}</span>
      <span class="tags">
        ${by && html`<${Tag} icon="user">${by}<//>`}
        ${switches > 0 && html`<${Tag}>${count(switches, "switch", "switches")}<//>`}
        ${leftOpen > 0 && html`<${Tag} tone="bad" icon="circle-alert">${leftOpen} left open<//>`}
        ${undone && html`<${Tag} icon="undo-2">Undone<//>`}
      </span>
    </button>
    ${open && html`<${More} change=${change} />`}
  </li>`;
}

function More({ change }) {
  const affected = shiftsAffected(change, state.day);
  const verdict = change.cause === "timetable" ? "" : ` · ${OUTCOMES[change.outcome]}`;
  return html`<div class="more">
    <${Explanation} change=${change} linked />
    <p class="muted">${`Version ${change.version}${verdict}`}</p>
    <p class="buttons">
      ${affected.size > 0 &&
      html`<${Button} kind="link" onClick=${() => setFilter({ only: affected })}>
        Show only these shifts
      <//>`}
      ${mayEdit() &&
      canUndo(change) &&
      html`<${Button} kind="link" onClick=${() => propose("undo", { change })}>Undo this…<//>`}
    </p>
  </div>`;
}
