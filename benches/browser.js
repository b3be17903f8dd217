// The figures of docs/browser.md. After `packaging/web`, `cargo build --release` and `source tests/browser/prepare`:
//     node benches/browser.js [download] [start] [moves] [frames] [memory]
// CHROMIUM_FLAGS may choose another way to draw, and PIXEL_RATIO fewer pixels, which stands in for a graphics card.

const fs = require('node:fs');
const zlib = require('node:zlib');
const { ROOT, Tab, launch, runOnDesktop, serve, sleep } = require('../tests/browser/site.js');

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const spread = (values, digits) =>
  `${median(values).toFixed(digits)} (${Math.min(...values).toFixed(digits)}–${Math.max(...values).toFixed(digits)})`;

// In a browser of its own, with nothing cached.
async function visit(site, fragment, viewport, look) {
  const browser = await launch(...(process.env.CHROMIUM_FLAGS?.split(' ') ?? []));
  const deviceScaleFactor = Number(process.env.PIXEL_RATIO ?? 1);
  const page = await browser.newPage({ viewport: viewport ?? { width: 1366, height: 768 }, deviceScaleFactor });
  try {
    const began = performance.now();
    await page.goto(site.address + fragment, { waitUntil: 'commit' });
    const tab = new Tab(page);
    await tab.moving();
    return await look(tab, (performance.now() - began) / 1000, browser);
  } finally {
    await browser.close();
  }
}

async function repeated(count, measure) {
  const values = [];
  while (values.length < count) values.push(await measure());
  return values;
}

async function download(site) {
  const fetched = [...site.files].filter(([name]) => !name.includes('LICENSE'));
  const bytes = fetched.map(([name, contents]) => (name.endsWith('.gz') ? contents : zlib.gzipSync(contents)).length);
  console.log(`download: ${(bytes.reduce((a, b) => a + b) / 1e6).toFixed(2)} MB`);
}

async function start(site) {
  console.log(`start: ${spread(await repeated(5, () => visit(site, '', undefined, (_, seconds) => seconds)), 2)} s`);
}

// A browser times by the wall, so drawing is stopped while the lane is timed: software graphics would take its core.
async function moves(site) {
  for (const algorithm of ['clock', 'sublattice']) {
    const inBrowser = async (tab) => {
      await sleep(2000);
      const first = await tab.lane('a lane');
      await tab.page.evaluate(() => {
        const [request, waiting] = [requestAnimationFrame, []];
        window.requestAnimationFrame = (draw) => waiting.push(draw);
        const resume = () => ((window.requestAnimationFrame = request), waiting.forEach((draw) => request(draw)));
        return new Promise((done) => setTimeout(() => done(resume()), 8000));
      });
      await tab.frames(4);
      const last = await tab.lane('more sweeps', (lane) => lane.time.cpu_seconds > first.time.cpu_seconds + 5);
      return (1e9 * (last.time.cpu_seconds - first.time.cpu_seconds)) / (last.time.sweeps - first.time.sweeps) / 32 ** 2;
    };
    const flags = ['--size', '32', '--algorithm', algorithm, '--sweeps', algorithm === 'clock' ? '5e4' : '5e5'];
    const native = () => runOnDesktop(...flags).cost.ns_per_update;
    const small = { width: 320, height: 240 };
    const pairs = await repeated(5, async () => [await visit(site, `#size=32&algorithm=${algorithm}`, small, inBrowser), native()]);
    const [own, theirs, ratios] = [([a]) => a, ([, b]) => b, ([a, b]) => a / b].map((part) => pairs.map(part));
    console.log(`${algorithm}: ${spread(own, 1)} ns against ${spread(theirs, 1)}, ratio ${spread(ratios, 2)}`);
  }
}

// All script on the page's thread, with the workers' messages, over the frames that the program has drawn.
async function frames(site) {
  await visit(site, '#lesson=the-race', undefined, async ({ page }) => {
    await sleep(30_000);
    const tools = await page.context().newCDPSession(page);
    await tools.send('Performance.enable', { timeDomain: 'threadTicks' });
    await page.evaluate(() => {
      window.drawnAt = new Set();
      const { clear, clearBufferfv } = WebGL2RenderingContext.prototype;
      for (const original of [clear, clearBufferfv]) {
        WebGL2RenderingContext.prototype[original.name] = function (...values) {
          drawnAt.add(document.timeline.currentTime);
          return original.apply(this, values);
        };
      }
    });
    const read = async () => ({
      seconds: (await tools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ScriptDuration').value,
      frames: await page.evaluate(() => drawnAt.size),
    });
    const spans = await repeated(5, async () => {
      const [first, , last] = [await read(), await sleep(6000), await read()];
      return [(1e3 * (last.seconds - first.seconds)) / (last.frames - first.frames), (last.frames - first.frames) / 6];
    });
    console.log(`frames: ${spread(spans.map(([ms]) => ms), 1)} ms of script, ${spread(spans.map(([, rate]) => rate), 1)} a second`);
  });
}

// The resident size of the page's process, which holds its workers too, at the same state after each round.
async function memory(site) {
  const lessons = fs.readdirSync(`${ROOT}/assets/lessons`).map((file) => `#lesson=${file.replace('.ron', '')}`);
  const sizes = [256, 24, 128, 512].map((size) => `#size=${size}&algorithm=sublattice`);
  await visit(site, '', { width: 1000, height: 600 }, async (tab, _, browser) => {
    const tools = await browser.newBrowserCDPSession();
    const resident = ({ id }) => Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${id}/status`, 'utf8'))[1]) / 1e3;
    for (const began = Date.now(); Date.now() < began + 20 * 60_000; ) {
      for (const fragment of [...lessons, ...sizes, '#size=32']) {
        await tab.page.evaluate((fragment) => (location.hash = fragment), fragment);
        await sleep(2000);
        await tab.press('PageDown');
        await sleep(2000);
      }
      const { processInfo } = await tools.send('SystemInfo.getProcessInfo');
      const [page, graphics] = ['renderer', 'GPU'].map((kind) => Math.max(...processInfo.filter(({ type }) => type === kind).map(resident)));
      const minutes = ((Date.now() - began) / 60_000).toFixed(1);
      console.log(`memory at ${minutes} min: ${page.toFixed(0)} MB, graphics ${graphics.toFixed(0)} MB, ${tab.page.workers().length} workers`);
    }
  });
}

serve().then(async (site) => {
  const all = { download, start, moves, frames, memory };
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all)) await all[name](site);
  site.close();
});
