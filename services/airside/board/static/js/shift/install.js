// Lets the page go on the home screen, and open there without a connection.
import { withQuery } from "../net/http.js";
import { update, whose } from "./state.js";

let offer = null;

export const mayInstall = () => offer !== null;

export function install() {
  offer.prompt();
  offer = null;
  update();
}

export async function makeInstallable() {
  const manifest = { rel: "manifest", href: withQuery("shift.webmanifest", whose) };
  document.head.append(Object.assign(document.createElement("link"), manifest));
  addEventListener("beforeinstallprompt", (event) => {
    offer = event;
    update();
  });

  // Browsers allow a service worker only on https and loopback. The page works without one.
  const policy = globalThis.trustedTypes?.createPolicy("offline", { createScriptURL: String });
  const script = policy?.createScriptURL("offline.js") ?? "offline.js";
  if (!(await navigator.serviceWorker?.register(script, { scope: "shift" }).catch(() => null)))
    return;
  const loaded = performance.getEntriesByType("resource").map(({ name }) => name);
  const files = [location.pathname, ...loaded.filter((name) => name.includes("/static/"))];
  (await navigator.serviceWorker.ready).active.postMessage(files);
}
