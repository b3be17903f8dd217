// Every algorithm against the reference numbers, in the site's own workers. They get the orders that the window
// would send, with a race's limit to stop them, so that each chain has a fixed length.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { decode, encode } = require('@msgpack/msgpack');
const { ROOT, launch, runOnDesktop, serve } = require('./site.js');

const SWEEPS = 55_000;

// Runs in the page. Returns the first answer that comes after the lane has gone quiet and is paused.
async function lastAnswer([start, pause]) {
  await load(enginePart);
  const workers = new Workers();
  let [onNews, timer] = [];
  const number = workers.start('lane', (news) => onNews(news));
  const send = (orders) => workers.send(number, new Uint8Array(orders));
  // A lane at work tells its progress many times a second.
  await new Promise((quiet) => {
    onNews = () => (clearTimeout(timer), (timer = setTimeout(quiet, 1500)));
    send(start);
  });
  const answer = await new Promise((answered) => ((onNews = answered), send(pause)));
  workers.endAll();
  return typeof answer === 'string' ? answer : [...answer];
}

test('e and m of every algorithm are within 4σ of the references', async (t) => {
  const table = fs.readFileSync(`${ROOT}/tests/reference/equilibrium.csv`, 'utf8');
  const list = fs.readFileSync(`${ROOT}/src/sampler/algorithms/mod.rs`, 'utf8');
  const algorithms = [...list.matchAll(/^ {4}\w+ in (\w+),$/gm)].map(([, name]) => name.replace('_', '-'));
  assert.ok(algorithms.length >= 8);

  const [site, browser] = [await serve(), await launch()];
  t.after(() => (site.close(), browser.close()));
  // The scripts without the window.
  site.files.set('index.html', String(site.files.get('index.html')).replace('dipolab.open()', ''));
  const run = async (algorithm) => {
    // Among dipoles, clusters are too slow near T_c to find their own τ in this time.
    const temperature = algorithm === 'cluster' ? 1.4 : 1;
    const row = table.split('\n').find((line) => line.startsWith(`heat-bath,16,${temperature},`));
    const [e, eError, m, mError] = row.split(',').slice(3).map(Number);
    const page = await browser.newPage();
    await page.goto(site.address);
    const flags = `--algorithm ${algorithm} --size 16 --temperature ${temperature} --box-radius 3 --seed 1 --warmup 0 --sweeps 0`;
    const { settings } = runOnDesktop(...flags.split(' '));
    const start = [
      { Conditions: { limit: SWEEPS, is_window_behind: true } },
      { Command: { Restart: [{ settings, notes: [] }, 'sweeps'] } },
    ];
    const overlays = { vortices: false, accepted: false, structure_factor: false };
    const views = { style: { show: 'spins', radius: 1, calm: false, streamlines: false, by_order: false }, mark: 0 };
    const pause = [{ Command: { Pace: { paused: true, overlays, views, is_pointer_down: false, yields_core: false } } }];
    const answer = await page.evaluate(lastAnswer, [start, pause].map((orders) => [...encode(orders)]));
    assert.ok(Array.isArray(answer), answer);
    const { time, watch } = decode(new Uint8Array(answer)).frame;
    assert.equal(time.sweeps, SWEEPS);
    for (const [name, expected, itsError] of [['energy', e, eError], ['magnetization', m, mError]]) {
      const { mean, error } = watch[0][1].results.values.find(({ quantity }) => quantity === name).value;
      const sigmas = (mean - expected) / Math.hypot(error, itsError);
      t.diagnostic(`${algorithm}: ${name} ${mean.toFixed(4)} ± ${error.toFixed(4)}, ${sigmas.toFixed(1)}σ`);
      assert.ok(Math.abs(sigmas) < 4, `${algorithm}: ${name} is ${sigmas}σ off`);
    }
    await page.close();
  };
  for (const algorithm of algorithms) await run(algorithm);
});
