// Both legs of a turnaround, its time on the ground, and its tasks along that time.
import { state } from "../board/state.js";
import { stack } from "../model/lanes.js";
import { risksOf } from "../model/turnarounds.js";
import { describe, duration } from "../model/words.js";
import { Notice, Tag } from "../ui/controls.js";
import { classes, html } from "../ui/preact.js";
import { Link } from "./parts.js";

const LANE = 18; // pixels

export function Turnaround({ turnaround }) {
  const { day, now } = state;
  const { arrival, departure, arrives, ground, least } = turnaround;
  const risks = risksOf(turnaround, now);
  const leg = (id, time, flight) =>
    html`<p>
      ${flight ? html`<${Link} kind="flight" id=${id}>${id}<//>` : id}
      <b>${time === null ? "another day" : day.clock.time(time)}</b>
      <small class="muted">${flight && (flight.stand ?? flight.location)}</small>
    </p>`;
  const settled = departure.departed || departure.cancelled || departure.time < now;
  return html`<section class="turnaround" aria-label="Turnaround">
    <h3>
      ${["Turnaround", departure.registration].filter(Boolean).join(" of ")}
      ${!settled && !risks.length && html`<${Tag} tone="good" icon="check">Not at risk<//>`}
    </h3>
    <div class="legs">
      ${leg(departure.inbound, arrives, arrival)}
      <p class="muted">
        ${ground > 0 && html`<span>${duration(ground)} on the ground</span>`}
        ${least !== null && html`<small>needs ${least} min</small>`}
      </p>
      ${leg(departure.id, departure.time, departure)}
    </div>
    <${Timeline} ...${turnaround} />
    ${
      risks.length > 0 &&
      html`<${Notice} tone="warn" icon="triangle-alert">
        <strong>At risk:</strong> ${`${risks.join("; ")}.`}
      <//>`
    }
  </section>`;
}

function Timeline({ arrives, departure, tasks }) {
  if (!tasks.length) return null;
  const edges = [...tasks.flatMap(({ start, end }) => [start, end]), departure.time];
  const first = Math.min(...edges, arrives ?? Infinity);
  const share = (minutes) => `${(100 * minutes) / (Math.max(...edges) - first)}%`;
  const box = (start, end) => ({ left: share(start - first), width: share(end - start) });
  const { lanes, depth } = stack(tasks);
  return html`<div class="timeline" aria-hidden="true" style=${{ height: `${depth * LANE + 6}px` }}>
    <i style=${box(arrives ?? first, departure.time)} />
    ${tasks.map(
      (task) =>
        html`<span
          class=${classes("", { open: task.shift === null })}
          style=${{ ...box(task.start, task.end), top: `${lanes.get(task) * LANE + 4}px` }}
          title=${describe(state.day, task)}
        >
          ${task.type}
        </span>`,
    )}
  </div>`;
}
