// Takes in the pages as the file loads, and keeps the controls in step with them.

const INTAKE_INTERVAL = 300; // milliseconds
const templates = $("entries").getElementsByTagName("template");
const wantedIndex = Math.max(Number.parseInt(location.hash.slice(1)) - 1 || 0, 0);

function refresh() {
  showTotals();
  showList();
  const unsaved = entries.filter((entry) => entry.unsaved).length;
  // Half a file must never be saved as the whole.
  $("save").disabled = document.readyState === "loading" || !entries.length;
  $("save").textContent = unsaved ? `Save (${counted(unsaved, "page")})` : "Save";
  $("save").classList.toggle("unsaved", unsaved > 0);
  $("undo").disabled = !lastChanged();
  $("redo").disabled = !undone.length;
  $("next-doubt").disabled = $("previous-doubt").disabled = !entries.some(STATES.doubtful);
  $("next-warning").hidden = !entries.some(STATES.warned);
  $("next-page").disabled = !view.entry || !neighbour(1);
  $("previous-page").disabled = !view.entry || !neighbour(-1);
  if (view.entry) showPage();
  redraw();
}

function takeIn() {
  const loading = document.readyState === "loading";
  // While the file loads, its last template may be incomplete.
  for (let index = entries.length; index < templates.length - loading; index++) {
    const entry = new Entry(templates[index], index);
    entries.push(entry);
    if (!entry.failed) restore(entry);
    addRow(entry);
  }
  // Once a correction is made, the numbers keep their scripts.
  if (!undone.length && !entries.some((entry) => entry.changedAt > performance.timeOrigin)) offerCommonest();
  const first = entries[wantedIndex] ?? (loading ? null : entries[0]);
  if (first && !view.entry) showEntry(first);
  else refresh();
}

const intake = setInterval(takeIn, INTAKE_INTERVAL);
document.addEventListener("DOMContentLoaded", () => {
  clearInterval(intake);
  takeIn();
  const unsaved = entries.filter((entry) => entry.unsaved).length;
  if (!entries.length) $("notice").textContent = "These results have no pages.";
  else if (unsaved) say(`Your unsaved work on ${counted(unsaved, "page")} is restored.`);
  else
    say("Zoom with the wheel, or + and −. Turn pages with Page Down and Page Up. Press ? for all the keys.");
});
