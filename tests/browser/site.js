// A plain web server for dist/web, a Chromium, and the program as a user meets it there.

const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { chromium } = require('playwright-core');

const ROOT = path.resolve(__dirname, '../..');
const BUILT = path.join(ROOT, 'dist/web');
const DESKTOP = path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target', 'release/dipolab');
const FOLDER = '/a course/week 3/';
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.svg': 'image/svg+xml' };
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);

// In a subfolder, with no special headers. `files` may be changed while it runs.
async function serve() {
  const files = new Map(fs.readdirSync(BUILT).map((name) => [name, fs.readFileSync(path.join(BUILT, name))]));
  const server = http.createServer((request, response) => {
    const asked = decodeURIComponent(request.url.split('?')[0]);
    const name = asked.slice(FOLDER.length) || 'index.html';
    if (!asked.startsWith(FOLDER) || !files.has(name)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': TYPES[path.extname(name)] ?? 'application/octet-stream' });
    response.end(files.get(name));
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const address = `http://127.0.0.1:${server.address().port}${encodeURI(FOLDER)}`;
  return { files, address, close: () => (server.close(), server.closeAllConnections()) };
}

function launch(...flags) {
  const args = ['--no-sandbox', '--enable-unsafe-swiftshader', '--disable-component-update', ...flags];
  return chromium.launch({ executablePath: process.env.CHROMIUM, args });
}

// Returns the first value that is truthy.
async function until(what, look) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(100)) {
    const seen = await look();
    if (seen) return seen;
  }
  throw new Error(`never saw ${what}`);
}

// The program in a page, or in one of its frames.
class Tab {
  constructor(page, frame = page.mainFrame()) {
    Object.assign(this, { page, frame });
  }

  // For each lane: its time, its settings, and each quantity that it has measured.
  async lanes() {
    const lanes = JSON.parse(await this.frame.evaluate(() => window.dipolab?.program?.results() ?? '[]'));
    const byName = ({ values }) => Object.fromEntries(values.map(({ quantity, value }) => [quantity, value]));
    return lanes.map((lane) => ({ ...lane, ...byName(lane.results) }));
  }

  // Waits until the first lane, or all lanes together, are as wanted.
  lane(what, isWanted = () => true) {
    return until(what, async () => {
      const lanes = await this.lanes();
      return lanes.length > 0 && isWanted(lanes[0], lanes) && lanes[0];
    });
  }

  async moving() {
    const first = await this.lane('a lane');
    return this.lane('moving spins', (lane) => lane.time.sweeps > 0 && lane.time.sweeps !== first.time.sweeps);
  }

  session() {
    return this.frame.evaluate(() => dipolab.program.session(false));
  }

  frames(count = 3) {
    return this.frame.evaluate(async (count) => {
      while (count-- > 0) await new Promise(requestAnimationFrame);
    }, count);
  }

  async click(...places) {
    for (const [x, y] of places) {
      await this.page.mouse.move(x, y);
      await this.frames();
      await this.page.mouse.click(x, y);
      await this.frames();
    }
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.frames();
    }
  }

  async drop(name, text) {
    await this.frame.evaluate(([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.querySelector('canvas').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    }, [name, text]);
  }

  // Returns the path of the file that `act` makes it download.
  async download(act, folder) {
    const [download] = await Promise.all([this.page.waitForEvent('download', { timeout: PATIENCE_MS }), act()]);
    const file = path.join(folder, download.suggestedFilename());
    await download.saveAs(file);
    return file;
  }
}

// The summary of `dipolab run`.
function runOnDesktop(...flags) {
  return JSON.parse(execFileSync(DESKTOP, ['run', '--json', ...flags], { stdio: 'pipe' }));
}

module.exports = { ROOT, Tab, launch, runOnDesktop, serve, sleep, until };
