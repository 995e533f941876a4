// Time across the chart. Ticks follow the station's wall clock, so a day may have 23 or 25 hours.
import { state } from "../board/state.js";
import { count } from "../model/words.js";
import { html, useMemo } from "../ui/preact.js";

const TICK_ROOM = 64; // pixels
const NOW_ROOM = 48; // pixels either side of the now line's own label

function ticks({ start, end }, step) {
  const found = [];
  for (let minute = start; minute < end; minute += 15) {
    if (state.day.clock.wall(minute) % step === 0) found.push(minute);
  }
  return found;
}

const sameFor = (scene) => [state.day, scene.start, scene.end, scene.zoom];

export function Axis({ scene, shown }) {
  const { clock, shifts } = state.day;
  const marks = useMemo(() => {
    const step = [15, 30, 60].find((minutes) => minutes * scene.zoom >= TICK_ROOM * 1.2) ?? 120;
    const clearOfNow = (minute) => Math.abs(minute - state.now) * scene.zoom > NOW_ROOM;
    return ticks(scene, step)
      .filter(clearOfNow)
      .map((minute) => {
        const wall = clock.wall(minute);
        return html`<span class=${wall % 60 ? "tick" : "tick hour"} style="left:${scene.x(minute)}px">
        ${wall % 1440 ? clock.time(minute) : clock.date(minute)}
      </span>`;
      });
  }, [...sameFor(scene), state.now]);
  const all = count(shifts.size, "shift");
  return html`<div class="line axis">
    <div class="label">${shown < shifts.size ? `${shown.toLocaleString("en")} of ${all}` : all}</div>
    <div class="track">${marks}</div>
  </div>`;
}

export const HourLines = ({ scene }) =>
  useMemo(
    () =>
      html`<div class="hours">
        ${ticks(scene, 60).map((minute) => html`<i style="left:${scene.x(minute)}px" />`)}
      </div>`,
    sameFor(scene),
  );

export const NowLine = ({ scene, labelled }) =>
  state.now >= scene.start &&
  state.now <= scene.end &&
  html`<div class="now" style=${{ "--x": `${scene.x(state.now)}px` }}>
    ${labelled && html`<span>${state.day.clock.digits(state.now)}</span>`}
  </div>`;
