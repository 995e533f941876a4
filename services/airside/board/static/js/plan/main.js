// From files to a published day, with no terminal.
import { Notice } from "../ui/controls.js";
import { Desk } from "../ui/desk.js";
import { Gate } from "../ui/gate.js";
import { html } from "../ui/preact.js";
import { Account, onThisPage } from "./account.js";
import { Days, Draft } from "./draft.js";
import { Files } from "./files.js";
import { mount, start, state } from "./state.js";

function Page() {
  const { me, problem, reading, failure, planning, waiting } = state;
  if (!me || problem) return html`<${Gate} problem=${problem} />`;
  const drafted = Boolean(planning?.step.draft);
  return html`<${Desk} title="Plan a day" me=${me}>
    <${Files} />
    ${failure && !drafted && html`<${Notice} tone="bad" role="alert">${onThisPage(failure)}<//>`}
    ${waiting && !reading && html`<p class="muted">Reading the files…</p>`}
    ${reading && html`<${Account} />`} ${reading?.days.length > 0 && html`<${Days} />`}
    ${drafted && html`<${Draft} />`}
  <//>`;
}

mount(Page);
start();
// A file that is dropped beside the box would otherwise replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
