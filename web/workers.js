// The page's end of its Web Workers.

// From text, so that starting a worker needs no network, and gives this build even after the site has changed.
function scriptOf({ bindings }) {
  return URL.createObjectURL(new Blob([`(${work})(${bindings}, ${entropy})`], { type: 'text/javascript' }));
}

class Workers {
  #running = new Map();
  #started = 0;
  #isPaused = false;
  #scripts = new Map([pagePart, enginePart].map((part) => [part, scriptOf(part)]));

  start(name, onNews) {
    const [number, lock] = [++this.#started, `dipolab ${entropy()} ${entropy()}`];
    // An export draws with the window's code, and is finished even out of sight.
    const [part, canPause] = name === 'export' ? [pagePart, false] : [enginePart, true];
    const worker = new Worker(this.#scripts.get(part), { name });
    const tell = (news) => this.#running.has(number) && onNews(news);
    worker.onmessage = ({ data }) => {
      if (data.holdsLock) navigator.locks.request(lock, () => {}).then(() => tell(undefined));
      else if (data.file) download(...data.file);
      else tell(data.answer ?? data.failure);
    };
    worker.onerror = worker.onmessageerror = (event) => {
      event.preventDefault();
      tell(undefined);
    };
    worker.postMessage({ module: part.module, name, lock, isPaused: canPause && this.#isPaused });
    for (const [peer, other] of name === 'lane' ? this.#lanes() : []) {
      const { port1, port2 } = new MessageChannel();
      worker.postMessage({ peer, port: port1 }, [port1]);
      other.worker.postMessage({ peer: number, port: port2 }, [port2]);
    }
    this.#running.set(number, { worker, name, canPause });
    return number;
  }

  #lanes() {
    return [...this.#running].filter(([, { name }]) => name === 'lane');
  }

  tellLanes(message) {
    for (const [, { worker }] of this.#lanes()) worker.postMessage(message);
  }

  send(number, orders) {
    this.#running.get(number)?.worker.postMessage({ orders }, [orders.buffer]);
  }

  end(number) {
    this.#running.get(number)?.worker.terminate();
    this.#running.delete(number);
    this.tellLanes({ ended: number });
  }

  endAll() {
    for (const number of this.#running.keys()) this.end(number);
  }

  pause(isPaused) {
    this.#isPaused = isPaused;
    for (const { worker, canPause } of this.#running.values()) if (canPause) worker.postMessage({ isPaused });
  }
}
