// The side panel: an open form, or else the changes, the flights or the selection's details.
import { selectedItem } from "../board/selection.js";
import { said, state, update } from "../board/state.js";
import { Form } from "../forms/form.js";
import { Button, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { save } from "../ui/saved.js";
import { FlightDetails } from "./flight.js";
import { Flights } from "./flights.js";
import { Log } from "./log.js";
import { BreakDetails, ShiftDetails } from "./shift.js";
import { TaskDetails } from "./task.js";
import { urgentCount, Worklist } from "./worklist.js";

const DETAILS = {
  task: TaskDetails,
  shift: ShiftDetails,
  flight: FlightDetails,
  break: BreakDetails,
};

const TABS = {
  todo: ["To do", Worklist],
  changes: ["Changes", Log],
  flights: ["Flights", Flights],
  details: ["Details", Details],
};

export function Panel() {
  const { proposal, tab } = state;
  const [, Content] = TABS[tab];
  return html`<section class="panel" aria-label="Side panel">
    ${
      proposal
        ? html`<${Form} key=${proposal.key} />`
        : html`<header>
            <div role="tablist" onKeyDown=${onTabKey}>${Object.keys(TABS).map(tabButton)}</div>
            <${Button}
              kind="quiet"
              icon="x"
              label="Close the panel"
              onClick=${() => update({ panel: false })}
            />
          </header>
          <div id="panel-body" role="tabpanel" aria-labelledby="tab-${tab}" tabindex="-1">
            <${Content} />
          </div>`
    }
  </section>`;
}

function choose(tab) {
  save("tab", tab);
  update({ tab });
}

const tabButton = (name) =>
  html`<button
    id="tab-${name}"
    role="tab"
    aria-selected=${state.tab === name}
    tabindex=${state.tab === name ? 0 : -1}
    onClick=${() => choose(name)}
  >
    ${TABS[name][0]}
    ${name === "todo" && urgentCount() > 0 && html`<${Tag} tone="bad">${urgentCount()}<//>`}
  </button>`;

function onTabKey(event) {
  const names = Object.keys(TABS);
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return;
  update({ tab: names.at((names.indexOf(state.tab) + step) % names.length) });
  document.getElementById(`tab-${state.tab}`).focus();
}

function Details() {
  const item = selectedItem();
  if (!item) {
    const text = state.selected
      ? said(`${state.selected.id} is no longer on the timetable`)
      : "Select a task, a break, a shift or a flight.";
    return html`<p class="empty">${text}</p>`;
  }
  return html`<div class="scrolls details" tabindex="0" key=${item.id}>
    <${DETAILS[state.selected.kind]} item=${item} />
  </div>`;
}
