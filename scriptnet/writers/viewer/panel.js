// What is said of the page in view and of the chosen words.

function describedPart(part) {
  if (part.removed) return "Not text";
  const turn = view.entry.turnOf(part);
  return joined([described(part.label), turn && `needs a turn of ${turn}° clockwise`]);
}

function placeOf({ line }) {
  const { lines } = view.entry.record;
  if (!lines.includes(line)) return "";
  // Counted along the reading order, as the numbers on the page are.
  const earlier = lines.slice(0, lines.indexOf(line) + 1);
  const block = earlier.filter((other, i) => !i || other.block !== earlier[i - 1].block).length;
  const tableRows = new Set(
    earlier.filter((other) => other.block === line.block).map((other) => other.row ?? null),
  );
  tableRows.delete(null);
  return joined([
    `Line ${earlier.length} of ${lines.length}`,
    `block ${block}`,
    line.row != null && `row ${tableRows.size}`,
    line.vertical && "written downwards",
  ]);
}

function choiceText(parts) {
  if (choice.emptyArea) return ["No word was found in this area.", "Give it a script to add it as one word."];
  if (!parts.length) return ["Nothing is chosen.", "Click a word, drag over several, or use the arrow keys."];
  if (parts.length === 1) return [describedPart(parts[0]), placeOf(parts[0])];
  const counts = new Map();
  for (const { label, removed } of parts) {
    const name = removed ? "not text" : nameOf(codeOf(label));
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const commonestFirst = [...counts].sort((a, b) => b[1] - a[1]);
  return [
    `${countedParts(parts)} chosen`,
    joined(commonestFirst.map(([name, count]) => `${name} ${number(count)}`)),
  ];
}

function showChoice() {
  const parts = chosenParts();
  const [first, second] = choiceText(parts);
  $("choice").replaceChildren(first, make("small", {}, second));
  $("labels").disabled = !parts.length && !choice.emptyArea;
  $("not-text").disabled = $("confirm").disabled = !parts.length;
  $("choose-line").disabled = $("choose-block").disabled = !parts.some((part) => part.line);
  drawCrop();
}

function showPage() {
  const { entry } = view;
  const { record, failed } = entry;
  $("position").textContent = `${number(entry.index + 1)} of ${number(entries.length)}`;
  $("name").replaceChildren(make("bdi", { dir: "ltr" }, entry.name));
  $("name").title = printable(record.source);
  $("checked").checked = entry.checked;
  $("paper").hidden = $("about").hidden = $("correcting").hidden = failed;
  $("checked").disabled = $("choose-page").disabled = failed;
  $("reset").disabled = !entry.stepsInForce.length;
  $("notice").hidden = !failed && Boolean(entry.picture);
  $("notice").className = "trouble";
  $("notice").textContent = failed
    ? `Not read: ${printable(record.error.message)}`
    : "No picture: the image is missing, or has changed since it was labelled.";
  if (failed) return;
  const shares = Object.entries(record.shares ?? {}).map(
    ([code, share]) => `${nameOf(code)} ${(100 * share).toFixed(1)}%`,
  );
  const facts = [
    described(record),
    shares.length > 1 && `Shares: ${joined(shares)}`,
    rotationOf(record) && `Shown turned ${rotationOf(record)}° clockwise`,
  ];
  $("facts").textContent = `${joined(facts, ". ")}.`;
  $("warnings").replaceChildren(
    ...[...new Set(entry.warnings.map(warningText))].map((text) => make("li", {}, text)),
  );
  showLegend(entry);
}

const warningText = ({ code, message }) => printable(`${code}: ${message}`);

function showLegend(entry) {
  const commonestFirst = [...entry.counts].filter(() => !entry.parts[0].isPage).sort((a, b) => b[1] - a[1]);
  const items = commonestFirst.map(([code, count]) => {
    const box = make("input", { type: "checkbox", checked: !view.hiddenScripts.has(code) });
    box.addEventListener("change", () => {
      view.hiddenScripts[box.checked ? "delete" : "add"](code);
      dropHiddenFromChoice();
    });
    const swatch = make("canvas", {});
    drawMark(penFor(swatch, 36, 22), [0, 0, 36, 18], entry.markerOf(code), 0.25);
    return make("label", {}, box, swatch, nameOf(code), make("small", {}, number(count)));
  });
  $("legend").replaceChildren(...items);
}

function dropHiddenFromChoice() {
  choose(chosenParts().filter((part) => isShown(part)));
}

$("only-doubtful").addEventListener("change", dropHiddenFromChoice);
$("threshold").addEventListener("input", () => {
  view.doubtBelow = $("threshold").value / 100;
  for (const entry of entries) entry.countDoubts();
  refresh();
});
