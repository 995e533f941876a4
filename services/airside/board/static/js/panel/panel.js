// The side panel: an open form, or else the changes, the flights or the selection's details.
import { selectedItem } from "../board/selection.js";
import { state, update } from "../board/state.js";
import { Form } from "../forms/form.js";
import { Button } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { FlightDetails } from "./flight.js";
import { Flights } from "./flights.js";
import { Log } from "./log.js";
import { BreakDetails, ShiftDetails } from "./shift.js";
import { TaskDetails } from "./task.js";

const DETAILS = {
  task: TaskDetails,
  shift: ShiftDetails,
  flight: FlightDetails,
  break: BreakDetails,
};

const TABS = {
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

const tabButton = (name) =>
  html`<button
    id="tab-${name}"
    role="tab"
    aria-selected=${state.tab === name}
    tabindex=${state.tab === name ? 0 : -1}
    onClick=${() => update({ tab: name })}
  >
    ${TABS[name][0]}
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
      ? `${state.selected.id} is no longer on the timetable.`
      : "Select a task, a break, a shift or a flight.";
    return html`<p class="empty">${text}</p>`;
  }
  return html`<div class="scrolls details" tabindex="0" key=${item.id}>
    <${DETAILS[state.selected.kind]} item=${item} />
  </div>`;
}
