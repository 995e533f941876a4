// Preact, with htm in place of JSX.
import htm from "../../vendor/htm.js";
import { h } from "../../vendor/preact.js";

export { render } from "../../vendor/preact.js";
export * from "../../vendor/preact-hooks.js";

export const html = htm.bind(h);

/** classes("bar", {open: true, past: false}) is "bar open". */
export const classes = (always, optional) =>
  [always, ...Object.keys(optional).filter((name) => optional[name])].join(" ");
