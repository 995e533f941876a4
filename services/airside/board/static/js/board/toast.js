// One short message at a time, at the foot of the board.
import { Button, Icon } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { state, update } from "./state.js";

const SHOWN_MS = 8_000;

let timer = null;
const dismiss = () => update({ toast: null });

/** `undo` is offered as a button. Bad news stays until it is dismissed. */
export function tell(text, { bad = false, undo = null } = {}) {
  clearTimeout(timer);
  if (!bad) timer = setTimeout(dismiss, SHOWN_MS);
  update({ toast: { text, bad, undo } });
}

export function Toast() {
  const { toast } = state;
  return html`<div class="toasts" role="status">
    ${
      toast &&
      html`<div class="toast">
      <${Icon} name=${toast.bad ? "circle-alert" : "check"} />
      <p>${toast.text}</p>
      ${toast.undo && html`<${Button} icon="undo-2" onClick=${toast.undo}>Undo<//>`}
      <${Button} kind="quiet" icon="x" label="Dismiss" onClick=${dismiss} />
    </div>`
    }
  </div>`;
}
