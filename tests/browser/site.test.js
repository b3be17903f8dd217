// The site in real Chromium, used as a student would. Places are those of a window of 1366×768.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { after, before, test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { ROOT, Tab, launch, runOnDesktop, serve, sleep, until } = require('./site.js');

const FILE_MENU = [27, 18];
const [EXPORT_PICTURE, EXPORT_MOVIE, EXPORT_CSV] = [232, 259, 286].map((y) => [70, y]);
const HOT_END_OF_SLIDER = [225, 114];
const FIRST_ANSWER = [412, 274];
const RACE = '(size: 12, seed: 5, temperature: 1.25, lanes: [(algorithm: "sco"), (algorithm: "heat-bath")])';

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

// With a server, a profile and a folder of its own. Any uncaught error, or request to elsewhere, fails it.
function visit(name, fragment, body, prepare = () => {}, device = {}) {
  test(name, async (t) => {
    const site = await serve();
    // Half the pixels each way, since they are drawn in software.
    const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, deviceScaleFactor: 0.5, ...device });
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'dipolab-'));
    t.after(() => (site.close(), fs.rmSync(folder, { recursive: true }), context.close()));
    const [page, faults] = [await context.newPage(), []];
    page.on('pageerror', (error) => faults.push(error.message));
    context.on('request', (request) => request.url().includes(`:${new URL(site.address).port}/`) || faults.push(request.url()));
    await prepare({ site, context });
    await page.goto(site.address + fragment);
    await body({ site, context, page, folder, tab: new Tab(page) });
    assert.deepEqual(faults, []);
  });
}

const saying = (page, words) => until(words, async () => (await page.innerText('#message')).includes(words));

visit('it starts on WebGL2, the spins move, and the slider heats them', '#size=16&temperature=0.5', async ({ page, tab }) => {
  await tab.moving();
  assert.ok(await page.evaluate(() => document.querySelector('canvas').getContext('webgl2') !== null));
  const lattice = () => page.screenshot({ clip: { x: 400, y: 250, width: 400, height: 300 } });
  const first = await lattice();
  await until('other arrows', async () => !first.equals(await lattice()));

  // The references have e = −2.42 at T = 0.6, and −1.64 at 1.4.
  await tab.lane('a cold lattice', (lane) => lane.energy?.mean < -2.3);
  await tab.click(HOT_END_OF_SLIDER);
  await tab.lane('a hot one', (lane) => lane.settings.temperature > 1.4 && lane.energy?.mean > -1.7);
});

visit('a copied link reopens the lanes, and a damaged one the default', '', async ({ site, context, page, tab }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await tab.moving();
  await tab.drop('race.ron', RACE);
  await tab.lane('a race', (_, all) => all.length === 2 && all.every((lane) => lane.time.sweeps > 1e4));
  const settings = (await tab.lanes()).map((lane) => lane.settings);
  await tab.press('q');
  const link = await until('the link', () => page.evaluate(() => navigator.clipboard.readText()));
  assert.ok(link.startsWith(`${site.address}#doc=`), link);
  await page.close();

  const other = new Tab(await context.newPage());
  await other.page.goto(link);
  await other.lane('the same race', (_, all) => all.length === 2);
  assert.deepEqual((await other.lanes()).map((lane) => lane.settings), settings);
  await other.page.goto(link.slice(0, -9));
  await other.lane('the default', (lane, all) => all.length === 1 && lane.settings.size === 32);
});

visit('files pass to the desktop and back, and exports are downloaded', '#size=12&lattice=kagome', async ({ page, tab, folder }) => {
  await tab.lane('some sweeps', (lane) => lane.settings.size === 12 && lane.time.sweeps > 100);
  const [saved, continued] = [await tab.download(() => tab.press('Control+s'), folder), path.join(folder, 'on.ron')];
  const summary = runOnDesktop(saved, '--sweeps', '1100', '--checkpoint', continued);
  assert.ok(summary.settings.lattice === 'kagome' && summary.sweeps > 1200);

  const exported = async (item, ...keys) =>
    fs.readFileSync(await tab.download(() => tab.click(FILE_MENU, item).then(() => tab.press(...keys)), folder), 'latin1');
  assert.equal((await exported(EXPORT_CSV)).trim().split('\n').filter((line) => /^\d/.test(line)).length, 144);
  assert.match(await exported(EXPORT_PICTURE, 'Enter'), /^\x89PNG[^]*IEND....$/s);

  // Well ahead, since Playwright misses a picker that opens while it is still beginning to listen.
  page.on('filechooser', (picker) => picker.setFiles(continued));
  await tab.drop('other.ron', '(size: 8)');
  await tab.lane('the dropped file', (lane) => lane.settings.size === 8);
  await tab.drop('damaged.ron', fs.readFileSync(continued, 'utf8').replace(/used: \d+/, 'used: 999'));
  await sleep(1500);
  assert.equal((await tab.lane('the same lane')).settings.size, 8);
  await tab.press('Control+o');
  await tab.lane('the checkpoint', (lane) => lane.settings.seed === summary.settings.seed && lane.time.sweeps >= summary.sweeps);

  await tab.press('Escape');
  const movie = await tab.download(async () => {
    await tab.click(FILE_MENU, EXPORT_MOVIE);
    await tab.press('Enter');
    await sleep(2000);
    // Beginning another ends the first early.
    await tab.click(FILE_MENU, EXPORT_MOVIE);
    await tab.press('Enter');
  }, folder);
  assert.match(fs.readFileSync(movie, 'latin1'), /^GIF89a[^]*;$/);
});

