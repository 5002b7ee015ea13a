"use strict";
const $ = (id) => document.getElementById(id);
const words = [...document.querySelectorAll(".word")];
// Every frame, and the first note of a page whose warnings have no place.
const warnings = [...document.querySelectorAll(".warning, .page:not(:has(.warning)) h2 + p + .note")];
const MARKS = ".word, .warning";
const scriptOf = (word) => word.dataset.other ?? word.dataset.script;
const hiddenScripts = new Set();
// Lengths of ink and gap in turn, in pixels; the commonest script has a plain underline.
const DASHES = [
  [1, 0], [9, 4], [3, 3], [12, 3, 3, 3], [3, 9], [22, 5], [3, 3, 3, 9], [9, 12],
  [12, 3, 3, 3, 3, 3], [3, 3, 3, 3, 3, 12], [9, 3, 9, 12], [9, 3, 9, 3, 3, 3], [3, 18],
];
let doubtful = [];
let current = null;
let described = null;

function make(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function underline(rank, angle) {
  let end = 0;
  const stops = DASHES[rank % DASHES.length].map(
    (length, i) => `${i % 2 ? "transparent" : "var(--colour)"} ${end}px ${(end += length)}px`,
  );
  return `repeating-linear-gradient(${angle}deg, ${stops})`;
}

function buildLegend() {
  const groups = new Map();
  for (const word of words) {
    if (!groups.has(scriptOf(word))) groups.set(scriptOf(word), []);
    groups.get(scriptOf(word)).push(word);
  }
  [...groups].sort((a, b) => b[1].length - a[1].length).forEach(([script, members], rank) => {
    const box = make("input", { type: "checkbox", checked: true, value: script });
    box.addEventListener("change", () => {
      hiddenScripts[box.checked ? "delete" : "add"](script);
      filter();
    });
    const swatch = make("span", { className: "swatch" });
    swatch.style.setProperty("--colour", members[0].style.getPropertyValue("--colour"));
    const [level, upright] = [underline(rank, 90), underline(rank, 0)];
    for (const item of [swatch, ...members]) {
      item.style.setProperty("--underline", item.dataset.turn % 180 ? upright : level);
    }
    const entry = make("label", {});
    entry.append(box, swatch, members[0].dataset.name, make("small", { textContent: members.length }));
    $("legend").append(entry);
  });
}

function filter() {
  const threshold = $("threshold").value / 100;
  doubtful = [];
  for (const word of words) {
    // A word with no confidence gives NaN, which is never doubtful.
    const doubted = Number(word.dataset.confidence) < threshold;
    word.classList.toggle("doubtful", doubted);
    word.hidden = hiddenScripts.has(scriptOf(word)) || ($("only").checked && !doubted);
    if (doubted && !word.hidden) doubtful.push(word);
  }
  $("count").textContent = `${doubtful.length} doubtful`;
  $("next").disabled = $("previous").disabled = !doubtful.length;
}

// Focus the next of `among` after the current word, or the one before it, wrapping at the ends.
function step(among, forwards) {
  const ordered = forwards ? among : [...among].reverse();
  const side = forwards ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  (ordered.find((word) => current?.compareDocumentPosition(word) & side) ?? ordered[0])?.focus();
}

function describe(target) {
  const tip = $("tip");
  described = target?.matches?.(MARKS) ? target : null;
  tip.hidden = !described;
  if (!described) return;
  tip.textContent = described.getAttribute("aria-label");
  const box = described.getBoundingClientRect();
  const below = box.bottom + 10;
  const furthest = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${Math.max(4, Math.min(box.left, furthest))}px`;
  tip.style.top = `${below + tip.offsetHeight < innerHeight ? below : box.top - tip.offsetHeight - 10}px`;
}

const KEYS = {
  n: () => step(doubtful, true),
  p: () => step(doubtful, false),
  w: () => step(warnings, true),
  escape: () => describe(null),
};

document.addEventListener("keydown", (event) => {
  if (!event.ctrlKey && !event.metaKey && !event.altKey) KEYS[event.key.toLowerCase()]?.();
});
// Not mouseover: that also fires when the page scrolls under a resting pointer, hiding a focused word's tip.
for (const name of ["pointermove", "pointerdown"]) {
  document.addEventListener(name, (event) => describe(event.target.closest?.(MARKS) ?? document.activeElement));
}
document.addEventListener("focusin", (event) => {
  describe(event.target);
  if (described || event.target.matches(".note")) current = event.target;
});
document.addEventListener("focusout", () => describe(null));
for (const name of ["scroll", "resize"]) addEventListener(name, () => describe(described));
$("next").addEventListener("click", KEYS.n);
$("previous").addEventListener("click", KEYS.p);
$("warnings").addEventListener("click", KEYS.w);
$("threshold").addEventListener("input", filter);
$("only").addEventListener("change", filter);

$("doubts").hidden = !words.some((word) => "confidence" in word.dataset);
$("warnings").hidden = !warnings.length;
$("warnings").textContent = `${warnings.length} warning${warnings.length === 1 ? "" : "s"}`;
buildLegend();
filter();
