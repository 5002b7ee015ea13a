// Going to another page, doubtful word or warning. Each goes on from what is in view, among the listed pages.

let lastWarning = -1;

function showEntry(entry) {
  view.entry = entry;
  choice.lastId = lastWarning = -1;
  if (!entry.failed) showPicture(entry);
  choose([]);
  refresh();
  rows[entry.index].scrollIntoView({ block: "nearest" });
  say("");
  try {
    history.replaceState(null, "", `#${entry.index + 1}`); // a reload comes back here
  } catch {
    // Browsers limit how often this may be done.
  }
}

function neighbour(direction) {
  const listed = listedEntries();
  return (direction > 0 ? listed : listed.reverse()).find(
    (entry) => (entry.index - view.entry.index) * direction > 0,
  );
}

function stepPage(direction) {
  const entry = neighbour(direction);
  if (entry) showEntry(entry);
}

/**
 * Goes to the stop that follows `from` on the page in view, or precedes it, and round at the ends.
 * A stop is {entry, place}. Returns it with words for where it stands among them all.
 */
function stepAmong(stops, from, direction) {
  const isAhead = ({ entry, place }) => (entry.index - view.entry.index || place - from) * direction > 0;
  const ahead = direction > 0 ? stops.findIndex(isAhead) : stops.findLastIndex(isAhead);
  const index = ahead >= 0 ? ahead : direction > 0 ? 0 : stops.length - 1;
  const stop = stops[index];
  if (stop.entry !== view.entry) showEntry(stop.entry);
  const round = ahead < 0 && `back at the ${direction > 0 ? "start" : "end"}`;
  const page = `on page ${number(stop.entry.index + 1)} of ${number(entries.length)}`;
  return [stop, joined([`${number(index + 1)} of ${number(stops.length)}`, page, round])];
}

function stepDoubt(direction) {
  const stops = listedEntries()
    .filter(STATES.doubtful)
    .flatMap((entry) =>
      entry.parts
        .filter((part) => entry.isDoubtful(part) && isShown(part, entry))
        .map((part) => ({ entry, part, place: part.id })),
    );
  if (!stops.length) return say("Nothing doubtful is left on the listed pages.");
  const [{ part }, where] = stepAmong(stops, choice.lastId, direction);
  visit(part);
  say(`Doubtful ${part.isPage ? "page" : part.label.words ? "line" : "word"} ${where}.`);
}

function stepWarning() {
  const stops = listedEntries().flatMap((entry) =>
    entry.warnings.map((warning, place) => ({ entry, warning, place })),
  );
  if (!stops.length) return say("The listed pages have no warnings.");
  const [{ warning, place }, where] = stepAmong(stops, lastWarning, 1);
  lastWarning = place;
  choose([]);
  if (warning.box) reveal(warning.box);
  else fit();
  say(`Warning ${where}. ${warningText(warning)}`);
}
