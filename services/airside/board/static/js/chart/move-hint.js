// Says what putting down the picked-up task or break would do.
import { said, state } from "../board/state.js";
import { holderName, itemName } from "../model/words.js";
import { Costs } from "../panel/explanation.js";
import { html } from "../ui/preact.js";
import { landing, meaning } from "./move.js";

const [WIDTH, HEIGHT] = [320, 130]; // pixels to keep clear of the window's edges

export function MoveHint() {
  const { move } = state;
  const place = move?.pointer && {
    left: `${Math.min(move.pointer.x + 18, innerWidth - WIDTH)}px`,
    top: `${move.pointer.y + (move.pointer.y > innerHeight - HEIGHT ? -HEIGHT : 28)}px`,
  };
  return html`<div aria-live="polite">
    ${
      move &&
      html`<div class=${place ? "move-hint" : "move-hint docked"} style=${place}>
      <b>${itemName(move.item)}${meaning(move) && ` → ${destination(move)}`}</b>
      ${meaning(move) && html`<${Verdict} preview=${state.preview} />`}
      ${!move.pointer && html`<small>Arrows move it, Enter puts it down, Esc cancels.</small>`}
    </div>`
    }
  </div>`;
}

function destination(move) {
  const { day } = state;
  return move.minutes ? day.clock.span(landing(move)) : holderName(day, move.shift);
}

function Verdict({ preview }) {
  if (preview?.change) return html`<${Costs} change=${preview.change} before=${state.day} />`;
  const trouble = preview?.refusal?.reason ?? preview?.failure;
  return html`<p class=${trouble ? "refused" : "muted"}>${said(trouble ?? "Trying…")}</p>`;
}
