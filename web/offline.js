// The service worker, which keeps one build of the site for use without a network.

// Other sites on this host, or other copies of this one, have caches too.
const PREFIX = `dipolab ${registration.scope} `;
const CACHE = `${PREFIX}BUILD`;
const FILES = ['index.html', 'icon.svg', 'BUILD.js', 'BUILD-page.wasm.gz', 'BUILD-engine.wasm.gz'];
// A crowded hall's network may neither answer nor fail.
const PATIENCE_MS = 3000;

addEventListener('install', (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: 'no-cache' }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)).then(() => skipWaiting()));
});

// A page of the old build that is still open holds all that it needs in memory.
addEventListener('activate', (event) => {
  const isOld = (name) => name.startsWith(PREFIX) && name !== CACHE;
  const removeOld = (names) => Promise.all(names.filter(isOld).map((name) => caches.delete(name)));
  event.waitUntil(caches.keys().then(removeOld).then(() => clients.claim()));
});

const kept = (file) => caches.match(file, { cacheName: CACHE });

// The page names the build, so the server's copy comes first.
async function newestPage(request) {
  const fresh = fetch(request.url, { cache: 'no-cache', redirect: 'manual' });
  const answer = await Promise.race([fresh.catch(() => {}), new Promise((end) => setTimeout(end, PATIENCE_MS))]);
  if (answer?.ok || answer?.type === 'opaqueredirect') return answer;
  // A browser refuses a page that was redirected when it was kept, as some servers do with index.html.
  const page = await kept('index.html');
  return page ? new Response(page.body, page) : fresh;
}

addEventListener('fetch', (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const file = (origin + pathname).slice(registration.scope.length) || 'index.html';
  if (!FILES.includes(file) || !event.request.url.startsWith(registration.scope)) return;
  event.respondWith(
    file === 'index.html' ? newestPage(event.request) : kept(file).then((found) => found ?? fetch(event.request)),
  );
});
