// The scripts that can be given: the file's commonest by number, and any other by name.

const NUMBER_KEYS = 9;
const offered = []; // only ever added to, so that a number keeps its script from page to page

function offer(code) {
  if (code === NO_TEXT || offered.includes(code)) return;
  const button = make("button", { onclick: () => giveScript(code) }, nameOf(code));
  if (offered.push(code) <= NUMBER_KEYS) button.dataset.hint = button.ariaKeyShortcuts = offered.length;
  $("script-buttons").append(button);
}

function offerCommonest() {
  const common = scriptTotals()
    .map(([code]) => code)
    .filter((code) => ![COMMON, "Latn", NO_TEXT].includes(code));
  const [first = "Latn", ...rest] = common;
  const wanted = [...new Set([first, "Latn", COMMON, ...rest])].slice(0, NUMBER_KEYS);
  if (String(wanted) === String(offered)) return;
  offered.length = 0;
  $("script-buttons").replaceChildren();
  wanted.forEach(offer);
}

/** scriptnet's own scripts; while searching, all of ISO 15924. The closest match comes first. */
function scriptsMatching(query) {
  const usual = [...Object.keys(TABLES.known), ...scriptTotals().map(([code]) => code)];
  const codes = [...new Set([...usual, ...(query ? Object.keys(TABLES.names) : [])])].filter(
    (code) => code !== NO_TEXT,
  );
  const names = (code) =>
    [code, nameOf(code), ...(TABLES.known[code] ?? [])].map((name) => name.toLowerCase());
  const tests = [(name) => name === query, (name) => name.startsWith(query), (name) => name.includes(query)];
  return [...new Set(tests.flatMap((test) => codes.filter((code) => names(code).some(test))))];
}

function showMatches() {
  const buttons = scriptsMatching($("script-search").value.trim().toLowerCase()).map((code) => {
    const onclick = () => {
      $("script-menu").close();
      offer(code);
      giveScript(code);
    };
    return make("button", { onclick, title: code }, nameOf(code));
  });
  $("script-matches").replaceChildren(...(buttons.length ? buttons : ["No script has that name."]));
}

function openScriptMenu() {
  $("script-search").value = "";
  showMatches();
  $("script-menu").showModal();
}

$("script-search").addEventListener("input", showMatches);
$("script-search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  if ($("script-search").value.trim()) $("script-matches").querySelector("button")?.click();
});
