// The strip of open tasks, most urgent first.
import { startDrag } from "../chart/drag.js";
import { propose } from "../forms/proposal.js";
import { isNearlyOver } from "../model/nouns.js";
import { describe, taskName, whenDue } from "../model/words.js";
import { Button, Icon } from "../ui/controls.js";
import { classes, html, useEffect, useRef } from "../ui/preact.js";
import { goTo, isSelected, refOf } from "./selection.js";
import { mayEdit, state } from "./state.js";

const URGENT = 30; // minutes
const MOST_SHOWN = 100;

export function OpenTasks() {
  const open = state.day.openTasks(state.now);
  return html`<section class="open-tasks" aria-label="Open tasks">
    <h2 class=${open.length ? "some" : "none"}>
      <${Icon} name=${open.length ? "circle-alert" : "check"} />
      ${open.length ? html`<b>${open.length}</b> open` : "Nothing open"}
    </h2>
    <ol>
      ${open.slice(0, MOST_SHOWN).map((task) => html`<${Card} key=${task.id} task=${task} />`)}
      ${open.length > MOST_SHOWN && html`<li class="muted">and ${open.length - MOST_SHOWN} later</li>`}
      ${!open.length && html`<li class="muted">Every task ahead has someone.</li>`}
    </ol>
    ${
      open.length > 0 &&
      mayEdit() &&
      html`<${Button} icon="refresh-cw" kind="shrinks" onClick=${() => propose("search")}>
      Search again
    <//>`
    }
  </section>`;
}

function Card({ task }) {
  const { day, now } = state;
  const relief = day.reliefFor(task);
  const due = relief ? `open until ${day.clock.time(relief.start)}` : whenDue(task, now);
  const looks = {
    urgent: !isNearlyOver(task, now) && task.start - now <= URGENT,
    selected: isSelected(refOf(task)),
  };
  const card = useRef();
  useEffect(() => {
    if (looks.selected) card.current.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [looks.selected]);
  return html`<li ref=${card}>
    <button
      class=${classes("card", looks)}
      title=${describe(day, task)}
      data-open=${task.id}
      onClick=${() => goTo(refOf(task))}
      onPointerDown=${(event) => startDrag(event, task)}
    >
      <b>${taskName(task)} ${task.pinned && html`<${Icon} name="pin" label="Kept open" />`}</b>
      <span>${day.clock.time(task.start)} · ${task.location} · <em>${due}</em></span>
    </button>
  </li>`;
}
