// The table of documents. Only the first rows of a match are in the page, so a large archive stays quick.
"use strict";

const ROWS_AT_ONCE = 200;
const COUNTS = ["pages", "words", "handwritten", "turned", "doubtful", "warned", "failures"];
const byId = (id) => document.getElementById(id);
const names = JSON.parse(byId("names").textContent);
const all = JSON.parse(byId("data").textContent).map(([source, codes, ...rest]) => {
  const row = { source, codes, scripts: codes.map((code) => names[code]).join(", "), error: rest.at(-1) };
  COUNTS.forEach((name, i) => (row[name] = rest[i]));
  return row;
});
let matching = all;

function showMore() {
  const body = byId("rows");
  for (const item of matching.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE)) {
    const row = body.insertRow();
    const counts = COUNTS.map((name) => (item[name] ? item[name].toLocaleString("en") : ""));
    for (const text of [item.source, item.scripts, ...counts]) row.insertCell().textContent = text;
    if (item.error) row.cells[0].appendChild(document.createElement("small")).textContent = item.error;
  }
  byId("more").hidden = body.rows.length === matching.length;
}

function filter() {
  const [name, script, state] = [
    byId("name").value.trim().toLowerCase(),
    byId("script").value,
    byId("state").value,
  ];
  matching = all.filter(
    (item) =>
      (!state || item[state]) &&
      (!script || item.codes.includes(script)) &&
      item.source.toLowerCase().includes(name),
  );
  byId("count").textContent =
    `${matching.length.toLocaleString("en")} of ${all.length.toLocaleString("en")} files`;
  byId("rows").replaceChildren();
  showMore();
}

/** Numbers start from the largest and names from A; a second click turns the order round. */
function sortBy(heading) {
  const column = heading.id.replace("by-", "");
  const numeric = COUNTS.includes(column);
  const descending = heading.ariaSort ? heading.ariaSort === "ascending" : numeric;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.ariaSort = descending ? "descending" : "ascending";
  const compare = numeric ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  all.sort((a, b) => compare(a[column], b[column]) * (descending ? -1 : 1));
  filter();
}

for (const [code, name] of Object.entries(names).sort((a, b) => a[1].localeCompare(b[1]))) {
  byId("script").add(new Option(name, code));
}
for (const heading of document.querySelectorAll("thead th"))
  heading.addEventListener("click", () => sortBy(heading));
byId("filters").addEventListener("input", filter);
byId("more").addEventListener("click", showMore);
filter();
