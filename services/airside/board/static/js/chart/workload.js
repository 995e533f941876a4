// Work against people on duty, over the day.
import { state } from "../board/state.js";
import { count } from "../model/words.js";
import { workload } from "../model/workload.js";
import { html, useState } from "../ui/preact.js";

/** An SVG path in minutes and people, with a corner only where the count changes. */
function steps(counts) {
  let path = "M0 0";
  counts.forEach((number, minute) => {
    if (number !== (counts[minute - 1] ?? 0)) path += `H${minute}V${-number}`;
  });
  return path;
}

function paths(day) {
  const { tasks, open, staff } = day.derive(workload);
  const covered = tasks.map((number, minute) => number - open[minute]);
  return { tasks: steps(tasks), covered: steps(covered), staff: steps(staff) };
}

export function Workload({ scene }) {
  const { day } = state;
  const [pointed, setPointed] = useState(null);
  const { start, tasks, open, staff, peak } = day.derive(workload);
  const drawn = day.derive(paths);
  const minute = pointed ?? Math.max(state.now, start);
  const at = (counts) => counts[minute - start] ?? 0;

  function point(event) {
    const left = event.currentTarget.getBoundingClientRect().left;
    setPointed(scene.start + Math.round((event.clientX - left) / scene.zoom));
  }

  return html`<div class="line workload">
    <div class="label">
      <b>Workload <small>at ${day.clock.time(minute)}</small></b>
      <span><i class="key staff" />${at(staff)} on duty</span>
      <span>
        <i class="key tasks" />${count(at(tasks), "task")}
        ${at(open) > 0 && html`<small><i class="key uncovered" />${at(open)} open</small>`}
      </span>
    </div>
    <div class="track" onPointerMove=${point} onPointerLeave=${() => setPointed(null)}>
      <svg
        role="img"
        aria-label="Tasks running against people on duty and not on a break"
        style=${scene.box(day.span)}
        viewBox="0 ${-peak * 1.1} ${tasks.length - 1} ${peak * 1.1}"
        preserveAspectRatio="none"
      >
        <path class="uncovered" d=${drawn.tasks + drawn.covered} />
        <path class="tasks" d=${drawn.covered} />
        <path class="staff" d=${drawn.staff} />
      </svg>
    </div>
  </div>`;
}
