import { Notice } from "./controls.js";
import { html } from "./preact.js";

const CAUSES = {
  lost: "The connection is lost. Reconnecting…",
  away: "Catching up…",
  behind: "The server is catching up with the change stream.",
};

/** Says so when what the page shows may be out of date. */
export const Staleness = ({ link, asOf }) =>
  link in CAUSES &&
  html`<${Notice} tone="bad banner" icon="wifi-off" role="alert">
    <strong>Stale.</strong> ${`This is how things stood at ${asOf}. ${CAUSES[link]}`}
  <//>`;
