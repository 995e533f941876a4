import { Chart } from "../chart/chart.js";
import { MoveHint } from "../chart/move-hint.js";
import { Panel } from "../panel/panel.js";
import { Gate } from "../ui/gate.js";
import { html } from "../ui/preact.js";
import { Banners } from "./banners.js";
import { DaySummary } from "./day-summary.js";
import { Header } from "./header.js";
import { Help } from "./help.js";
import { goLive } from "./live.js";
import { OpenTasks } from "./open-tasks.js";
import { ignoreRepeats, onShortcut } from "./shortcuts.js";
import { mount, state } from "./state.js";
import { Toast } from "./toast.js";
import { Toolbar } from "./toolbar.js";

function Board() {
  if (!state.day) return html`<${Gate} problem=${state.problem} me=${state.me} />`;
  return html`<div class="board" data-version=${state.day.version} data-link=${state.link}>
    <${Header} />
    <main>
      <${Banners} />
      <div class="workspace">
        <div class="stage"><${OpenTasks} /><${Toolbar} /><${Chart} /><${DaySummary} /><${Toast} /></div>
        ${state.panel && html`<${Panel} />`}
      </div>
      <${MoveHint} />
      <${Help} />
    </main>
  </div>`;
}

mount(Board);
goLive();
addEventListener("keydown", onShortcut);
for (const type of ["keydown", "click"]) addEventListener(type, ignoreRepeats, { capture: true });
