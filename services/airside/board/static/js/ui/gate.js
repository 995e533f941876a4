// What a page shows until it has a day.
import { Splash } from "./controls.js";
import { html } from "./preact.js";
import { SignIn } from "./sign-in.js";

/** `problem` is the last reason why the day could not be loaded, if there is one. */
export function Gate({ problem }) {
  if (!problem) return html`<${Splash} title="Loading…" />`;
  if (problem.status === 401) return html`<${SignIn} />`;
  if (problem.code === "no_days") {
    return html`<${Splash} title="No timetable yet">
      <p>A day appears here as soon as it is published.</p>
      <p>
        Send one to <code>POST /v1/days</code>, or try <code>airside demo --board</code>.
      </p>
    <//>`;
  }
  return html`<${Splash} title="The day cannot be shown">
    <p role="alert">${problem.message}</p>
    <p>This page keeps trying. <a href=${location.pathname}>Choose another day</a></p>
  <//>`;
}
