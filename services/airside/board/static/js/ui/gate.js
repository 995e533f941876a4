// What a page shows until it has a day.
import { Splash } from "./controls.js";
import { html } from "./preact.js";
import { SignIn, SignOut } from "./sign-in.js";

/** `problem` is the last reason why the day could not be loaded, if there is one. */
export function Gate({ problem, me }) {
  if (!problem) return html`<${Splash} title="Loading…" />`;
  if (problem.barsEntry) return html`<${SignIn} problem=${problem} />`;
  if (problem.code === "no_days") {
    return html`<${Splash} title="No timetable yet">
      <p>A day appears here as soon as it is published.</p>
      ${
        me?.role === "dispatcher" &&
        html`<p class="buttons">
          <a class="button primary" href="plan">Plan a day from your files</a>
          <a class="button" href="plan?example=gates">Try the example</a>
        </p>`
      }
      <${SignOut} me=${me} />
    <//>`;
  }
  return html`<${Splash} title="The day cannot be shown">
    <p role="alert">${problem.message}</p>
    <p>This page keeps trying. <a href=${location.pathname}>Choose another day</a></p>
    <${SignOut} me=${me} />
  <//>`;
}
