// The staff page's service worker. It keeps the page's own files, and never any data.
const CACHE = "airside-shift";
const PATIENCE_MS = 4_000; // a weak signal is worse than none

addEventListener("install", () => skipWaiting());

// The page names the files that it is made of. They are replaced together, or not at all.
addEventListener("message", (event) =>
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll([...new Set(event.data)]))),
);

let offline = false; // a page from the cache gets its scripts from there too, so that they match

addEventListener("fetch", (event) => {
  const { request } = event;
  const isPage = request.mode === "navigate";
  if (!isPage && !new URL(request.url).pathname.includes("/static/")) return;
  event.respondWith(answer(request, isPage));
});

async function answer(request, isPage) {
  const kept = await caches.match(request, { ignoreSearch: true });
  if (!kept) return fetch(request);
  if (offline && !isPage) return kept;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetch(request).catch(() => null), late]);
  if (isPage) offline = !fresh?.ok;
  return fresh?.ok ? fresh : kept;
}
