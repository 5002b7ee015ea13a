// Making corrections, and taking them back. Each step has its time, which orders steps across pages.

const undone = [];

const lastChanged = () => entries.reduce((a, b) => (b.changedAt > (a?.changedAt ?? 0) ? b : a), null);

function commit(entry) {
  entry.replay();
  keep(entry);
}

function takeStep(step, summary) {
  const at = Math.max(Date.now(), (lastChanged()?.changedAt ?? 0) + 1);
  view.entry.steps.push({ ...step, at, summary });
  undone.length = 0;
  commit(view.entry);
  if (step.box) choice.ids = new Set([view.entry.parts.at(-1).id]);
  choose(chosenParts());
  refresh();
  say(`${summary}.`);
}

function undo() {
  const entry = lastChanged();
  if (!entry) return;
  const step = entry.steps.pop();
  undone.push([entry, step]);
  showStep(entry, step, "Undone");
}

function redo() {
  if (!undone.length) return;
  const [entry, step] = undone.pop();
  entry.steps.push(step);
  showStep(entry, step, "Done again");
}

function showStep(entry, step, verb) {
  commit(entry);
  if (entry !== view.entry) showEntry(entry);
  const ids = new Set(step.parts);
  const parts = entry.parts.filter((part) => ids.has(part.id));
  choose(parts);
  if (parts.length === 1) reveal(entry.boxOf(parts[0]));
  refresh();
  say(`${verb}: ${step.summary}.`);
}

/** A further script goes in `other`, as scriptnet writes it, unless the results have it in `script`. */
function labelFor(code) {
  const asked = () => entries.some((entry) => entry.parts.some(({ label }) => label.script === code));
  return TABLES.further.includes(code) && !asked() ? { script: UNKNOWN, other: code } : { script: code };
}

function giveScript(code) {
  const parts = chosenParts();
  if (parts.length) {
    const outcome = code === NO_TEXT ? "not text" : nameOf(code);
    takeStep(
      { parts: parts.map((part) => part.id), ...labelFor(code) },
      `${countedParts(parts)} marked as ${outcome}`,
    );
  } else if (choice.emptyArea && code !== NO_TEXT) {
    takeStep({ box: choice.emptyArea, ...labelFor(code) }, `1 word added as ${nameOf(code)}`);
  } else {
    say("Choose a word first: click it, or use the arrow keys.");
  }
}

function confirmChoice() {
  const parts = chosenParts().filter((part) => !part.removed);
  if (parts.length) takeStep({ parts: parts.map((part) => part.id) }, `${countedParts(parts)} confirmed`);
}

function toggleChecked() {
  const checked = !view.entry.checked;
  takeStep({ checked }, `Page marked as ${checked ? "checked" : "not checked"}`);
}

function resetPage() {
  takeStep({ reset: true }, "This page's corrections discarded");
}
