// A change set in words, for the log and for previews.
import { goTo } from "../board/selection.js";
import { said, state } from "../board/state.js";
import { minuteOf } from "../model/clock.js";
import { readTask } from "../model/nouns.js";
import { count, holderName } from "../model/words.js";
import { Icon, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";

/** What a previewed change would cost. `before` is the day that it starts from. */
export function Costs({ change, before }) {
  const { switches } = change;
  const after = (change.tasks ?? []).map(readTask);
  const ids = [...after.map(({ id }) => id), ...(change.removed ?? [])];
  const open = (tasks) =>
    tasks.filter((task) => task?.shift === null && task.end > minuteOf(change.now)).length;
  const more = open(after) - open(ids.map((id) => before.tasks.get(id)));
  const waivers = (shift) => shift?.waived?.length ?? 0;
  const forces = change.shifts?.some((s) => waivers(s) > waivers(before.shifts.get(s.id)));
  return html`<p class="tags">
    <${Tag}>${switches ? count(switches, "switch", "switches") : "No switches"}<//>
    ${change.calls && html`<${Tag} icon="phone">${count(change.calls.length, "call")}<//>`}
    ${more > 0 && html`<${Tag} tone="bad" icon="circle-alert">${more} more open<//>`}
    ${more < 0 && html`<${Tag} tone="good" icon="check">${-more} fewer open<//>`}
    ${forces && html`<${Tag} tone="warn" icon="triangle-alert">Breaks a rule<//>`}
  </p>`;
}

/** With `linked`, a line leads to its task. Tasks that were open already are left out. */
export function Explanation({ change, linked }) {
  const { day } = state;
  const { switched = [], covered = [], open = [], carried = [] } = change.explanation ?? {};
  const { shaved = [], overtime = [], stood_down = [], loans = [] } = change.explanation ?? {};
  const touched = new Set(change.tasks?.map((task) => task.id));
  const line = (icon, { task, text }) =>
    html`<li class=${icon}>
      <${Icon} name=${icon} />
      ${
        linked && day.tasks.has(task)
          ? html`<button onClick=${() => goTo({ kind: "task", id: task })}>${said(text)}</button>`
          : html`<span>${said(text)}</span>`
      }
    </li>`;
  const breakMoved = ({ id, start }) =>
    start &&
    day.breaks.has(id) &&
    line("coffee", {
      text: `The break of ${holderName(day, day.breaks.get(id).shift)} is at ${day.clock.time(minuteOf(start))}`,
    });
  return html`<ul class="explanation">
    ${(change.warnings ?? []).map((text) => line("triangle-alert", { text }))}
    ${carried.map(({ flight, inbound, time }) =>
      line("clock", {
        text: `${flight} now leaves at ${day.clock.time(minuteOf(time))}, because of ${inbound}`,
      }),
    )}
    ${switched.map((entry) => line(entry.to ? "arrow-right" : "minus", entry))}
    ${covered.map((entry) => line("check", entry))}
    ${open.filter(({ task }) => touched.has(task)).map((entry) => line("circle-alert", entry))}
    ${loans.map(({ text }) => line("arrow-left-right", { text }))}
    ${stood_down.map((entry) => line("circle-stop", entry))}
    ${[...shaved, ...overtime].map((entry) => line("clock", entry))}
    ${(change.breaks ?? []).map(breakMoved)}
    ${(change.calls ?? []).map(({ item, text }) => line("phone", { task: item, text: `Tell now: ${text}` }))}
  </ul>`;
}

export function shiftsAffected(change, day) {
  const ids = [
    ...(change.tasks ?? []).flatMap((task) => [task.shift, day.tasks.get(task.id)?.shift]),
    ...(change.removed ?? []).map((id) => day.tasks.get(id)?.shift),
    ...(change.explanation?.switched ?? []).map((entry) => entry.from),
    ...(change.breaks ?? []).map(({ id }) => day.breaks.get(id)?.shift),
    ...(change.shifts ?? []).map(({ id }) => id),
  ];
  return new Set(ids.filter(Boolean));
}
