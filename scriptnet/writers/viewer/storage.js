// Keeps each page's steps in the browser, so that work survives a reload.
// A key names this file and the page's record: other results written over the file get none of them.

const STORAGE_PREFIX = "scriptnet-viewer-1:";
const storage = { keys: new Map(), owners: new Map(), failed: false };

function keyOf(entry) {
  if (!storage.keys.has(entry)) {
    let key = `${STORAGE_PREFIX}${location.pathname}:${entry.digest}`;
    while (storage.owners.has(key)) key += "+"; // the same page twice
    storage.keys.set(entry, key);
    storage.owners.set(key, entry);
  }
  return storage.keys.get(entry);
}

function restore(entry) {
  try {
    const kept = JSON.parse(localStorage.getItem(keyOf(entry)));
    if (!kept && !entry.steps.length) return;
    ({ steps: entry.steps, savedAt: entry.savedAt } = kept ?? { steps: [], savedAt: 0 });
    entry.replay();
  } catch {
    // Storage is forbidden, which the first correction will report, or what it holds is damaged.
    entry.steps = [];
    entry.replay();
  }
}

function keep(entry) {
  const { steps, savedAt, unsaved } = entry;
  const write = () => localStorage.setItem(keyOf(entry), JSON.stringify({ steps, savedAt, unsaved }));
  try {
    try {
      write();
    } catch {
      forgetSavedWorkOfOtherFiles();
      write();
    }
  } catch {
    storage.failed = true;
    $("alert").hidden = false;
    $("alert").textContent = "This browser cannot keep your corrections. Save before you close or reload.";
  }
}

function forgetSavedWorkOfOtherFiles() {
  for (const key of Object.keys(localStorage)) {
    const foreign = key.startsWith(STORAGE_PREFIX) && !key.startsWith(STORAGE_PREFIX + location.pathname);
    if (foreign && !JSON.parse(localStorage.getItem(key)).unsaved) localStorage.removeItem(key);
  }
}

// The same file in another tab: without this, each would write over the other's steps.
addEventListener("storage", ({ key }) => {
  const entry = storage.owners.get(key);
  if (!entry) return;
  restore(entry);
  if (entry === view.entry) choose([]);
  refresh();
});

addEventListener("beforeunload", (event) => {
  if (storage.failed && entries.some((entry) => entry.unsaved)) event.preventDefault();
});
