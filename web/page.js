// Loads the program, runs it on a canvas, and starts it again with the user's work if it fails.

// Keeping the session takes at most one part in this many of the page's time.
const KEEPING_PARTS = 200;
// It is kept every second for this long after any input, and otherwise this often, as then only its curves grow.
const IDLE_MS = 10_000;
// A program that fails this often within a minute would fail again.
const MOST_FAILURES = 3;
// Each worker holds its own copy of a lattice.
const MOST_CORES = 8;
const NO_GRAPHICS =
  'dipolab draws with WebGL2 or WebGPU, and this browser offers neither. ' +
  'Switch on graphics acceleration in its settings, or try another browser.';

const element = (id) => document.getElementById(id);

// Chromium tells it roughly. Elsewhere, this is what an old phone and an old laptop have.
function memoryBytes() {
  return 1e9 * (navigator.deviceMemory ?? (matchMedia('(pointer: coarse)').matches ? 2 : 4));
}

// eframe sizes its canvas by this. Where a browser emulates a phone, it is of the real screen, at odds with the rest.
function mendDevicePixels() {
  const exact = Object.getOwnPropertyDescriptor(ResizeObserverEntry.prototype, 'devicePixelContentBoxSize');
  if (!exact) return;
  function get() {
    const [inlineSize, blockSize] = ['width', 'height'].map((side) => Math.round(this.contentRect[side] * devicePixelRatio));
    const sizes = exact.get.call(this);
    if (Math.abs(sizes[0].inlineSize - inlineSize) <= 1) return sizes;
    return [Object.setPrototypeOf({ inlineSize, blockSize }, ResizeObserverSize.prototype)];
  }
  Object.defineProperty(ResizeObserverEntry.prototype, 'devicePixelContentBoxSize', { get });
}

// packaging/web describes the program's two parts: the page's, and the workers' engine.
async function load(part) {
  const response = await fetch(part.file);
  if (!response.ok) throw new Error(`${part.file}: ${response.status} ${response.statusText}`);
  const [reader, pieces] = [response.body.getReader(), []];
  for (let piece; !(piece = await reader.read()).done; ) {
    pieces.push(piece.value);
    element('progress').value += piece.value.length;
  }
  // Some servers declare it as compressed, and then the browser has unpacked it.
  const [file, isPacked] = [new Blob(pieces), pieces[0][0] === 0x1f];
  const unpacked = new Response(isPacked ? file.stream().pipeThrough(new DecompressionStream('gzip')) : file);
  part.module = await WebAssembly.compile(await unpacked.arrayBuffer());
}

class Page {
  // Undefined while it starts, and after a failure.
  program;
  #workers = new Workers();
  #canvas;
  // A session as a file would hold it, and the name that the browser keeps it under.
  #session;
  #sessionName = sessionName();
  #isKept = true;
  #keptAt = 0;
  #inputAt = 0;
  #failures = [];
  #allowsWebGpu = 'gpu' in navigator;
  // What ends the program that runs now.
  #fail;

  async open() {
    if (location.protocol === 'file:') {
      return explain('A browser runs dipolab only from a web server. In this folder, run: python3 -m http.server');
    }
    if (!window.WebAssembly || !window.DecompressionStream || !window.Worker) return explain(TOO_OLD);
    Object.assign(element('progress'), { hidden: false, max: pagePart.bytes + enginePart.bytes, value: 0 });
    try {
      await Promise.all([load(pagePart), load(enginePart)]);
    } catch (error) {
      return explain(error instanceof WebAssembly.CompileError ? TOO_OLD : NOT_LOADED, String(error));
    }
    element('message').textContent = 'Starting…';
    this.#session = keptSession(this.#sessionName);
    // After a reload, the work that has been done since the link was followed counts. Otherwise the link does.
    const isReturn = this.#session && performance.getEntriesByType('navigation')[0]?.type !== 'navigate';
    mendDevicePixels();
    this.#listen();
    await this.#start(isReturn);
    this.#keepNowAndThen();
    // With the build in its address, since Chromium may put off a mere update for minutes.
    attempt(() => navigator.serviceWorker.register(`offline.js?${enginePart.file}`).catch(() => {}));
  }

