import { order } from "../board/commands.js";
import { mayEdit, state } from "../board/state.js";
import { breakName, duration, shiftName } from "../model/words.js";
import { pageLink } from "../net/days.js";
import { Button, Notice, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { Actions, Agenda, Facts, opens, shiftLink, Waivers } from "./parts.js";

export function ShiftDetails({ item: shift }) {
  const { day, now } = state;
  const texts = { shift: shift.id };
  const unplaced = shift.breaks.filter((break_) => break_.start === null);
  const facts = {
    Hours: `${day.clock.span(shift)} · ${duration(shift.end - shift.start)}`,
    Shift: shift.id !== shiftName(shift) && shift.id,
    Employee: shift.name && shift.employee,
    Skills: shift.skills.join(", "),
    Pages: html`<a href=${pageLink("shift", day.key, texts)} target="_blank">Phone</a>${" · "}
      <a href=${pageLink("print", day.key, texts)} target="_blank">Print</a>`,
  };
  const told = () => order({ type: "acknowledge", shift: shift.id });
  return html`
    <h2>${shiftName(shift)} ${shift.absent && html`<${Tag} tone="bad" icon="user-x">Absent<//>`}</h2>
    <${Facts} facts=${facts} />
    ${
      day.isUnseen(shift, now) &&
      html`<${Notice} icon="eye-off">
      <p>They have not seen the latest change.</p>
      ${mayEdit() && html`<${Button} kind="link" onClick=${told}>I have told them<//>`}
    <//>`
    }
    <${Waivers} waivers=${shift.waived} />
    ${
      !shift.absent &&
      html`<${Actions}>
      ${opens("Change hours", "hours", {}, texts)} ${opens("Absent", "absence", {}, texts)}
    <//>`
    }
    <h3>Tasks and breaks</h3>
    <${Agenda} items=${[...day.agenda(shift), ...unplaced]} aside=${(task) => task.location} />
  `;
}

export function BreakDetails({ item: break_ }) {
  const { day, now } = state;
  const placed = break_.start !== null;
  const facts = {
    When: `${placed ? day.clock.span(break_) : "Not placed"} · ${duration(break_.minutes)}`,
    Window: day.clock.span({ start: break_.earliest, end: break_.latest }),
    Who: shiftLink(break_.shift),
  };
  return html`
    <h2>${breakName(break_)} <${Tag}>${break_.optional ? "Optional" : "Mandatory"}<//></h2>
    <${Facts} facts=${facts} />
    ${
      (!placed || break_.start >= now) &&
      html`<${Actions}>
      ${opens(placed ? "Move" : "Place", "break", { break_ })}
      ${placed && opens("Take away", "noBreak", { break_ })}
    <//>`
    }
  `;
}
