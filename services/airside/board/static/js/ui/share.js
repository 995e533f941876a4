// A link to hand to someone, as text and as a QR code.
import { post } from "../net/http.js";
import { html, useEffect, useState } from "./preact.js";

const QUIET = 4; // modules of white around the code

export function SharedLink({ address }) {
  const link = new URL(address, location.href).href;
  const [rows, setRows] = useState(null);
  useEffect(() => {
    setRows(null);
    post("qr", { link }).then(
      (code) => setRows(code.rows),
      () => {}, // the link itself still serves
    );
  }, [link]);
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  return html`<div class="shared">
    ${rows && html`<${Code} rows=${rows} />`}
    <input readonly aria-label="Link" value=${link} onFocus=${(event) => event.target.select()} />
    ${local && html`<small class="muted">This address works only on this computer.</small>`}
  </div>`;
}

function Code({ rows }) {
  const dark = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map((run) => `M${run.index} ${y}h${run[0].length}v1H${run.index}z`),
  );
  const size = rows.length + 2 * QUIET;
  return html`<svg role="img" aria-label="QR code" viewBox="${-QUIET} ${-QUIET} ${size} ${size}">
    <path d=${dark.join("")} />
  </svg>`;
}
