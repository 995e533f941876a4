import { order, reportFailure } from "../board/commands.js";
import { mayEdit, state } from "../board/state.js";
import { shiftText } from "../forms/fields.js";
import { overtimeOf } from "../model/costs.js";
import { personOf } from "../model/nouns.js";
import { breakName, duration, shiftName } from "../model/words.js";
import { link, pageLink } from "../net/days.js";
import { dayPath, post } from "../net/http.js";
import { Button, Notice, Tag } from "../ui/controls.js";
import { html, useState } from "../ui/preact.js";
import { SharedLink } from "../ui/share.js";
import { Actions, Agenda, Facts, opens, OtherDay, shiftLink, Waivers } from "./parts.js";

export function ShiftDetails({ item: shift }) {
  const { day, now } = state;
  const texts = { shift: shiftText(shift.id) };
  const overtime = overtimeOf(day, shift);
  const whose = { day: day.key.station, person: personOf(day.key, shift) };
  const calendar = dayPath(day.key, "/export", {
    format: "ics",
    person: shift.employee ?? shift.id,
  });
  const unplaced = shift.breaks.filter((break_) => break_.start === null);
  const facts = {
    Hours: `${day.clock.span(shift)} · ${duration(shift.end - shift.start)}`,
    Shift: shift.id !== shiftName(shift) && shift.id,
    Employee: shift.name && shift.employee,
    Overtime:
      overtime &&
      `${duration(overtime.end - overtime.start)} past ${day.clock.time(overtime.start)}`,
    Calls: day.calls.has(shift.id) && String(day.calls.get(shift.id)),
    "Borrowed from": shift.borrowed_from && html`<${OtherDay} ...${shift.borrowed_from} />`,
    Crew: shift.crew,
    Skills: shift.skills.join(", "),
    Pages: html`<a href=${link("shift", whose)} target="_blank">Phone</a>${" · "}
      <a href=${pageLink("print", day.key, { shift: shift.id })} target="_blank">Print</a>${" · "}
      <a href="v1/${calendar}" download>Calendar</a>`,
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
      shift.absent
        ? html`<${Actions}>${opens("Back on duty", "back", {}, texts)}<//>`
        : html`<${Actions}>
            ${opens("Change hours", "hours", {}, texts)} ${opens("Absent", "absence", {}, texts)}
          <//>`
    }
    ${mayEdit() && html`<${PersonalLink} whose=${whose} />`}
    <h3>Tasks and breaks</h3>
    <${Agenda} items=${[...day.agenda(shift), ...unplaced]} aside=${(task) => task.location} />
  `;
}

/** Where the server asks for tokens, each link has a personal one of its own. */
function PersonalLink({ whose }) {
  const [address, setAddress] = useState(null);

  async function make() {
    const { name, scope = [] } = state.me;
    const here = scope.filter((part) => part.split("/")[0] === whose.day);
    const grant = { role: "staff", name: whose.person, scope: here.length ? here : [whose.day] };
    const token = name && (await post("tokens", grant));
    setAddress(link("shift", whose) + (token ? `#token=${token.secret}` : ""));
  }

  if (address) return html`<${SharedLink} address=${address} />`;
  return html`<${Button} icon="qr-code" onClick=${() => make().catch(reportFailure)}>
    Personal link
  <//>`;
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
    <h2>
      ${breakName(break_)} <${Tag}>${break_.optional ? "Optional" : "Mandatory"}<//>
      ${break_.pinned && html`<${Tag} tone="warn" icon="pin">Forced here: repairs leave it<//>`}
    </h2>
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
