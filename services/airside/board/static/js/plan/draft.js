// Planning a day, looking the plan over, and publishing it.
import { count, sentence } from "../model/words.js";
import { keyText, pageLink } from "../net/days.js";
import { Button, Notice, Select, Tag } from "../ui/controls.js";
import { html, useEffect, useRef, useState } from "../ui/preact.js";
import { onThisPage } from "./account.js";
import { cancelPlan, plan, publish, state, update } from "./state.js";

const SECONDS = [
  ["2", "2 seconds"],
  ["10", "10 seconds"],
  ["60", "a minute"],
  ["300", "5 minutes"],
];

const STAGES = {
  waiting: "Waiting for another plan to finish",
  starting: "Starting the planner, which is slow only the first time",
  peaks: "Levelling the peaks",
  assignment: "Giving out the tasks",
  breaks: "Placing the breaks",
  equity: "Sharing the work fairly",
};

const VIEWS = { report: "The plan", demand: "Demand by skill" };

const dayText = ({ station, team, date }) => `${station} ${team} ${date}`;

export function Days() {
  const { reading, planning, waiting } = state;
  const line = (day) =>
    html`<li key=${keyText(day)}>
      <b>${dayText(day)}</b>
      <span class="muted">
        ${[count(day.flights, "flight"), count(day.tasks, "task"), count(day.shifts, "shift")].join(", ")}
      </span>
      ${day.live && html`<a href=${pageLink("./", day)}>${day.published ? "Published" : "Live now"}</a>`}
      <${Button}
        kind=${planning ? "" : "primary"}
        aria-label="Plan ${dayText(day)}"
        disabled=${waiting}
        onClick=${() => plan(day)}
      >
        ${day.live ? "Plan again" : "Plan"}
      <//>
    </li>`;
  return html`<section aria-labelledby="days">
    <h2 id="days">3. Plan</h2>
    <ul class="days">${reading.days.map(line)}</ul>
    <label class="check">
      Search for up to
      <${Select} options=${SECONDS} value=${state.seconds} onPick=${(seconds) => update({ seconds })} />
    </label>
    ${planning && !planning.step.draft && html`<${Progress} ...${planning.step} />`}
  </section>`;
}

function Progress({ stage, seconds = 0, limit, open, error }) {
  if (error) return html`<${Notice} tone="bad" role="alert">No plan. ${onThisPage(error)}<//>`;
  const begun = !["waiting", "starting"].includes(stage);
  return html`<div class="progress">
    <label>
      ${(STAGES[stage] ?? "Planning") + (begun ? `: ${count(open, "task")} open so far` : "")}
      <progress key=${begun} max=${limit} ...${begun ? { value: seconds } : {}} />
    </label>
    <${Button} onClick=${cancelPlan}>Cancel<//>
  </div>`;
}

export function Draft() {
  const { day, step } = state.planning;
  const { name, open, affected } = step.draft;
  const section = useRef();
  const [view, setView] = useState("report");
  useEffect(() => section.current.scrollIntoView({ block: "start" }), [name]);
  return html`<section aria-labelledby="draft" ref=${section}>
    <h2 id="draft">${`4. Look over ${dayText(day)}, and publish it`}</h2>
    <p class="buttons">
      <${Button} kind="primary" disabled=${state.publishing} onClick=${publish}>Publish<//>
      <label class="check">
        <input type="checkbox" checked=${state.keep} onChange=${() => update({ keep: !state.keep })} />
        Keep these files for the next day
      </label>
      <${Tag} tone=${open ? "bad" : "good"} icon=${open ? "circle-alert" : "check"}>
        ${open ? `${count(open, "task")} open` : "Every task has someone"}
      <//>
    </p>
    ${state.failure && html`<${Notice} tone="bad" role="alert">${sentence(state.failure)}<//>`}
    ${affected && html`<${Affected} people=${affected} />`}
    <p class="buttons">
      ${Object.entries(VIEWS).map(
        ([key, text]) =>
          html`<${Button} aria-pressed=${view === key} onClick=${() => setView(key)}>${text}<//>`,
      )}
    </p>
    <iframe key=${view} title=${VIEWS[view]} src="v1/drafts/${name}/${view}" />
  </section>`;
}

const Affected = ({ people }) =>
  html`<div class="affected" role="region" aria-label="Who is affected" tabindex="0">
    <p>
      <strong>${people.length ? `${count(people.length, "person is", "people are")} affected.` : "Nobody is affected."}</strong>
      ${" This day is live. What has begun, what is pinned and the day's news all stay."}
    </p>
    <dl>${people.map(({ name, changes }) => html`<dt>${name}</dt><dd>${sentence(changes.join("; "))}</dd>`)}</dl>
  </div>`;
