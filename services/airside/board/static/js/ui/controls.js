// Icons, buttons and the other small parts that every page uses.
import ICONS from "../../vendor/lucide.js";
import { html } from "./preact.js";

// Drawn in place: a sprite file could not be fetched just when the connection is lost.
const shapes = (name) => ICONS[name].map(([tag, attributes]) => html`<${tag} ...${attributes} />`);

export const Icon = ({ name, label }) =>
  label
    ? html`<span class="mark" role="img" aria-label=${label} title=${label}>
        <${Icon} name=${name} />
      </span>`
    : html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">${shapes(name)}</svg>`;

/** With `label`, the button shows its icon alone. */
export const Button = ({ icon, label, kind = "", children, ...rest }) =>
  html`<button type="button" class="button ${kind}" aria-label=${label} title=${label} ...${rest}>
    ${icon && html`<${Icon} name=${icon} />`}${children && html`<span>${children}</span>`}
  </button>`;

export const Tag = ({ icon, tone = "", children }) =>
  html`<span class="tag ${tone}">${icon && html`<${Icon} name=${icon} />`}${children}</span>`;

export const Notice = ({ icon = "circle-alert", tone = "", role, children }) =>
  html`<div class="notice ${tone}" role=${role}><${Icon} name=${icon} /><div>${children}</div></div>`;

/** `options` are [value, text] pairs. */
export const Select = ({ options, value, onPick, ...rest }) =>
  html`<select value=${value} onChange=${(event) => onPick(event.target.value)} ...${rest}>
    ${options.map(([key, text]) => html`<option key=${key} value=${key}>${text}</option>`)}
  </select>`;

/** A whole page that says one thing. */
export const Splash = ({ title, children }) =>
  html`<main class="splash">
    <img src="static/favicon.svg" alt="" width="44" height="44" />
    <h1>${title}</h1>
    ${children}
  </main>`;
