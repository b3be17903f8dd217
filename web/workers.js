// The page's end of its Web Workers.

class Workers {
  #running = new Map();
  #started = 0;
  #isPaused = false;
  // From text, so that starting a worker needs no network, and gives this build even after the site has changed.
  #script = URL.createObjectURL(new Blob([`(${work})(${bindings}, ${entropy})`], { type: 'text/javascript' }));
  #module;

  constructor(module) {
    this.#module = module;
  }

  start(name, onNews) {
    const [number, lock] = [++this.#started, `dipolab ${entropy()} ${entropy()}`];
    const worker = new Worker(this.#script, { name });
    const tell = (news) => this.#running.has(number) && onNews(news);
    worker.onmessage = ({ data }) => {
      if (data.holdsLock) navigator.locks.request(lock, () => {}).then(() => tell(undefined));
      else tell(data.answer ?? data.failure);
    };
    worker.onerror = worker.onmessageerror = (event) => {
      event.preventDefault();
      tell(undefined);
    };
    // A file that the user has asked for is finished even out of sight.
    const canPause = name !== 'export';
    worker.postMessage({ module: this.#module, name, lock, isPaused: canPause && this.#isPaused });
    this.#running.set(number, { worker, canPause });
    return number;
  }

  send(number, orders) {
    this.#running.get(number)?.worker.postMessage({ orders }, [orders.buffer]);
  }

  end(number) {
    this.#running.get(number)?.worker.terminate();
    this.#running.delete(number);
  }

  endAll() {
    for (const number of this.#running.keys()) this.end(number);
  }

  pause(isPaused) {
    this.#isPaused = isPaused;
    for (const { worker, canPause } of this.#running.values()) if (canPause) worker.postMessage({ isPaused });
  }
}
