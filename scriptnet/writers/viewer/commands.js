// Every command with its button, its keys and its line in the help.

const ZOOM_STEP = 1.5;

/** What is chosen stays in its place, if it is in view. */
function zoomStep(factor) {
  const boxes = chosenParts().map((part) => view.entry.boxOf(part));
  const chosen = boxes.length && centreOf(onStage(enclosing(boxes)));
  zoom(factor, chosen && !distance([0, 0, ...stageSides()], chosen) ? chosen : stageCentre());
}

function panStep(right, down) {
  const [width, height] = stageSides();
  pan((-right * width) / 3, (-down * height) / 3);
}

function toggle(id) {
  press(id);
  redraw();
}

function dismiss() {
  $("tip").hidden = true;
  $("list").classList.remove("open");
  choose([]);
}

const COMMANDS = [
  ["next-page", ["PageDown", "]"], "Next page", () => stepPage(1)],
  ["previous-page", ["PageUp", "["], "Previous page", () => stepPage(-1)],
  ["next-doubt", ["N"], "Next doubtful word", () => stepDoubt(1)],
  ["previous-doubt", ["P"], "Previous doubtful word", () => stepDoubt(-1)],
  ["next-warning", ["W"], "Next warning", stepWarning],
  [null, ["→"], "Next word", () => stepSideways(1)],
  [null, ["←"], "Previous word", () => stepSideways(-1)],
  [null, ["↓"], "The word below", () => stepLine(1)],
  [null, ["↑"], "The word above", () => stepLine(-1)],
  ["choose-line", ["L"], "Choose the word's line", chooseLine],
  ["choose-block", ["B"], "Choose the word's block", chooseBlock],
  ["choose-page", ["A", "Ctrl+A"], "Choose the whole page", choosePage],
  ["area", ["D"], "Make dragging choose an area", () => toggle("area")],
  [null, ["Escape"], "Choose nothing", dismiss],
  ["more-scripts", ["S"], "Give a script by name", openScriptMenu],
  ["not-text", ["X", "Delete"], "Mark as not text", () => giveScript(NO_TEXT)],
  ["confirm", ["R"], "Confirm as right", confirmChoice],
  ["checked", ["C"], "Mark the page as checked", toggleChecked],
  ["reset", [], "", resetPage],
  ["undo", ["U", "Ctrl+Z"], "Undo", undo],
  ["redo", ["Y", "Ctrl+Y", "Ctrl+Shift+Z"], "Redo", redo],
  ["save", ["Ctrl+S"], "Download the JSON lines", save],
  ["zoom-in", ["+", "="], "Zoom in", () => zoomStep(ZOOM_STEP)],
  ["zoom-out", ["-"], "Zoom out", () => zoomStep(1 / ZOOM_STEP)],
  ["fit", ["0"], "Show the whole page", fit],
  ["pan-left", ["Shift+←"], "Pan left", () => panStep(-1, 0)],
  ["pan-right", ["Shift+→"], "Pan right", () => panStep(1, 0)],
  ["pan-up", ["Shift+↑"], "Pan up", () => panStep(0, -1)],
  ["pan-down", ["Shift+↓"], "Pan down", () => panStep(0, 1)],
  ["show-marks", ["M"], "Show or hide the marks", () => toggle("show-marks")],
  ["show-order", ["O"], "Show or hide the reading order", () => toggle("show-order")],
  [
    null,
    ["F"],
    "Filter the list of pages",
    () => ($("list").classList.add("open"), $("filter-name").focus()),
  ],
  ["help", ["?"], "Show these keys", () => $("keys").showModal()],
].map(([id, keys, help, run]) => ({ control: id && $(id), keys, help, run }));

const ARROWS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

function keyName(event) {
  let key = ARROWS[event.key] ?? event.key;
  // On a keyboard set to another script, a key counts as what it gives in English.
  const position = /^(?:Key|Digit)(.)$/.exec(event.code);
  if (position && /[^\x00-\x7f]/.test(key)) key = position[1];
  const control = event.ctrlKey || event.metaKey;
  const shift = event.shiftKey && (control || event.key in ARROWS);
  return joined([control && "Ctrl", shift && "Shift", key.length === 1 ? key.toUpperCase() : key], "+");
}

/** Whether the focused control has its own use for the key. */
function isTaken({ target, key }) {
  if (document.querySelector("dialog[open]")) return true;
  if (target.matches("select")) return key.length > 1;
  if (!target.matches("input:not([type=checkbox])")) return false;
  if (key === "Enter" || key === "Escape") $("stage").focus();
  return true;
}

function keyDown(event) {
  if (!event.key || event.altKey || !view.entry) return;
  const name = keyName(event);
  if (name !== "Ctrl+S" && isTaken(event)) return;
  const command = COMMANDS.find(({ keys }) => keys.includes(name));
  if (event.target.closest("#rows") && (name === "↓" || name === "↑")) {
    stepPage(name === "↓" ? 1 : -1);
    rows[view.entry.index].focus();
  } else if (/^[1-9]$/.test(name) && offered[name - 1]) {
    giveScript(offered[name - 1]);
  } else if (!command) {
    return;
  } else if (!command.control?.matches(":disabled")) {
    command.run();
  }
  event.preventDefault();
}

for (const { control, keys, help, run } of COMMANDS) {
  control?.addEventListener("click", () => (view.entry || control.id === "help") && run());
  if (!keys.length) continue;
  $("key-list").append(make("dt", {}, keys.join("  or  ")), make("dd", {}, help));
  if (!control) continue;
  const face = control.closest("label") ?? control;
  face.title = `${help} (${keys[0]})`;
  if ("hint" in face.dataset) face.dataset.hint = keys[0];
}
document.addEventListener("keydown", keyDown);