  // With a fresh canvas and a fresh instance, since neither survives a failure.
  async #start(isReturn) {
    const canvas = (this.#canvas = document.body.appendChild(document.createElement('canvas')));
    // It waits for the program to return from what it is doing.
    const fail = (this.#fail = (cause, isOfGraphics) =>
      setTimeout(() => this.#canvas === canvas && this.#recover(cause, isOfGraphics, isReturn)));
    canvas.addEventListener('webglcontextlost', () => fail('The graphics context was lost.', true));
    try {
      const exported = pagePart.bindings(this.#host(fail));
      await exported({ module_or_path: pagePart.module });
      const site = location.href.split('#')[0];
      this.program = await exported.Program.start(canvas, site, this.#session, this.#allowsWebGpu);
      const isEmbedded = /[#&]embed=1(&|$)/.test(location.hash);
      if (isReturn ? isEmbedded : location.hash) this.program.open_address(isReturn ? '#embed=1' : location.hash);
      isReturn = true;
      element('cover').hidden = true;
      // A frame must not take the keyboard from the page around it.
      if (window === top) canvas.focus();
    } catch (error) {
      fail(String(error));
    }
  }

  #recover(cause, isOfGraphics, isReturn) {
    const hadStarted = this.program !== undefined;
    // After a panic the program cannot be asked, and the last session that was kept must do.
    if (isOfGraphics) {
      this.#session = attempt(() => this.program.session(true)) ?? this.#session;
      attempt(() => this.program.stop());
    }
    this.#workers.endAll();
    this.#canvas.remove();
    this.program = this.#canvas = undefined;

    this.#failures = [...this.#failures.filter((time) => time > Date.now() - 60_000), Date.now()];
    // WebGL2 may work where WebGPU does not.
    if (!hadStarted || this.#failures.length > 1) this.#allowsWebGpu = false;
    if (this.#failures.length < MOST_FAILURES) {
      element('cover').hidden = false;
      const told = () => hadStarted && this.program?.inform(`dipolab has started again, with your work. ${cause}`);
      return setTimeout(() => this.#start(isReturn).then(told), 500);
    }
    const hasWebGl = document.createElement('canvas').getContext('webgl2') !== null;
    explain(hasWebGl ? 'dipolab has failed, and cannot go on.' : NO_GRAPHICS, cause);
    element('rescue').hidden = element('afresh').hidden = !this.#session;
    element('rescue').onclick = () => download('session.ron', this.#session);
    element('afresh').onclick = () => {
      download('session.ron', this.#session);
      forgetSession(this.#sessionName);
      setTimeout(() => location.reload(), 500);
    };
  }

  // What src/platform/web/page.rs declares. Arrays that come from there are views of its memory, and so are copied.
  #host(fail) {
    return {
      panicked: (cause) => fail(cause, false),
      graphics_lost: (cause) => fail(`The graphics device was lost. ${cause}`, true),
      entropy,
      cores: () => Math.min(navigator.hardwareConcurrency ?? 2, MOST_CORES),
      memory_bytes: memoryBytes,
      download,
      download_unreadable_session: () => download('session.ron', this.#session),
      pick_files: () => pickFiles((files) => this.#openFiles(files)),
      read_stored: readStored,
      store,
      open_tab: (address) => {
        const tab = window.open(address);
        if (tab) tab.opener = null;
        return tab !== null;
      },
      set_fullscreen: (isOn) =>
        attempt(() => (isOn ? document.body.requestFullscreen() : document.exitFullscreen()).catch(() => {})),
      start_worker: (name, onNews) => this.#workers.start(name, onNews),
      send_to_worker: (number, orders) => this.#workers.send(number, orders.slice()),
      end_worker: (number) => this.#workers.end(number),
      write_board: (...written) => this.#workers.tellLanes({ written }),
    };
  }

  #listen() {
    let isInView = true;
    const pauseOutOfSight = () => this.#workers.pause(document.hidden || !isInView);
    new IntersectionObserver((changes) => {
      isInView = changes.at(-1).isIntersecting;
      pauseOutOfSight();
    }).observe(document.body);
    document.addEventListener('visibilitychange', () => {
      pauseOutOfSight();
      // The last moment at which a phone is sure to run a page.
      this.#keep();
    });
    pauseOutOfSight();
    for (const type of ['pointerup', 'keydown', 'wheel', 'input', 'drop', 'hashchange']) {
      addEventListener(type, () => (this.#inputAt = performance.now()), { capture: true, passive: true });
    }
    // eframe would take it for a mouse's, and paint under the first of two fingers. `touchstart` follows, and presses too.
    addEventListener('pointerdown', (event) => event.pointerType === 'touch' && event.stopPropagation(), { capture: true });
    addEventListener('pagehide', () => this.#keep());
    addEventListener('beforeunload', (event) => {
      this.#keep();
      if (!this.#isKept && this.program?.has_unsaved_answers()) event.preventDefault();
    });
    addEventListener('hashchange', () => {
      this.#keep();
      this.#sessionName = sessionName();
      this.program?.open_address(location.hash);
    });
    // A lack of memory traps without a panic.
    addEventListener('error', ({ error }) => error instanceof WebAssembly.RuntimeError && this.#fail(String(error)));
    document.addEventListener('fullscreenchange', () => document.fullscreenElement || this.program?.left_fullscreen());
    watchForDrops((files) => this.#openFiles(files));
  }

  async #openFiles(files) {
    const names = files.map((file) => file.name);
    const refuse = (error) => this.program?.inform(`${names.join(', ')} cannot be read: ${error.message}`);
    await readFiles(files).then((contents) => this.program?.open_files(names, contents), refuse);
  }

  #keep() {
    const session = attempt(() => this.program.session(false));
    if (!session || session === this.#session) return;
    this.#session = session;
    const wasKept = this.#isKept;
    this.#isKept = keepSession(this.#sessionName, session);
    if (wasKept && !this.#isKept) this.program.inform('This browser will not keep your work. Save it before you leave.');
  }

  #keepNowAndThen() {
    const began = performance.now();
    if (began < this.#inputAt + IDLE_MS || began > this.#keptAt + IDLE_MS) {
      this.#keptAt = began;
      this.#keep();
    }
    setTimeout(() => this.#keepNowAndThen(), Math.max(1000, KEEPING_PARTS * (performance.now() - began)));
  }
}

window.dipolab = new Page();
