// The files, and what the import must be told about them.
import { Button, Icon, Select, Tag } from "../ui/controls.js";
import { classes, html, useState } from "../ui/preact.js";
import {
  addFiles,
  base64Of,
  change,
  changeFile,
  forgetKept,
  keptName,
  state,
  useExample,
  useKept,
} from "./state.js";

const MOST_EDITED = 2 ** 20; // characters of base64

export function Files() {
  const { files, kept } = state;
  return html`<section aria-labelledby="files">
    <h2 id="files">1. Files</h2>
    <${Drop} />
    ${
      !files.length &&
      html`<p class="buttons">
          <span class="muted">No files to hand?</span>
          <${Button} onClick=${() => useExample("gates")}>Try the example<//>
          <${Button} onClick=${() => useExample("ramp")}>Try a ramp with turnarounds<//>
        </p>
        ${kept.map(
          (set) =>
            html`<p class="buttons" key=${keptName(set)}>
              <${Button} onClick=${() => useKept(set)}>${`Use the files kept for ${keptName(set)}`}<//>
              <${Button} kind="quiet" icon="x" label="Forget ${keptName(set)}" onClick=${() => forgetKept(set)} />
              <span class="muted">${set.files.map(({ name }) => name).join(", ")}</span>
            </p>`,
        )}`
    }
    <ul class="files">${files.map((file) => html`<${File} key=${file.name} file=${file} />`)}</ul>
    <${Options} />
  </section>`;
}

function Drop() {
  const [over, setOver] = useState(false);

  function take(event, list) {
    event.preventDefault();
    setOver(false);
    addFiles([...list]);
    event.target.value = ""; // so that the same file can be chosen again once it is edited
  }

  return html`<label
    class=${classes("drop", { over })}
    onDragOver=${(event) => (event.preventDefault(), setOver(true))}
    onDragLeave=${() => setOver(false)}
    onDrop=${(event) => take(event, event.dataTransfer.files)}
  >
    <${Icon} name="upload" />
    <b>Drop in a schedule, a roster and standards, or choose them</b>
    <span class="muted">CSV, Excel, ODS or SSIM. Walking times and other tables are optional.</span>
    <input type="file" class="unseen-text" multiple onChange=${(event) => take(event, event.target.files)} />
  </label>`;
}

/** Null for a workbook, or for text in another encoding, which saving would damage. */
function textOf({ data }) {
  try {
    const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
    return bytes.includes(0) ? null : new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

function File({ file }) {
  const [text, setText] = useState(null);
  const { name, kind = "", kept } = file;
  const tables = state.reading?.account.tables.filter((table) => table.file === name) ?? [];
  const automatic = tables.map(({ what }) => what).join(", ") || "Tell by its name or header";
  const kinds = (state.reading?.kinds ?? []).map((one) => [one, one.replace("_", " ")]);
  const editable =
    file.data.length < MOST_EDITED && /\.(csv|txt|tsv|toml)$/i.test(name) && textOf(file);

  async function save() {
    changeFile(file, { data: await base64Of(new Blob([text])), kept: false });
    setText(null);
  }

  return html`<li>
    <b>${name} ${kept && html`<${Tag}>Kept<//>`}</b>
    <${Select}
      aria-label="What ${name} holds"
      options=${[["", kind ? "Tell by its name or header" : automatic], ...kinds]}
      value=${kind}
      onPick=${(picked) => changeFile(file, { kind: picked || undefined })}
    />
    <${Button} kind="quiet" icon="pencil" label="Edit ${name}" disabled=${!editable} onClick=${() => setText(text === null ? editable : null)} />
    <${Button} kind="quiet" icon="x" label="Remove ${name}" onClick=${() => changeFile(file, null)} />
    ${
      text !== null &&
      html`<div class="editor">
        <textarea aria-label="Text of ${name}" rows="14" wrap="off" spellcheck=${false} value=${text} onInput=${(event) => setText(event.target.value)} />
        <${Button} kind="primary" onClick=${save}>Use this text<//>
      </div>`
    }
  </li>`;
}

function Options() {
  const { options, files } = state;
  const set = (name, value) => change({ options: { ...options, [name]: value } });
  const field = (name, label, more) =>
    html`<label class="field">
      ${label}
      <input value=${options[name]} onInput=${(event) => set(name, event.target.value)} ...${more} />
    </label>`;
  const lacking = files.length > 0 && !options.station.trim();
  return html`<div class="options">
      ${field("station", "Station", { placeholder: "LIS", "aria-invalid": lacking })}
      ${field("date", "Date", { type: "date" })} ${field("team", "Team", { placeholder: "as in the roster" })}
      ${field("timezone", "Time zone", { placeholder: "the station's" })}
      <label class="field">
        03/04 means
        <${Select}
          options=${[
            ["", "as the file shows"],
            ["dmy", "3 April"],
            ["mdy", "4 March"],
          ]}
          value=${options.date_order}
          onPick=${(order) => set("date_order", order)}
        />
      </label>
    </div>
    <p class=${lacking ? "refused" : "muted"}>
      ${lacking ? "Give the station's code to go on." : "With no date, every day of the roster is read."}
    </p>`;
}
