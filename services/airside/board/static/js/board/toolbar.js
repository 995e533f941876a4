// Search, filters and zoom.
import { canZoom, zoomBy } from "../chart/scale.js";
import { skillsOf, VIEWS } from "../model/filter.js";
import { Button, Icon, Select } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { search } from "./selection.js";
import { setFilter, state, update } from "./state.js";

export function Toolbar() {
  const { day, filter, following, panel } = state;
  const skills = day.derive(skillsOf).map((skill) => [skill, skill]);
  const zoom = (steps, icon, label) =>
    html`<${Button}
      kind="quiet"
      icon=${icon}
      label=${label}
      disabled=${!canZoom(steps)}
      onClick=${() => zoomBy(steps)}
    />`;
  return html`<div class="toolbar">
    <label class="search">
      <${Icon} name="search" />
      <input
        id="search"
        type="search"
        aria-label="Search"
        placeholder="Name, flight, gate, tail"
        autocomplete="off"
        value=${filter.query}
        onInput=${(event) => search(event.target.value)}
      />
    </label>
    <${Select}
      aria-label="Shifts to show"
      options=${Object.entries(VIEWS).map(([name, [text]]) => [name, text])}
      value=${filter.view}
      onPick=${(view) => setFilter({ view })}
    />
    ${
      skills.length > 0 &&
      html`<${Select}
      aria-label="Skill"
      options=${[["", "Any skill"], ...skills]}
      value=${filter.skill}
      onPick=${(skill) => setFilter({ skill })}
    />`
    }
    ${
      filter.only &&
      html`<${Button} icon="x" aria-pressed="true" onClick=${() => setFilter({})}>
      Shifts affected
    <//>`
    }
    <${Count} view="unseen" icon="eye-off" text="not seen" />
    <${Count} view="forced" icon="triangle-alert" text="forced" />
    <div class="actions">
      ${zoom(-1, "zoom-out", "Zoom out")} ${zoom(1, "zoom-in", "Zoom in")}
      <${Button}
        icon="crosshair"
        title="Keep the now line in view"
        aria-pressed=${following}
        onClick=${() => update({ following: !following })}
      >
        Now
      <//>
      <${Button}
        kind="quiet"
        icon="panel-right"
        label="Side panel"
        aria-expanded=${panel}
        onClick=${() => update({ panel: !panel, proposal: null, preview: null })}
      />
    </div>
  </div>`;
}

/** How many shifts a view holds, as a button that switches to it. */
function Count({ view, icon, text }) {
  const { day, filter, now } = state;
  const number = day.shiftsInOrder.filter((shift) => VIEWS[view][1](day, shift, now)).length;
  const active = filter.view === view;
  if (!number && !active) return null;
  return html`<${Button}
    kind="quiet count ${view}"
    icon=${icon}
    aria-pressed=${active}
    onClick=${() => setFilter({ view: active ? "ahead" : view })}
  >
    ${`${number} ${text}`}
  <//>`;
}
