// The demo's pause and speed controls.
import { get, post } from "../net/http.js";
import { Button, Select } from "../ui/controls.js";
import { html, useEffect } from "../ui/preact.js";
import { mayEdit, state, update } from "./state.js";
import { tell } from "./toast.js";

const SPEEDS = [1, 10, 30, 60, 120, 300, 600];
const REFRESH_MS = 2_000;

let settings = 0; // counts the controls' requests, so that an older reading cannot overwrite one

async function refresh() {
  const before = settings;
  const player = state.link !== "lost" && (await get("player").catch(() => null));
  if (player && before === settings) update({ player });
}

async function set(changes) {
  settings++;
  update({ player: { ...state.player, ...changes } });
  try {
    update({ player: await post("player", changes) });
  } catch (problem) {
    tell(problem.message, { bad: true });
  }
  settings++;
}

export function Player() {
  useEffect(() => {
    refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    return () => clearInterval(timer);
  }, []);

  if (!state.player) return null;
  const { paused, speed, played, total } = state.player;
  const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
  return html`<div class="player" role="group" aria-label="Demo">
    <${Button}
      kind="quiet"
      icon=${paused ? "play" : "pause"}
      label=${paused ? "Play the demo" : "Pause the demo"}
      disabled=${!mayEdit()}
      onClick=${() => set({ paused: !paused })}
    />
    <${Select}
      aria-label="Speed of the demo"
      disabled=${!mayEdit()}
      options=${speeds.map((times) => [times, `${times}×`])}
      value=${speed}
      onPick=${(times) => set({ speed: Number(times) })}
    />
    <label>
      ${`Demo: ${played} of ${total} events`}
      <progress value=${played} max=${total} />
    </label>
  </div>`;
}
