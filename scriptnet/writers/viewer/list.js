// The list of pages, its filters, and the totals in the header.

const STATES = {
  all: () => true,
  doubtful: (entry) => entry.doubts > 0,
  warned: (entry) => entry.warnings.length > 0,
  failed: (entry) => entry.failed,
  corrected: (entry) => entry.corrected,
  checked: (entry) => entry.checked,
  unchecked: (entry) => !entry.failed && !entry.checked,
};
const rows = [];

function listedEntries() {
  const [state, script] = [STATES[$("filter-state").value], $("filter-script").value];
  const name = $("filter-name").value.trim().toLowerCase();
  return entries.filter(
    (entry) =>
      state(entry) &&
      (!script || entry.counts.has(script)) &&
      entry.record.source.toLowerCase().includes(name),
  );
}

/** Pairs of a script and its number of words in the whole file, the commonest first. */
function scriptTotals() {
  const totals = new Map();
  for (const entry of entries) {
    for (const [code, count] of entry.counts) totals.set(code, (totals.get(code) ?? 0) + count);
  }
  return [...totals].sort((a, b) => b[1] - a[1]);
}

function addRow(entry) {
  const name = make("span", { className: "path" }, make("bdi", { dir: "ltr" }));
  const row = make("button", { title: printable(entry.record.source) }, name, make("small", {}));
  row.addEventListener("click", () => {
    $("list").classList.remove("open");
    showEntry(entry);
    $("stage").focus();
  });
  rows.push(row);
  $("rows").append(row);
}

function stateOf(entry) {
  if (entry.failed) return `Failed: ${entry.record.error.code}`;
  const { checked, corrected, doubts, warnings, record } = entry;
  const notes = [
    doubts && `${number(doubts)} doubtful`,
    warnings.length && counted(warnings.length, "warning"),
  ];
  return joined([checked ? "✓ Checked" : corrected && "Corrected", nameOf(codeOf(record)), ...notes], " · ");
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function showList() {
  const listed = new Set(listedEntries());
  // The list is one tab stop, and the arrow keys move within it.
  const tabStop = listed.has(view.entry) ? view.entry : listed.values().next().value;
  for (const entry of entries) {
    const row = rows[entry.index];
    row.hidden = !listed.has(entry);
    row.tabIndex = entry === tabStop ? 0 : -1;
    row.ariaCurrent = entry === view.entry;
    setText(row.querySelector("bdi"), entry.name);
    setText(row.lastChild, stateOf(entry));
    row.lastChild.className = entry.failed ? "trouble" : "";
  }
  $("listed").textContent = `${number(listed.size)} of ${number(entries.length)} listed`;
  const options = new Set([...$("filter-script").options].map((option) => option.value));
  for (const [code] of scriptTotals())
    if (!options.has(code)) $("filter-script").add(new Option(nameOf(code), code));
}

function showTotals() {
  const total = (amount) => entries.reduce((sum, entry) => sum + amount(entry), 0);
  const show = (state, count, text) =>
    Object.assign($(`total-${state}`), { hidden: !count, textContent: text });
  const [doubts, warnings] = [total((entry) => entry.doubts), total((entry) => entry.warnings.length)];
  const [failed, checked] = [total(STATES.failed), total(STATES.checked)];
  show(
    "all",
    true,
    counted(entries.length - failed, "page") + (document.readyState === "loading" ? ", loading…" : ""),
  );
  show("doubtful", doubts, `${number(doubts)} doubtful`);
  show("warned", warnings, counted(warnings, "warning"));
  show("failed", failed, `${number(failed)} failed`);
  show("checked", checked, `${number(checked)} checked`);
}

function applyFilters() {
  const listed = listedEntries();
  if (listed.length && !listed.includes(view.entry)) showEntry(listed[0]);
  else refresh();
}

for (const id of ["filter-name", "filter-script", "filter-state"])
  $(id).addEventListener("input", applyFilters);
for (const button of $("totals").children) {
  button.addEventListener("click", () => {
    $("filter-name").value = $("filter-script").value = "";
    $("filter-state").value = button.id.replace("total-", "");
    $("list").classList.add("open");
    applyFilters();
  });
}
$("close-list").addEventListener("click", () => $("list").classList.remove("open"));
