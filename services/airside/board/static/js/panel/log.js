// The log of changes, newest first, each with its explanation.
import { canUndo } from "../board/commands.js";
import { loadLog } from "../board/live.js";
import { mayEdit, myName, said, setFilter, state, update } from "../board/state.js";
import { propose } from "../forms/proposal.js";
import { minuteOf } from "../model/clock.js";
import { plain, shortFlight } from "../model/text.js";
import { count, holderName } from "../model/words.js";
import { Button, Select, Tag } from "../ui/controls.js";
import { html, useEffect, useMemo, useState } from "../ui/preact.js";
import { Explanation, shiftsAffected } from "./explanation.js";
import { Ignored } from "./ignored.js";

const OUTCOMES = {
  optimal: "Proved best",
  timeout: "Best found by the deadline",
  limited: "Best found within the limits",
};

const AS_TIME_PASSES = "The plan is adjusted as time passes";

const PAGE = 100; // entries drawn at first, and added by each "Show earlier"

/** name → [its text in the menu, whether it shows a change] */
const KINDS = {
  all: ["All changes", (change) => !change.event.startsWith("report-")],
  flights: ["Flights", (change) => Boolean(change.flights)],
  staff: ["Absences and hours", isAboutStaff],
  commands: [
    "Commands",
    (change) => change.cause === "command" && !change.event.startsWith("report-"),
  ],
  mine: ["My commands", (change) => change.by === myName()],
  switches: ["With switches", (change) => change.switches > 0],
  calls: ["With calls", (change) => Boolean(change.calls)],
  reports: ["Started and done", (change) => change.event.startsWith("report-")],
  ignored: ["Messages without effect"],
};

/** A report from the board comes as a batch, and is known by what it changed. */
function isAboutStaff({ type, flights, shifts, removed_shifts }) {
  return type === "batch" ? !flights && Boolean(shifts ?? removed_shifts) : /^shift_/.test(type);
}

const isIdle = ({ type, tasks, removed, shifts }) =>
  type === "acknowledge" || (type === "clock" && !(tasks || removed || shifts));

const searchTexts = new WeakMap();

function searchText(change) {
  if (!searchTexts.has(change)) {
    const { summary = "", ...lists } = change.explanation ?? {};
    const lines = [...Object.values(lists).flat(), ...(change.calls ?? [])];
    const flights = (change.flights ?? []).flatMap(({ id, registration }) => [
      shortFlight(id),
      registration,
    ]);
    const people = (change.tasks ?? []).map(({ shift }) => shift && holderName(state.day, shift));
    const news = lines.filter((line) => !("proved" in line)); // the open ones are repeated each time
    const texts = [summary, change.by, ...news.map(({ text }) => text), ...flights, ...people];
    searchTexts.set(change, plain(texts.join(" ").replaceAll("/", " ")));
  }
  return searchTexts.get(change);
}

export function Log() {
  const { kind, query } = state.logFilter;
  const set = (changes) => update({ logFilter: { kind, query, ...changes } });
  return html`
    <div class="log-tools">
      <input
        type="search"
        aria-label="Find in the log"
        placeholder="Find in the log"
        value=${query}
        onInput=${(event) => set({ query: event.target.value })}
      />
      <${Select}
        aria-label="Kind of entry"
        options=${Object.entries(KINDS).map(([name, [text]]) => [name, text])}
        value=${kind}
        onPick=${(picked) => set({ kind: picked })}
      />
    </div>
    <${kind === "ignored" ? Ignored : Entries} kind=${kind} query=${query} />
  `;
}

function Entries({ kind, query }) {
  const { log, wholeLog } = state;
  const [most, setMost] = useState(PAGE);
  const words = plain(query.replaceAll("/", " ")).split(/\s+/).filter(Boolean);
  const narrowed = kind !== "all" || words.length > 0;
  const wantsAll = !wholeLog && (narrowed || most > PAGE);
  useEffect(() => void (wantsAll && loadLog()), [wantsAll, state.day]);

  const found = log.filter(
    (change) =>
      !isIdle(change) &&
      KINDS[kind][1](change) &&
      words.every((word) => searchText(change).includes(word)),
  );
  // The newest entry that moved anything is spelled out, so that a wall display tells its story.
  const featured = found.find((change) => change.switches > 0);
  const undone = new Set(log.map((change) => change.undoes));
  const entry = (change) => {
    const marks = { featured: change === featured, undone: undone.has(change.version) };
    return html`<${Entry} key=${change.version} change=${change} ...${marks} />`;
  };
  if (!found.length && (narrowed || wholeLog)) {
    const none = narrowed ? "No entry fits." : "Nothing has changed yet.";
    return html`<p class="empty">${wantsAll ? "Looking through the day…" : none}</p>`;
  }
  return html`<ol class="log" aria-label="Changes">
    ${found.slice(0, most).map(entry)}
    ${
      (found.length > most || (!wholeLog && log.length > 0)) &&
      html`<li class="empty">
        <${Button} onClick=${() => setMost(most + PAGE)}>Show earlier<//>
      </li>`
    }
  </ol>`;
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
    <span>${said(change.type === "clock" ? AS_TIME_PASSES : explanation?.summary || unexplained)}</span>
    <span class="tags">
      ${by && html`<${Tag} icon="user">${by}<//>`}
      ${switches > 0 && html`<${Tag}>${count(switches, "switch", "switches")}<//>`}
      ${change.calls && html`<${Tag} icon="phone">${count(change.calls.length, "call")}<//>`}
      ${leftOpen > 0 && html`<${Tag} tone="bad" icon="circle-alert">${leftOpen} left open<//>`}
      ${undone && html`<${Tag} icon="undo-2">Undone<//>`}
    </span>
  `;
}

function More({ change }) {
  const affected = shiftsAffected(change, state.day);
  const { cost, cost_bound: bound } = change;
  const proof = bound === undefined ? "" : `, where none costs less than ${bound.toFixed(1)}`;
  const outcome =
    cost === undefined ? OUTCOMES[change.outcome] : `Costs ${cost.toFixed(1)}${proof}`;
  const verdict = change.cause === "timetable" ? "" : ` · ${outcome}`;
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
