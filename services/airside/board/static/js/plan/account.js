// What was understood: each problem at its place, each column's meaning, each row left out.
import { count, sentence } from "../model/words.js";
import { Notice, Select, Tag } from "../ui/controls.js";
import { html } from "../ui/preact.js";
import { explain, state } from "./state.js";

const MOST_SHOWN = 200;

const placeText = ({ file, sheet, row, column, heading, part }) =>
  [
    file,
    sheet && `sheet ${sheet}`,
    row && `row ${row}`,
    column && `column ${column}${heading ? ` (${heading})` : ""}`,
    part,
  ]
    .filter(Boolean)
    .join(", ");

/** The importer's words are for the command line. */
export const onThisPage = (text) =>
  sentence(
    text
      .replace("say so in a mapping file", "choose that column's meaning below")
      .replace(/no roster: give .*/, "no roster: drop one in")
      .replace(/no work: give .*/, "no work: drop in a schedule and standards, or a list of tasks")
      .replace(/; name it one of: .*/, "; choose what it holds above")
      .replace("--timezone", "the time zone above")
      .replace(/(give|with) --date-order\S*( dmy or mdy)?/, "$1 what 03/04 means above")
      .replace(/--(station|team|date)\b/g, "the $1"),
  );

export function Account() {
  const { errors, warnings, tables, unknown_words: words } = state.reading.account;
  return html`<section aria-labelledby="account" aria-busy=${state.waiting}>
    <h2 id="account">2. What was understood</h2>
    <${Findings} found=${errors} tone="bad" role="alert" title=${`${count(errors.length, "problem")} to put right`} />
    <${Findings} found=${warnings} tone="warn" title=${`${count(warnings.length, "thing")} to check`} />
    ${words.slice(0, MOST_SHOWN).map((word) => html`<${Word} key=${word.file + word.column + word.word} ...${word} />`)}
    ${tables.map((table) => html`<${Table} key=${placeText(table)} table=${table} />`)}
  </section>`;
}

const Findings = ({ found, title, ...looks }) =>
  found.length > 0 &&
  html`<${Notice} ...${looks}>
    <strong>${title}</strong>
    <ul class="findings">
      ${found
        .slice(0, MOST_SHOWN)
        .map(
          (one) =>
            html`<li>${placeText(one) && html`<b>${placeText(one)}: </b>`}${onThisPage(one.text)}</li>`,
        )}
    </ul>
  <//>`;

function Word({ word, ...place }) {
  const table = state.reading.account.tables.find(
    ({ file, sheet }) => file === place.file && sheet === place.sheet,
  );
  const column = table?.columns.find(({ column }) => column === place.column)?.meaning;
  return html`<label class="word">
    <span>${`${placeText(place)}: “${word}” is not understood. It means`}</span>
    <input placeholder="cancelled, absent, …" onChange=${(event) => explain("words", column, word, event.target.value)} />
  </label>`;
}

function Table({ table }) {
  const { kind, columns, rows, taken, not_taken: notTaken, meanings } = table;
  const mapped = (kind ? state.mapping.columns?.[kind] : state.mapping.columns) ?? {};
  const unused = columns.filter(({ meaning }) => !meaning).length;
  const own = columns.some(({ heading }) => heading in mapped);
  const column = ({ column: letters, heading, meaning }) =>
    html`<label class=${meaning || heading in mapped ? "field" : "field unused"} key=${letters}>
      <span>${`${letters}: ${heading}`}</span>
      <${Select}
        aria-label="Meaning of ${heading} in ${table.file}"
        disabled=${!meanings.length}
        options=${[
          ["", heading in mapped ? "as it is written" : (meaning ?? "not used")],
          ["ignore", "leave it out"],
          ...meanings.toSorted().map((one) => [one, one]),
        ]}
        value=${mapped[heading] ?? ""}
        onPick=${(ours) => explain("columns", kind, heading, ours)}
      />
    </label>`;
  return html`<details open=${unused > 0 || own}>
    <summary>
      <b>${placeText(table)}</b> <span class="muted">${table.what}</span>
      <${Tag} tone=${taken ? "good" : ""}>${count(taken, "row")} taken<//>
      ${notTaken > 0 && html`<${Tag}>${notTaken} not taken<//>`}
      ${unused > 0 && html`<${Tag} tone="warn">${count(unused, "column")} not used<//>`}
    </summary>
    <div class="columns">${columns.map(column)}</div>
    <ul class="findings">
      ${rows.map((row) => html`<li>${`${placeText(row)}: ${row.fate}${row.reason ? `, ${row.reason}` : ""}`}</li>`)}
      ${notTaken > rows.length && html`<li>and ${notTaken - rows.length} more</li>`}
    </ul>
  </details>`;
}
