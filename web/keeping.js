// What the browser keeps for the next visit: the preferences, and a session for each address.

const MOST_SESSIONS = 20;
const FOLDER = `dipolab ${new URL('.', location.href).pathname} `;

// A frame or a private window may refuse storage, and any storage may be full.
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const readStored = (name) => attempt(() => localStorage.getItem(FOLDER + name)) ?? undefined;
const store = (name, text) => attempt(() => (localStorage.setItem(FOLDER + name, text), true));

// A hash, because an address may hold a whole lesson.
function sessionName() {
  const add = (hash, letter) => (Math.imul(hash, 16777619) ^ letter.charCodeAt(0)) >>> 0;
  return `session ${[...location.hash].reduce(add, 2166136261)}`;
}

// This tab's own comes first, as another tab may show the same address.
function keptSession(name) {
  return attempt(() => sessionStorage.getItem(FOLDER + name)) ?? readStored(name);
}

function forgetSession(name) {
  attempt(() => sessionStorage.removeItem(FOLDER + name));
  attempt(() => localStorage.removeItem(FOLDER + name));
}

// The sessions that were used longest ago make room. Returns whether it is kept.
function keepSession(name, text) {
  const others = (readStored('sessions') ?? '').split('\n').filter((other) => other && other !== name);
  others.splice(MOST_SESSIONS - 1).forEach(forgetSession);
  let isKept = store(name, text);
  while (!isKept && others.length > 0) {
    forgetSession(others.pop());
    isKept = store(name, text);
  }
  store('sessions', [name, ...others].join('\n'));
  attempt(() => sessionStorage.removeItem(FOLDER + name));
  return attempt(() => (sessionStorage.setItem(FOLDER + name, text), true)) ?? isKept;
}
