// A task or a break as a bar.
import { isSelected, refOf, select } from "../board/selection.js";
import { state } from "../board/state.js";
import { isStoodDown } from "../model/costs.js";
import { isBreak } from "../model/nouns.js";
import { describe } from "../model/words.js";
import { Icon } from "../ui/controls.js";
import { classes, html } from "../ui/preact.js";
import { startDrag } from "./drag.js";

const HUES = 6;
const NARROW = 34; // pixels below which a bar has no room for words

const hues = new Map();

/** A type keeps its hue for as long as the page is open. The commonest get theirs first. */
function assignHues(day) {
  const types = [...Map.groupBy(day.tasks.values(), (task) => task.type)];
  for (const [type] of types.sort((a, b) => b[1].length - a[1].length)) {
    if (!hues.has(type)) hues.set(type, hues.size % HUES);
  }
  return hues;
}

/** `place` is the top and height of a bar that shares its row with another. */
export function Bar({ item, scene, place }) {
  const { day, now } = state;
  const ref = refOf(item);
  const forced = day.waiversOn(item).length > 0;
  const stoodDown = !isBreak(item) && isStoodDown(day, item, state.terms);
  const looks = {
    open: item.shift === null,
    past: item.end <= now,
    forced,
    loan: item.lent_to,
    "stood-down": stoodDown,
    slim: place,
    narrow: (item.end - item.start) * scene.zoom < NARROW,
    selected: isSelected(ref),
    leaving: scene.ghosts.leaving.has(item),
    match: !isBreak(item) && scene.matches?.(item),
    fresh: state.fresh.has(item.id),
  };
  const text = describe(day, item) + (stoodDown ? ", stood down" : "");
  return html`<button
    class=${classes(`bar ${ref.kind}`, looks)}
    style=${{ ...scene.box(item), ...place }}
    data-id=${item.id}
    data-hue=${isBreak(item) ? null : day.derive(assignHues).get(item.type)}
    tabindex="-1"
    title=${text}
    aria-label=${text}
    onPointerDown=${(event) => startDrag(event, item)}
    onClick=${() => {
      select(ref);
      document.getElementById("chart").focus({ preventScroll: true });
    }}
  >
    ${face(item, forced, stoodDown)}
  </button>`;
}

function face(item, forced, stoodDown) {
  if (isBreak(item)) {
    return html`<b><${Icon} name="coffee" />${item.pinned && html`<${Icon} name="pin" />`}</b>`;
  }
  const icons = [
    forced && "triangle-alert",
    item.shift === null && "circle-alert",
    stoodDown && "circle-stop",
    item.lent_to ? "arrow-left-right" : item.pinned && !forced && "pin",
    item.reported && (item.reported === "done" ? "check" : "play"),
  ];
  return html`
    <b>
      ${icons.filter(Boolean).map((name) => html`<${Icon} name=${name} />`)}
      <span>${item.lent_to?.team ?? item.flight ?? item.id}</span>
    </b>
    <span>${`${item.location} ${item.type}`}</span>
  `;
}

/** Where the move or the preview would put a task or a break. */
export const Ghost = ({ item, scene, place }) =>
  html`<div
    class="bar ghost ${refOf(item).kind}"
    style=${{ ...scene.box(item), ...place }}
    data-ghost=${item.id}
  >
    ${face(item, false)}
  </div>`;
