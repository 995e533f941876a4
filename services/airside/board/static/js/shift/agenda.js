// The person's tasks, breaks and walks, in order of time across all the parts of their day.
import { isRunning } from "../model/filter.js";
import { inOrder, isBreak } from "../model/nouns.js";
import { walkBetween } from "../model/walks.js";
import { duration, itemName, whenDue } from "../model/words.js";
import { Button, Icon, Tag } from "../ui/controls.js";
import { classes, html } from "../ui/preact.js";
import { wordTag } from "./changes.js";
import { isWaiting, report, reportedOf } from "./outbox.js";
import { state } from "./state.js";

const EARLIEST_REPORT = 30; // minutes, as in web/routes/commands.py

function entriesOf(duty) {
  const [tasks, breaks] = [false, true].map((is) => duty.items.filter((it) => isBreak(it) === is));
  const walks = tasks.slice(1).flatMap((task, index) => {
    const minutes = duty.walks.get(task.id);
    const walk =
      minutes > 0 && task.start > state.now && walkBetween(tasks[index], task, minutes, breaks);
    return walk ? { ...walk, id: `walk ${task.id}`, minutes, to: task.location } : [];
  });
  return [...duty.items, ...walks].map((item) => ({ duty, item }));
}

export function Agenda() {
  const { duties, now, me } = state;
  // The borrower's own tasks say more than the loan that stands for them.
  const isShownInFull = ({ lent_to: lent }) =>
    lent && duties.some(({ key, shift }) => key.team === lent.team && shift?.id === lent.shift);
  const entries = duties
    .flatMap(entriesOf)
    .filter(({ item }) => !isShownInFull(item))
    .sort((a, b) => inOrder(a.item, b.item));
  const next = entries.find(({ item }) => !item.to && item.start > now);
  const mayReport = me?.person || me?.role === "dispatcher";
  const due = entries.filter(
    ({ duty, item }) => "location" in item && !item.lent_to && reportedOf(duty, item) !== "done",
  );
  const inHand =
    due.findLast(({ duty, item }) => reportedOf(duty, item) === "started") ??
    due.find(({ item }) => item.end > now && item.start <= now + EARLIEST_REPORT);
  if (!entries.length) return html`<p class="muted">No tasks.</p>`;
  const line = (entry) => {
    const { duty, item } = entry;
    const key = `${duty.key.team} ${duty.key.date} ${item.id}`;
    if (item.to) {
      return html`<li key=${key} class="walk">
        <${Icon} name="footprints" />${`${item.minutes} min walk to ${item.to}`}
      </li>`;
    }
    const marks = { next: entry === next, inHand: mayReport && entry === inHand };
    return html`<${Item} key=${key} ...${entry} ...${marks} />`;
  };
  // All but the last thing that is over is folded away, so that the work in hand is on top.
  const first = entries.findIndex((entry) => entry === inHand || entry.item.end > now);
  const folded = Math.max((first < 0 ? entries.length : first) - 1, 0);
  return html`
    ${
      folded > 0 &&
      html`<details class="earlier">
        <summary>${`Earlier (${folded})`}</summary>
        <ol class="duties">${entries.slice(0, folded).map(line)}</ol>
      </details>`
    }
    <ol class="duties">${entries.slice(folded).map(line)}</ol>
  `;
}

function Item({ duty, item, next, inHand }) {
  const { clock, now } = state;
  const reported = !isBreak(item) && reportedOf(duty, item);
  const running = reported !== "done" && (isRunning(item, now) || (inHand && reported));
  const flight = duty.flights.get(item.flight);
  const word =
    duty.unseen && item.end > now && duty.news?.find((entry) => entry.item === item)?.word;
  const forced = duty.shift.waived.some((waiver) => waiver.items?.includes(item.id));
  const overtime = item.end - Math.max(item.start, duty.shift.rostered_end ?? Infinity);
  const looks = {
    past: !running && (item.end <= now || reported === "done"),
    running,
    break: isBreak(item),
  };
  const tag = (icon, tone, text) => html`<${Tag} icon=${icon} tone=${tone}>${text}<//>`;
  return html`<li class=${classes("duty", looks)}>
    <p class="times"><b>${clock.time(item.start)}</b>${clock.time(item.end)}</p>
    <div>
      <h2>${itemName(item)}</h2>
      <p class="muted">${flight ? flightText(flight, item) : duration(item.end - item.start)}</p>
      <p class="tags">
        ${running && tag("play", "accent", reported ? "Started" : "Now")}
        ${reported === "done" && tag("check", "good", "Done")}
        ${next && !reported && tag("", "", item.start - now > 600 ? "Next" : `Next, ${whenDue(item, now)}`)}
        ${isWaiting(duty, item) && tag("refresh-cw", "warn", "Waiting to be sent")}
        ${word && wordTag(word)}
        ${duty.shift.borrowed_from && tag("arrow-left-right", "", `On loan to ${duty.key.team}`)}
        ${overtime > 0 && tag("clock", "warn", `${overtime} min overtime`)}
        ${forced && tag("triangle-alert", "warn", "Forced by dispatch")}
      </p>
    </div>
    <p class="where">
      ${item.place === "stand" && html`<small class="muted">Stand</small>`}
      ${item.location ?? html`<${Icon} name="coffee" />`}
    </p>
    ${inHand && html`<${Reports} duty=${duty} task=${item} started=${Boolean(reported)} />`}
  </li>`;
}

/** Each has a place of its own, so that a double tap on Start cannot press Done. */
function Reports({ duty, task, started }) {
  const press = (what) => (event) => event.detail < 2 && report(duty, task, what);
  return html`<p class="reports">
    <${Button} kind=${started ? "" : "primary"} icon="play" disabled=${started} onClick=${press("started")}>
      Start
    <//>
    <${Button}
      kind=${started ? "primary" : ""}
      icon="check"
      disabled=${!started && task.start >= state.now}
      onClick=${press("done")}
    >
      Done
    <//>
  </p>`;
}

function flightText(flight, task) {
  const arrives = flight.direction === "arrival";
  const verb = flight.departed ? (arrives ? "Arrived" : "Left") : arrives ? "Arrives" : "Departs";
  const trouble = ["cancelled", "diverted", "held"].find((word) => flight[word]);
  const when = trouble ? `Flight ${trouble}` : `${verb} ${state.clock.time(flight.time)}`;
  const way =
    flight.destination && !trouble ? ` ${arrives ? "from" : "to"} ${flight.destination}` : "";
  return (
    when + way + (task.place === "stand" && flight.registration ? ` · ${flight.registration}` : "")
  );
}