visit('a reload keeps answers, settings and curves', '#lesson=homework', async ({ page, tab }) => {
  const visits = async () => (await tab.session()).match(/first_sweep/g)?.length ?? 0;
  await tab.moving();
  await until('points from Fill in', async () => (await visits()) >= 10);
  await tab.press('f', 'ArrowUp');
  await tab.click(FIRST_ANSWER);
  await page.keyboard.type('0.987');
  await until('the answer', async () => (await tab.session()).includes('"0.987"'));
  const before = await visits();
  await page.reload();
  assert.equal((await tab.moving()).settings.temperature, 1.21);
  assert.ok((await tab.session()).includes('"0.987"') && (await visits()) >= before);
});

visit('a new version replaces the old one, and runs offline', '#size=8', async ({ site, page, tab }) => {
  const cached = () => page.evaluate(async () => (navigator.serviceWorker.controller ? caches.keys() : []));
  const [old] = await until('the first cache', async () => (await cached()).length > 0 && cached());
  const renamed = (text) => String(text).replace(/dipolab-\d+-\d+/g, 'dipolab-1-2');
  for (const [name, contents] of [...site.files]) {
    site.files.delete(name);
    site.files.set(renamed(name), /\.(js|html)$/.test(name) ? renamed(contents) : contents);
  }
  await page.reload();
  assert.equal(await page.locator('script[src="dipolab-1-2.js"]').count(), 1);
  await until('the new cache alone', async () => String(await cached()) === renamed(old));

  site.close();
  await page.goto('about:blank');
  await page.goto(`${site.address}index.html#size=10`);
  await tab.lane('the link', (lane) => lane.settings.size === 10);
  await tab.moving();
});

visit('it runs in the frame of another site, and rests while that is out of sight', 'course.html', async ({ page }) => {
  const tab = new Tab(page, await until('the frame', () => page.frames().find((frame) => frame.url().includes('embed'))));
  await tab.lane('the link', (lane) => lane.settings.size === 20);
  const sweepsBefore = (await tab.moving()).time;
  await page.evaluate(() => scrollTo(0, 3000));
  await sleep(8000);
  await page.evaluate(() => scrollTo(0, 0));
  await tab.frames();
  const worked = (await tab.moving()).time.cpu_seconds - sweepsBefore.cpu_seconds;
  assert.ok(worked < 6, `${worked} s`);
}, ({ site }) => {
  const frame = `<iframe src="${site.address}#size=20&embed=1" width=800 height=500></iframe>`;
  site.files.set('course.html', `<body style="height: 5000px">${frame}`);
  site.address = site.address.replace('127.0.0.1', 'localhost');
});

visit('the work outlives a lost graphics context and a dead worker', '#size=14&temperature=1.3', async ({ page, tab }) => {
  await tab.lane('the link', (lane) => lane.settings.size === 14);
  const isReplaced = (old) => page.workers().length > 0 && !page.workers().includes(old);
  const failures = [
    () => page.workers()[0].evaluate(() => setTimeout(close)),
    () => page.evaluate(() => document.querySelector('canvas').getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()),
  ];
  for (const fail of failures) {
    await tab.press('ArrowUp');
    const [{ settings }, [worker]] = [await tab.moving(), page.workers()];
    await fail();
    await until('another worker', () => isReplaced(worker));
    const now = (await tab.moving()).settings;
    assert.deepEqual({ ...now, start: settings.start }, settings);
  }
});

visit('with the brush, one finger paints and two only pan', '#size=16', async ({ context, page, tab }) => {
  await tab.lane('the link', (lane) => lane.settings.size === 16);
  await tab.press('Space', 'b');
  await sleep(500);
  await tab.frames();
  const tools = await context.newCDPSession(page);
  const swipe = async (...xs) => {
    for (const [type, y] of [['touchStart', 150], ['touchMove', 180], ['touchMove', 210], ['touchMove', 240], ['touchEnd']]) {
      await tools.send('Input.dispatchTouchEvent', { type, touchPoints: y ? xs.map((x, id) => ({ x, y, id })) : [] });
      // A slow frame here would make it a long press.
      if (type !== 'touchStart') await tab.frames(2);
    }
  };
  const spins = async () => (await page.evaluate(() => dipolab.program.session(true))).match(/\S{500,}/)[0];
  const before = await spins();
  await swipe(120, 200);
  assert.match(await tab.session(), /centre:/);
  assert.equal(await spins(), before);
  await swipe(200);
  await until('the stroke', async () => (await spins()) !== before);
}, undefined, { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

visit('a size beyond the memory is refused', '#size=8', async ({ page, tab }) => {
  await tab.lane('the link', (lane) => lane.settings.size === 8);
  await page.evaluate(() => (location.hash = 'size=2048'));
  await sleep(1500);
  assert.match(await tab.session(), /size: (8|32),/);
}, ({ context }) => context.addInitScript(() => Object.defineProperty(navigator, 'deviceMemory', { value: 2 })));

visit('without graphics, it says so', '', ({ page }) => saying(page, 'WebGL2 or WebGPU'), ({ context }) =>
  context.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === '2d' ? getContext.call(this, kind, ...rest) : null;
    };
  }));

visit('with a file missing, it says so', '', ({ page }) => saying(page, 'could not be loaded'), ({ site }) =>
  site.files.delete([...site.files.keys()].find((name) => name.includes('engine'))));

test('the download is at most 4 MB', () => {
  const fetched = fs.readdirSync(`${ROOT}/dist/web`).filter((name) => !name.includes('LICENSE'));
  const files = fetched.map((name) => fs.readFileSync(`${ROOT}/dist/web/${name}`));
  const bytes = files.reduce((sum, file) => sum + gzipSync(file).length, 0);
  assert.ok(bytes <= 4e6, `${bytes} bytes`);
});
