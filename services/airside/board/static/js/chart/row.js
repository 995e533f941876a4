// One shift: its name and marks, its hours, and its tasks, breaks and walks.
import { isSelected, select } from "../board/selection.js";
import { state } from "../board/state.js";
import { overtimeOf, shavedEnds } from "../model/costs.js";
import { stack } from "../model/lanes.js";
import { overlap, placedBreaks } from "../model/nouns.js";
import { walkBetween } from "../model/walks.js";
import { shiftName, waiverText } from "../model/words.js";
import { Icon } from "../ui/controls.js";
import { classes, html } from "../ui/preact.js";
import { Bar, Ghost } from "./bars.js";
import { ROW } from "./scale.js";

const INSET = 4; // pixels above and below a bar

export function Row({ shift, top, scene }) {
  const { day, move } = state;
  const items = day.agenda(shift);
  const { lanes, depth } = stack(items);
  const height = (ROW - 2 * INSET) / depth;
  const place = (item) =>
    depth > 1 && items.some((other) => other !== item && overlap(item, other))
      ? { top: `${INSET + lanes.get(item) * height}px`, height: `${height - 1}px` }
      : null;
  const overtime = overtimeOf(day, shift);
  const shaved = day.row(shift.id).flatMap((task) => shavedEnds(day, task, state.terms));
  const mark = (kind, span, text) =>
    html`<i class=${kind} style=${scene.box(span)} title="${span.end - span.start} min ${text}" />`;
  return html`<div
    class=${classes("row", { target: move?.shift === shift.id, absent: shift.rostered })}
    style="top:${top}px"
    data-shift=${shift.id}
  >
    <div class="off-duty before" style="width:${scene.x(shift.start)}px" />
    <div class="off-duty after" style="left:${scene.x(shift.end)}px" />
    ${overtime && mark("overtime", overtime, "of overtime")}
    ${shaved.map((span) => mark("shaved", span, "shaved off"))}
    ${walks(day, shift).map(
      (walk) => html`<i class="walk" style=${scene.box(walk)} title=${walk.text} />`,
    )}
    ${items.map(
      (item) => html`<${Bar} key=${item.id} item=${item} scene=${scene} place=${place(item)} />`,
    )}
    ${scene.ghosts.arriving
      .get(shift.id)
      ?.map((item) => html`<${Ghost} item=${item} scene=${scene} />`)}
  </div>`;
}

export function Name({ shift, top }) {
  const { day, now, move } = state;
  const forced = shift.waived.map((waiver) => waiverText(day, waiver)).join(". ");
  const lacking = move?.item.skills?.filter((skill) => !shift.skills.includes(skill)) ?? [];
  const looks = {
    selected: isSelected({ kind: "shift", id: shift.id }) || move?.shift === shift.id,
    absent: shift.absent,
    unfit: lacking.length,
  };
  return html`<button
    class=${classes("label name", looks)}
    style="top:${top}px"
    data-shift=${shift.id}
    tabindex="-1"
    onClick=${() => select({ kind: "shift", id: shift.id })}
  >
    <b>${shiftName(shift)}</b>
    <span class="marks">
      ${shift.absent && html`<${Icon} name="user-x" label="Absent" />`}
      ${
        shift.borrowed_from &&
        html`<${Icon} name="arrow-left-right" label="Borrowed from ${shift.borrowed_from.team}" />`
      }
      ${forced && html`<${Icon} name="triangle-alert" label="Forced: ${forced}" />`}
      ${day.isUnseen(shift, now) && html`<${Icon} name="eye-off" label="Change not seen" />`}
    </span>
    <span class="sub" title=${shift.skills.join(", ")}>
      ${
        lacking.length
          ? `lacks ${lacking.join(", ")}`
          : [day.clock.span(shift), shift.skills.join(" ")].filter(Boolean).join(" · ")
      }
    </span>
  </button>`;
}

function walks(day, shift) {
  const row = day.row(shift.id);
  return row.slice(1).flatMap((task, index) => {
    const before = row[index];
    const minutes = day.walk(before.location, task.location);
    const walk = walkBetween(before, task, minutes, placedBreaks(shift));
    const text = `${minutes} min walk from ${before.location} to ${task.location}`;
    return walk ? { ...walk, text } : [];
  });
}
