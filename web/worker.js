// What runs in each Web Worker: one step function of the program. The other end is in workers.js.

// It is sent as text, so it can use nothing from outside but its arguments.
function work(bindings, entropy) {
  let server, timer, panic;
  let orders = [];
  let isPaused = false;
  let isYielding = false;
  // The other lanes, by their numbers. They are told directly, as the page's thread may be busy.
  const peers = new Map();
  // The latest `Board`, and what this worker has written on it since it last told them.
  let board = { id: -1, values: [] };
  let untold;
  const program = bindings({
    entropy,
    cores: () => 1,
    panicked: (cause) => (panic = cause),
    download: (name, bytes) => postMessage({ file: [name, new Blob([bytes])] }),
    read_board: (id, place) => (id === board.id ? (board.values[place] ?? 0) : 0),
    write_board: (id, place, value) => write([id, place, value]) && (untold = [id, place, value]),
  });

  // Returns whether it is news. The page writes Infinity for a lane that has failed, whose last word may come later.
  function write([id, place, value]) {
    if (id > board.id) board = { id, values: [] };
    if (id < board.id || [value, Infinity].includes(board.values[place])) return false;
    board.values[place] = value;
    return true;
  }

  function fail(error) {
    // A lack of memory is the one fault that traps without a panic.
    const isTrap = error instanceof WebAssembly.RuntimeError && error.message.includes('unreachable');
    postMessage({ failure: panic ?? (isTrap ? 'the browser has no more memory for it' : String(error)) });
    server = undefined;
  }

  // Lets orders in between two slices. A timer would wait 4 ms.
  const yielding = new MessageChannel();
  yielding.port1.onmessage = () => {
    isYielding = false;
    if (!server || isPaused) return;
    try {
      const slice = server.work(orders.splice(0));
      const wait = slice.wait;
      const answer = slice.into_answer();
      if (answer) postMessage({ answer }, [answer.buffer]);
      if (untold) peers.forEach((port) => port.postMessage(untold));
      untold = undefined;
      if (wait === 0) goOn();
      else if (wait < 2 ** 31) timer = setTimeout(goOn, wait);
    } catch (error) {
      fail(error);
    }
  };

  function goOn() {
    clearTimeout(timer);
    if (!isYielding) yielding.port2.postMessage(null);
    isYielding = true;
  }

  async function start({ module, name, lock }) {
    // The page waits for this lock, and so learns if the worker vanishes.
    navigator.locks?.request(lock, () => new Promise(() => postMessage({ holdsLock: true }))).catch(() => {});
    await program({ module_or_path: module });
    server = program.serve(name);
    goOn();
  }

  onmessage = ({ data }) => {
    if (data.module) start(data).catch(fail);
    if (data.orders) orders.push(data.orders);
    if (data.written) write(data.written);
    if (data.port) {
      peers.set(data.peer, data.port);
      data.port.onmessage = ({ data }) => write(data);
    }
    if (data.ended) {
      peers.get(data.ended)?.close();
      peers.delete(data.ended);
    }
    isPaused = data.isPaused ?? isPaused;
    goOn();
  };
}

// For seeds. Each page and worker seeds Math.random from the system, and reading any settings asks for one.
function entropy() {
  return Math.floor(Math.random() * 2 ** 32);
}
