// What is chosen on the page in view: some of its parts, or an area that holds none.

const choice = {
  ids: new Set(),
  emptyArea: null,
  lastId: -1, // stepping goes on from here, even once nothing is chosen
};

const chosenParts = () => view.entry?.parts.filter((part) => choice.ids.has(part.id)) ?? [];

function countedParts(parts) {
  const [{ isPage, label }] = parts;
  return isPage ? "The page" : counted(parts.length, label.words ? "line" : "word");
}

function choose(parts, emptyArea = null) {
  choice.ids = new Set(parts.map((part) => part.id));
  choice.emptyArea = emptyArea;
  if (parts.length && !choice.ids.has(choice.lastId)) choice.lastId = parts[0].id;
  showChoice();
  redraw();
}

function toggleChosen(part) {
  const others = chosenParts().filter((other) => other !== part);
  choose(choice.ids.has(part.id) ? others : [...others, part]);
}

/** Widens the choice to all that shares its line or block. What is not text stays so. */
function chooseAlong(keyOf) {
  const keys = new Set(
    chosenParts()
      .filter(({ line }) => line)
      .map(({ line }) => keyOf(line)),
  );
  if (!keys.size) return say("Choose a word first: click it, or use the arrow keys.");
  choose(shownParts().filter(({ line, removed }) => !removed && line && keys.has(keyOf(line))));
}

const chooseLine = () => chooseAlong((line) => line);
const chooseBlock = () => chooseAlong((line) => line.block);

function chooseAmong(parts) {
  const text = parts.filter((part) => !part.removed);
  choose(text.length ? text : parts);
}

const choosePage = () => chooseAmong(shownParts());

/** The words whose centres lie in an area of the stage; failing those, any in which its own centre lies. */
function chooseArea(area) {
  const { entry } = view;
  const [first] = entry.parts;
  if (first.isPage && first.label.script !== NO_TEXT) return choose([first]);
  const touched = entry.parts.filter((part) => !part.isPage && overlap(area, onStage(part.label.box)));
  const inside = touched.filter((part) => !distance(area, centreOf(onStage(part.label.box))));
  const surroundsArea = (part) => !distance(onStage(part.label.box), centreOf(area));
  const found = inside.length ? inside : touched.filter(surroundsArea);
  if (found.length) return chooseAmong(found.filter((part) => isShown(part)));
  const box = inRecord(area);
  choose([], Math.min(...sidesOf(box)) > 2 ? box : null);
}

/** The smallest part at a point of the stage, or the nearest within `reach`. */
function partAt(point, reach) {
  let [best, least] = [null, Infinity];
  for (const part of shownParts()) {
    const box = onStage(view.entry.boxOf(part));
    const [gap, [width, height]] = [distance(box, point), sidesOf(box)];
    const cost = gap || -1 / (width * height);
    if (gap <= reach && cost < least) [best, least] = [part, cost];
  }
  return best;
}

function visit(part) {
  choose([part]);
  reveal(view.entry.boxOf(part));
}

/** The next word in reading order, or the one before. The first press takes a word that is in view. */
function stepWord(direction) {
  const parts = shownParts();
  if (!choice.ids.size) {
    const stage = [0, 0, ...stageSides()];
    const first =
      parts.find((part) => !distance(stage, centreOf(onStage(view.entry.boxOf(part))))) ?? parts[0];
    return first && visit(first);
  }
  const ordered = direction > 0 ? parts : parts.reverse();
  const next = ordered.find((part) => (part.id - choice.lastId) * direction > 0);
  if (next) visit(next);
}

/** In a right-to-left line, the left arrow goes on. */
function stepSideways(direction) {
  const line = chosenParts()[0]?.line;
  stepWord(line && isRightToLeft(line) ? -direction : direction);
}

/** The word that lies nearest above or below. */
function stepLine(direction) {
  const from = chosenParts().find((part) => part.id === choice.lastId);
  if (!from || from.isPage) return stepWord(direction);
  const start = onPaper(from.label.box);
  const [x, y] = centreOf(start);
  let [best, least] = [null, Infinity];
  for (const part of shownParts()) {
    const box = onPaper(part.label.box);
    const drop = (centreOf(box)[1] - y) * direction;
    const cost = drop + distance(box, [x, box[1]]);
    if (drop > sidesOf(start)[1] / 2 && cost < least) [best, least] = [part, cost];
  }
  if (best) visit(best);
}
