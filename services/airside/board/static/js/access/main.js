// Who may see and change what: issuing tokens, and revoking them.
import { matcher } from "../model/filter.js";
import { sentence } from "../model/words.js";
import { get, post, remove } from "../net/http.js";
import { identify } from "../net/session.js";
import { Button, Notice, Select } from "../ui/controls.js";
import { Desk } from "../ui/desk.js";
import { Gate } from "../ui/gate.js";
import { html } from "../ui/preact.js";
import { SharedLink } from "../ui/share.js";
import { createStore } from "../ui/store.js";

const ROLES = {
  staff: "One person: their own shifts",
  viewer: "Viewer: sees the board",
  dispatcher: "Dispatcher: changes it",
  feed: "Feed: sends events",
};

const { state, update, mount } = createStore({
  me: null,
  problem: null,
  tokens: [],
  query: "",
  role: "staff",
  issued: null,
  doubted: null, // the id of the token whose Revoke has been pressed once
  failure: null,
});

async function attempt(work) {
  try {
    await work();
    update({ tokens: await get("tokens"), failure: null });
  } catch (problem) {
    update(problem.status === 401 || !state.me ? { problem } : { failure: problem.message });
  }
}

function issue(event) {
  event.preventDefault();
  const { name, scope } = Object.fromEntries(new FormData(event.target));
  const grant = {
    role: state.role,
    name,
    scope: scope.split(/[;,]/).filter((part) => part.trim()),
  };
  attempt(async () => update({ issued: await post("tokens", grant) }));
}

function Page() {
  const { me, problem, failure, issued, role, query } = state;
  if (!me || problem) return html`<${Gate} problem=${problem} />`;
  return html`<${Desk} title="Tokens and links" me=${me}>
    ${failure && html`<${Notice} tone="bad" role="alert">${sentence(failure)}<//>`}
    <section aria-labelledby="new">
      <h2 id="new">A new token</h2>
      <form class="options" onSubmit=${issue}>
        <label class="field">
          For
          <${Select} options=${Object.entries(ROLES)} value=${role} onPick=${(picked) => update({ role: picked })} />
        </label>
        <label class="field">
          ${role === "staff" ? "Employee number, or name" : "Name"}
          <input name="name" required maxlength="200" autocomplete="off" />
        </label>
        <label class="field">
          Stations or teams
          <input name="scope" placeholder="all, or LIS; OPO/ramp" defaultValue=${me.scope?.join("; ")} />
        </label>
        <${Button} kind="primary" type="submit">Issue<//>
      </form>
      ${issued && html`<${Issued} ...${issued} />`}
    </section>
    <section aria-labelledby="all">
      <h2 id="all">Tokens in use</h2>
      <input type="search" aria-label="Find a token" placeholder="Find a name" value=${query} onInput=${(event) => update({ query: event.target.value })} />
      <ul class="days">${state.tokens.filter(({ name }) => matcher(query)?.({ name }) ?? true).map(line)}</ul>
    </section>
  <//>`;
}

const Issued = ({ role, name, secret }) => html`
  <p>${`This is the ${role === "feed" ? "token" : "link"} of ${name}. It is shown only now.`}</p>
  ${
    role === "feed"
      ? html`<input readonly aria-label="Token" value=${secret} />`
      : html`<${SharedLink} address="${role === "staff" ? "shift" : "./"}#token=${secret}" />`
  }
`;

function line({ id, name, role, scope = [], by }) {
  const sure = state.doubted === id;
  const revoke = (event) =>
    sure ? event.detail < 2 && attempt(() => remove(`tokens/${id}`)) : update({ doubted: id });
  const facts = [
    role,
    scope.join(", ") || "everywhere",
    by ? `issued by ${by}` : "from the operator",
  ];
  return html`<li key=${id}>
    <b>${name}</b><span class="muted">${facts.join(" · ")}</span>
    <${Button} kind=${sure ? "primary" : ""} onClick=${revoke}>${sure ? "Yes, revoke it" : "Revoke"}<//>
  </li>`;
}

mount(Page);
attempt(async () => update({ me: await identify() }));
