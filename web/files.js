// Files, by the browser's own means: a picker, dropping, and downloads.

// All are read into the page's memory at once.
const MOST_OPENED_BYTES = 256 * 2 ** 20;

function download(name, contents) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 30_000);
}

function pickFiles(onPicked) {
  const picker = document.getElementById('picker');
  picker.value = '';
  picker.onchange = () => onPicked([...picker.files]);
  picker.click();
}

function watchForDrops(onDropped) {
  for (const type of ['dragover', 'drop']) {
    const listener = (event) => {
      event.preventDefault();
      event.stopPropagation();
      if (type === 'drop') onDropped([...event.dataTransfer.files]);
    };
    addEventListener(type, listener, { capture: true });
  }
}

async function readFiles(files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_OPENED_BYTES) {
    throw new Error(`a page opens at most ${MOST_OPENED_BYTES >> 20} MiB, and the desktop program more`);
  }
  return Promise.all(files.map(async (file) => new Uint8Array(await file.arrayBuffer())));
}
