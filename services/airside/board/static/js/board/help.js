import { Button, Icon } from "../ui/controls.js";
import { html } from "../ui/preact.js";

const KEYS = [
  ["← → ↑ ↓", "In the chart: go from task to task, or move what is picked up"],
  ["Space", "Pick up a task or a break"],
  ["Enter", "Put it down and see the preview. Enter again applies it"],
  ["Esc", "Cancel"],
  ["O", "Next open task"],
  ["U", "Undo your last command"],
  ["N", "Go to now"],
  ["+ −", "Zoom"],
  ["/", "Search"],
];

const SYMBOLS = [
  ["circle-alert", "Open: nobody has this task"],
  ["triangle-alert", "Forced: a dispatcher accepted a broken rule"],
  ["pin", "Pinned: repairs leave it where it is"],
  ["eye-off", "The person has not yet seen a change"],
  ["user-x", "Absent"],
  ["play", "Reported started"],
  ["check", "Reported done"],
  ["circle-stop", "Stood down: the person was let go, and the work comes later"],
  ["arrow-left-right", "Lent to another day or team, or borrowed from one"],
  ["coffee", "Break"],
  ["ellipsis", "Walk to the next task"],
];

const HELP = html`<div id="help" class="help" popover="auto" role="dialog" aria-label="Help">
  <${Button} kind="quiet" icon="x" label="Close" popovertarget="help" />
  <h2>Dragging</h2>
  <p>
    ${
      "Drag a task to another row to assign it, along its row to retime it, or up to the open " +
      "row to unassign it. Drag a break along its row. Nothing changes until you apply the preview."
    }
  </p>
  <h2>Shading</h2>
  <p>A dotted box at a task's end is shaved off. Amber past a shift's end is overtime.</p>
  <h2>Keys</h2>
  <dl>${KEYS.map(([key, text]) => html`<dt><kbd>${key}</kbd></dt><dd>${text}</dd>`)}</dl>
  <h2>Symbols</h2>
  <dl>
    ${SYMBOLS.map(([name, text]) => html`<dt><${Icon} name=${name} /></dt><dd>${text}</dd>`)}
  </dl>
</div>`;

export const Help = () => HELP;
