import { order } from "../board/commands.js";
import { said, state } from "../board/state.js";
import { isStoodDown, shavedEnds } from "../model/costs.js";
import { pieceOf } from "../model/nouns.js";
import { duration, holderName, taskName, whenDue } from "../model/words.js";
import { Button, Notice, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { Candidates } from "./candidates.js";
import { Actions, Facts, Link, OtherDay, opens, shiftLink, Waivers } from "./parts.js";
import { Remedies } from "./remedies.js";

export function TaskDetails({ item: task }) {
  const { day, now } = state;
  const [open, ahead] = [task.shift === null, task.end > now];
  const next = day.nextPiece(task);
  const relief = open && day.reliefFor(task);
  // Advice is for the task as it stands, so a change to it starts the advice afresh.
  const standing = JSON.stringify([task.shift, task.start, task.end, task.location]);
  const work = day.work.get(pieceOf(task).work);
  const differs = work && (work.start !== task.start || work.end !== task.end);
  const shaved = shavedEnds(day, task, state.terms).reduce((sum, it) => sum + it.end - it.start, 0);
  const facts = {
    When: `${day.clock.span(task)} · ${whenDue(task, now)}`,
    Length: duration(task.end - task.start),
    Wanted: differs && day.clock.span(work),
    Shaved: shaved > 0 && `${shaved} min, within the grace`,
    Where: task.place === "stand" ? `Stand ${task.location}` : task.location,
    "Lent to": task.lent_to && html`<${OtherDay} ...${task.lent_to} />`,
    Who: !open && shiftLink(task.shift),
    Planned: task.planned && holderName(day, task.planned),
    Flight: task.flight && html`<${Link} kind="flight" id=${task.flight}>${task.flight}<//>`,
    Then: next && html`<${Link} kind="task" id=${next.id}>${taskName(next)}<//>`,
    Skills: task.skills.join(", "),
    Weight: task.weight !== 1 && String(task.weight),
  };
  return html`
    <h2>
      ${taskName(task)} ${open && html`<${Tag} tone="bad" icon="circle-alert">Open<//>`}
      ${task.pinned && html`<${Tag} icon="pin">Pinned<//>`}
      ${isStoodDown(day, task, state.terms) && html`<${Tag} icon="circle-stop">Stood down<//>`}
      ${task.reported && html`<${Tag} tone="good" icon="check">Reported ${task.reported}<//>`}
    </h2>
    <${Facts} facts=${facts} />
    <${Waivers} waivers=${day.waiversOn(task)} />
    ${
      relief &&
      html`<${Notice} tone="good" icon="check">
      ${`${holderName(day, relief.shift)} takes over at ${day.clock.time(relief.start)}.`}
    <//>`
    }
    ${open && ahead && html`<${WhyOpen} task=${task} />`}
    ${(ahead || task.reported === "started") && !task.lent_to && html`<${TaskActions} task=${task} />`}
    ${open && ahead && html`<${Remedies} key=${standing} task=${task} />`}
    ${
      task.lent_to &&
      task.start >= now &&
      html`<${Actions}>
        <${Button} onClick=${() => order({ type: "unpin", task: task.id })}>Call them back<//>
      <//>`
    }
    ${ahead && !task.lent_to && html`<${Candidates} key="who ${standing}" task=${task} />`}
  `;
}

/** The latest reason that a search gave. */
function WhyOpen({ task }) {
  const reasons = state.log.flatMap((change) => change.explanation?.open ?? []);
  const latest = reasons.find(
    ({ task: id, reason }) =>
      id === task.id && reason !== "unsearched" && (reason === "pinned") === Boolean(task.pinned),
  );
  return latest && html`<${Notice}>${said(latest.text.split(" stays open: ").at(-1))}<//>`;
}

function TaskActions({ task }) {
  const subject = { task };
  const [held, begun] = [task.shift !== null, task.start < state.now];
  const pinning = task.pinned ? "unpin" : "pin";
  return html`<${Actions}>
    ${opens("Assign", "assign", subject)} ${held && opens("Unassign", "unassign", subject)}
    ${!begun && opens("Swap", "swap", subject)}
    <${Button}
      icon=${task.pinned ? "pin-off" : "pin"}
      onClick=${() => order({ type: pinning, task: task.id })}
    >
      ${task.pinned ? "Unpin" : "Pin"}
    <//>
    ${!(held && begun) && opens("Retime", "retime", subject)}
    ${opens("Shorten", "shorten", subject)} ${opens("Split", "split", subject)}
    ${held && !task.reported && opens("Started", "started", subject)}
    ${held && (begun || task.reported) && opens("Done", "done", subject)}
    ${opens("Cancel task", "unwanted", subject)}
  <//>`;
}
