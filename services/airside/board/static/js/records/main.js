// What happened: the record of a day or a month, for live and retired days alike.
import { keyText, pageLink, wantedDay } from "../net/days.js";
import { get } from "../net/http.js";
import { identify } from "../net/session.js";
import { Icon, Select } from "../ui/controls.js";
import { Desk } from "../ui/desk.js";
import { Gate } from "../ui/gate.js";
import { html } from "../ui/preact.js";
import { createStore } from "../ui/store.js";

const { state, update, mount } = createStore({ me: null, problem: null, periods: null });

/** The newest first, with each month before its days. */
function periodsOf(days) {
  const months = days
    .filter(({ date }) => /^\d{4}-\d\d-/.test(date))
    .map((day) => ({ ...day, date: day.date.slice(0, 7), month: true }));
  const all = new Map([...months, ...days].map((key) => [keyText(key), key]));
  const place = (key) => (key.month ? `${key.date}-99` : key.date);
  return new Map([...all].sort(([, a], [, b]) => place(b).localeCompare(place(a))));
}

function choose(text) {
  history.replaceState(null, "", pageLink("records", state.periods.get(text)));
  update();
}

function Page() {
  const { me, problem, periods } = state;
  if (!periods) return html`<${Gate} problem=${problem} me=${me} />`;
  const all = [...periods.values()];
  const key = periods.get(wantedDay()) ?? all.find(({ month }) => !month);
  if (!key) return html`<${Desk} title="Records" me=${me}><p>No day has a record yet.</p><//>`;
  const path = `v1/records/${[key.station, key.team, key.date].map(encodeURIComponent).join("/")}`;
  const option = (one) => [
    keyText(one),
    `${one.station} ${one.team} ${one.date}${one.month ? ", the whole month" : ""}`,
  ];
  return html`<${Desk} title="Records" me=${me}>
    <p class="buttons">
      <${Select} aria-label="Day or month" options=${all.map(option)} value=${keyText(key)} onPick=${choose} />
      <a class="button" href="${path}?format=xlsx" download><${Icon} name="download" />For Excel</a>
      <a class="button" href=${path} target="_blank"><${Icon} name="printer" />By itself</a>
    </p>
    <iframe key=${path} title="The record" src=${path} />
  <//>`;
}

mount(Page);
try {
  update({ me: await identify() });
  update({ periods: periodsOf(await get("records")) });
} catch (problem) {
  update({ problem });
}
