// Replays a page's corrections on its record, and touches no field that they do not concern.
//
// A part is what can be chosen: a word, a line that has no words, or a page that has no lines.
// A step is one of {parts, script, other}, {parts} to confirm them, {box, script, other} to add a word,
// {checked} and {reset}. It names parts by their place in `partsOf`, which no correction changes.

function partsOf(record) {
  const parts = record.lines.flatMap((line) =>
    (line.words.length ? line.words : [line]).map((label) => ({ label, line })),
  );
  for (const label of [record.not_text].flat())
    if (Array.isArray(label?.box)) parts.push({ label, removed: true });
  if (!parts.length) parts.push({ label: record, isPage: true });
  parts.forEach((part, id) => (part.id = id));
  return parts;
}

/** Changes `record`, and returns its parts. */
function correct(record, steps) {
  const parts = partsOf(record);
  // Even as false, it tells a person's work from what scriptnet wrote.
  if (steps.length) record.checked ??= false;
  for (const step of steps) {
    if ("checked" in step) record.checked = step.checked;
    else if (step.box) parts.push(addedPart(step, parts.length, record));
    else for (const id of step.parts) relabel(parts[id], step);
  }
  if (parts.some((part) => part.touched && !part.isPage))
    bringIntoStep(
      record,
      parts.filter((part) => !part.isPage),
    );
  return parts;
}

function addedPart(step, id, record) {
  const part = { id, label: { box: step.box, script: null, confidence: null, style: record.style ?? null } };
  relabel(part, step);
  return part;
}

function relabel(part, step) {
  const { label } = part;
  if (!step.script && part.removed) return;
  part.touched = true;
  if (step.script === NO_TEXT && !part.isPage) {
    part.removed = part.changed = true;
    return;
  }
  if (step.script) {
    part.changed ||= part.removed || codeOf(label) !== codeOf(step);
    part.turnedRound ||= isRightToLeft(label) !== isRightToLeft(step) || label.script === COMMON;
    part.removed = false;
    setScript(label, step);
    if (part.isPage) label.shares = step.script === NO_TEXT ? {} : { [step.script]: 1 };
  }
  label.confidence = 1;
}

function bringIntoStep(record, parts) {
  const text = parts.filter((part) => !part.removed);
  for (const part of text) part.line ??= addLine(record, part.label);
  weigh(text, rotationOf(record));

  const members = new Map(record.lines.map((line) => [line, []]));
  for (const part of parts) members.get(part.line)?.push(part);
  record.lines = record.lines.filter((line) => members.get(line).some((part) => !part.removed));
  for (const line of record.lines) {
    if (line.words.length && members.get(line).some((part) => part.touched))
      mendLine(line, members.get(line), record);
  }

  if (text.length < parts.length)
    record.not_text = parts.filter((part) => part.removed).map((part) => part.label);
  else delete record.not_text;
  if (parts.some((part) => part.changed)) record.shares = sharesOf(text);
  if (text.length) return restate(record, parts);
  setScript(record, { script: NO_TEXT });
  record.confidence = record.style = null;
}

function mendLine(line, parts, record) {
  const wasRightToLeft = isRightToLeft(line);
  line.words = parts.filter((part) => !part.removed).map((part) => part.label);
  if (line.words.length < parts.length) line.box = enclosing(line.words.map((word) => word.box));
  restate(line, parts);
  const turnedRound = wasRightToLeft !== isRightToLeft(line) || parts.some((part) => part.turnedRound);
  if (turnedRound && !line.vertical) line.words = inReadingOrder(line, rotationOf(record));
}

/** A word that had no line gets its own, beside the nearest line and in its block. */
function addLine(record, label) {
  const line = label.words ? label : { box: label.box, script: label.script, confidence: 1, words: [label] };
  const distances = record.lines.map((other) => distance(other.box, centreOf(line.box)));
  const nearest = distances.indexOf(Math.min(...distances));
  const neighbour = record.lines[nearest];
  line.block = neighbour?.block ?? 0;
  if (neighbour?.row != null) line.row = neighbour.row;
  const depth = ({ box }) => centreOf(turned(box, rotationOf(record), record.width, record.height))[1];
  record.lines.splice(neighbour ? nearest + (depth(line) >= depth(neighbour)) : 0, 0, line);
  return line;
}
