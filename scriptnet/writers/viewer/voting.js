// What a line or page is, given its words. The rules are those of scriptnet/labelling/voting.py.

/** Gives each part its amount of text: its length in its own heights, or for display type in the usual ones. */
function weigh(parts, pageRotation) {
  const sides = parts.map(({ label: { box }, line }) => {
    const across = [box[2] - box[0], box[3] - box[1]].map((side) => Math.max(side, 1));
    return (line.rotation ?? pageRotation) % 180 !== (line.vertical ? 90 : 0) ? across.reverse() : across;
  });
  const usualHeight = sides.map(([, height]) => height).sort((a, b) => a - b)[sides.length >> 1];
  parts.forEach((part, i) => {
    const [length, height] = sides[i];
    part.size = length / (height > 2 * usualHeight ? usualHeight : Math.max(height, usualHeight));
  });
}

const sizeOf = (parts) => parts.reduce((sum, part) => sum + part.size, 0);
const rounded = (value) => Math.round(value * 1e4) / 1e4;

/** Pairs of a key and its amount of text, the largest first. */
function ranked(parts, keyOf) {
  const sizes = new Map();
  for (const { label, size } of parts) sizes.set(keyOf(label), (sizes.get(keyOf(label)) ?? 0) + size);
  return [...sizes].sort((a, b) => b[1] - a[1]);
}

function sharesOf(parts) {
  const total = sizeOf(parts);
  const sizes = ranked(parts, (label) => label.script);
  return Object.fromEntries(sizes.map(([script, size]) => [script, rounded(size / total)]));
}

function elect(parts) {
  const lettered = parts.filter(({ label }) => label.script !== COMMON);
  let voters = lettered.length ? lettered : parts;
  // A rule-based method's Zzzz is a refusal to answer, not a script.
  const answers = voters.filter(({ label }) => label.script !== UNKNOWN || label.confidence != null);
  if (3 * answers.length >= voters.length) voters = answers;
  const japanese = voters.some(({ label }) => codeOf(label) === "Jpan");
  const asRead = (code) => (japanese && code === "Hani" ? "Jpan" : code);
  const [[script]] = ranked(voters, (label) => asRead(label.script));
  const [[other]] = ranked(
    voters.filter(({ label }) => asRead(label.script) === script),
    (label) => asRead(label.other),
  );
  return { script, other };
}

/** Brings a line or page into step with its parts. If those were only confirmed, its script stands. */
function restate(whole, parts) {
  const before = codeOf(whole);
  const text = parts.filter((part) => !part.removed);
  if (parts.some((part) => part.changed)) {
    setScript(whole, elect(text));
    const styled = text.filter(({ label }) => label.style);
    if (styled.length) [[whole.style]] = ranked(styled, (label) => label.style);
  }
  const own = text.filter(({ label }) => label.script === whole.script);
  if (!own.length || own.some(({ label }) => label.confidence == null)) {
    whole.confidence = null;
    return;
  }
  const mean = rounded(own.reduce((sum, part) => sum + part.size * part.label.confidence, 0) / sizeOf(own));
  whole.confidence = codeOf(whole) === before ? Math.max(mean, whole.confidence ?? 0) : mean;
}

/** Reading order along a line, where a run in the other direction keeps its own order. */
function inReadingOrder(line, pageRotation) {
  const rotation = line.rotation ?? pageRotation;
  const start = ({ box }) => ({ 0: box[0], 90: -box[3], 180: -box[2], 270: box[1] })[rotation];
  const backwards = isRightToLeft(line);
  const words = [...line.words].sort((a, b) => (start(a) - start(b)) * (backwards ? -1 : 1));
  const ordered = [];
  let runStart = 0;
  for (const word of words) {
    if (word.script !== COMMON && isRightToLeft(word) !== backwards) ordered.splice(runStart, 0, word);
    else runStart = ordered.push(word);
  }
  return ordered;
}
