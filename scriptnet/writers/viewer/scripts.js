// Codes and names of scripts. A label is a word, line or page of the JSON lines.

const [COMMON, UNKNOWN, NO_TEXT] = ["Zyyy", "Zzzz", "Zxxx"];

const codeOf = (label) => label.other ?? label.script;
const nameOf = (code) => (Object.hasOwn(TABLES.names, code) ? TABLES.names[code] : code);
const isRightToLeft = (label) => TABLES.rightToLeft.includes(codeOf(label));

function setScript(label, { script, other }) {
  label.script = script;
  if (script === UNKNOWN) label.other = other ?? null;
  else delete label.other;
}

function described(label) {
  const sureness = label.confidence === 1 ? "set by a person" : `confidence ${percent(label.confidence)}`;
  return joined([
    `${nameOf(codeOf(label))} (${joined([label.script, label.other])})`,
    label.confidence != null && sureness,
    { print: "printed", hand: "handwritten" }[label.style],
  ]);
}
