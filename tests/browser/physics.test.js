// Every algorithm against the reference numbers, in the site's own workers. They get the orders that the window
// would send, with a race's limit to stop them, so that each chain has a fixed length.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { decode, encode } = require('@msgpack/msgpack');
const { ROOT, launch, runOnDesktop, serve, until } = require('./site.js');

const SWEEPS = 55_000;

// Runs in the page. Starts a lane whose one rival stands at `limit`, and returns a function from orders to the answer.
async function startLane(limit) {
  await load(enginePart);
  const workers = new Workers();
  let onNews;
  const number = workers.start('lane', (news) => onNews(typeof news === 'string' ? news : news.join()));
  workers.tellLanes({ written: [0, 1, limit] });
  return (orders) => new Promise((answered) => ((onNews = answered), workers.send(number, new Uint8Array(orders))));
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
    const lane = await page.evaluateHandle(startLane, SWEEPS);
    let results;
    const sweepsAfter = async (...orders) => {
      const answer = await lane.evaluate((ask, orders) => ask(orders), [...encode(orders)]);
      assert.match(answer, /^[\d,]+$/);
      const { time, watch } = decode(Uint8Array.from(answer.split(','))).frame;
      // They are sent only when they are new.
      results = watch[0][2]?.results ?? results;
      return time.sweeps;
    };
    const overlays = { vortices: false, accepted: false, structure_factor: false };
    const views = { style: { show: 'spins', radius: 1, calm: false, streamlines: false, by_order: false }, mark: 0 };
    const pace = (paused) => ({ Command: { Pace: { paused, overlays, views, is_pointer_down: false, yields_core: false, has_all_cores: false } } });
    const race = { axis: 'sweeps', own: 0, count: 2, is_crowded: false, horizons: 0 };
    await sweepsAfter({ Join: race }, { Command: { Restart: [{ settings, notes: [] }, 'sweeps'] } });
    await until('the last sweep', async () => (await sweepsAfter(pace(false))) >= SWEEPS);
    assert.equal(await sweepsAfter(pace(true)), SWEEPS);
    for (const [name, expected, itsError] of [['energy', e, eError], ['magnetization', m, mError]]) {
      const { mean, error } = results.values.find(({ quantity }) => quantity === name).value;
      const sigmas = (mean - expected) / Math.hypot(error, itsError);
      t.diagnostic(`${algorithm}: ${name} ${mean.toFixed(4)} ± ${error.toFixed(4)}, ${sigmas.toFixed(1)}σ`);
      assert.ok(Math.abs(sigmas) < 4, `${algorithm}: ${name} is ${sigmas}σ off`);
    }
    await page.close();
  };
  for (const algorithm of algorithms) await run(algorithm);
});
