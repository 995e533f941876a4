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
  const undone = new Set(log.map((change) => change.undoes));
  const entries = log
    .filter((change) => change.type !== "acknowledge")
    .map((change) => {
      const marks = { featured: change === featured, undone: undone.has(change.version) };
      return html`<${Entry} key=${change.version} change=${change} ...${marks} />`;
    });
  if (!entries.length) return html`<p class="empty">Nothing has changed yet.</p>`;
  return html`<ol class="log" aria-label="Changes">${entries}</ol>`;
}

function Entry({ change, featured, undone }) {
  const [chosen, setChosen] = useState(null);
  const open = chosen ?? featured;
  const heading = useMemo(() => headingOf(change, undone), [change, undone]);
  return html`<li>
    <button class="entry" aria-expanded=${open} onClick=${() => setChosen(!open)}>${heading}</button>
    ${open && html`<${More} change=${change} />`}
  </li>`;
}

function headingOf(change, undone) {
  const { day } = state;
  const { switches, by, explanation } = change;
  const now = minuteOf(change.now);
  const unexplained = change.cause === "timetable" ? "Timetable published" : change.event;
  const leftOpen = change.tasks?.filter(
    (task) => !task.shift && minuteOf(task.start) >= now,
  ).length;
  return html`
    <time>${day.hasBegun(now) && change.version > 0 && day.clock.digits(now)}</time>
    <span>${sentence(explanation?.summary || unexplained)}</span>
    <span class="tags">
      ${by && html`<${Tag} icon="user">${by}<//>`}
      ${switches > 0 && html`<${Tag}>${count(switches, "switch", "switches")}<//>`}
      ${leftOpen > 0 && html`<${Tag} tone="bad" icon="circle-alert">${leftOpen} left open<//>`}
      ${undone && html`<${Tag} icon="undo-2">Undone<//>`}
    </span>
  `;
}

function More({ change }) {
  const affected = shiftsAffected(change, state.day);
  const verdict = change.cause === "timetable" ? "" : ` · ${OUTCOMES[change.outcome]}`;
  return html`<div class="more">
    <${Explanation} change=${change} linked />
    <p class="muted">${`Version ${change.version}${verdict}`}</p>
    <p class="buttons">
      ${
        affected.size > 0 &&
        html`<${Button} kind="link" onClick=${() => setFilter({ only: affected })}>
        Show only these shifts
      <//>`
      }
      ${
        mayEdit() &&
        canUndo(change) &&
        html`<${Button} kind="link" onClick=${() => propose("undo", { change })}>Undo this…<//>`
      }
    </p>
  </div>`;
}
