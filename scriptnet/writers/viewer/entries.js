// The pages and failures that the file holds, and which of them is in view.

const entries = [];
const view = { entry: null, hiddenScripts: new Set(), doubtBelow: 0.9 };

/** A number too long for JavaScript, such as a catalogue's id, is kept as it was written. */
function parseRecord(line) {
  const keepLong = (_, value, context) =>
    typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER
      ? JSON.rawJSON(context.source)
      : value;
  return JSON.rawJSON && /\d{16}/.test(line) ? JSON.parse(line, keepLong) : JSON.parse(line);
}

class Entry {
  constructor(template, index) {
    this.index = index;
    this.line = template.content.querySelector("p").textContent;
    this.picture = template.content.querySelector("img");
    this.digest = template.dataset.digest;
    this.colours = new Map(Object.entries(JSON.parse(template.dataset.colours ?? "{}")));
    this.steps = [];
    this.savedAt = 0; // the time of the last step that a download holds
    this.replay();
  }

  replay() {
    this.stepsInForce = this.steps.slice(this.steps.findLastIndex((step) => step.reset) + 1);
    this.record = parseRecord(this.line);
    this.failed = !this.digest;
    this.warnings = (!this.failed && this.record.warnings) || [];
    const parts = this.failed ? [] : correct(this.record, this.stepsInForce);
    this.parts = parts.length > 1 ? parts.filter((part) => !part.isPage) : parts;
    this.counts = new Map();
    for (const { label, removed } of this.parts) {
      if (!removed) this.counts.set(codeOf(label), (this.counts.get(codeOf(label)) ?? 0) + 1);
    }
    this.countDoubts();
  }

  countDoubts() {
    this.doubts = this.parts.filter((part) => this.isDoubtful(part)).length;
  }

  isDoubtful({ label, removed }) {
    return !this.checked && !removed && (label.confidence ?? 1) < view.doubtBelow;
  }

  /** The colour and dashes of a script. One that a correction brings takes a colour that is still free. */
  markerOf(code) {
    if (!this.colours.has(code)) {
      const taken = new Set(this.colours.values());
      const free = [TABLES.colours[code], ...TABLES.spareColours].find(
        (colour) => colour && !taken.has(colour),
      );
      this.colours.set(code, free ?? TABLES.colours[UNKNOWN]);
    }
    const rank = [...this.colours.keys()].indexOf(code);
    return { colour: this.colours.get(code), dashes: TABLES.dashes[rank % TABLES.dashes.length] };
  }

  boxOf(part) {
    return part.isPage ? [0, 0, this.record.width, this.record.height] : part.label.box;
  }

  /** The clockwise turn that a part still needs once its page is upright. */
  turnOf({ line }) {
    return ((line?.rotation ?? rotationOf(this.record)) - rotationOf(this.record) + 360) % 360;
  }

  /** The file's path, with the page's number where it has several. */
  get name() {
    const { source, page } = this.record;
    const next = entries[this.index + 1]?.record;
    const several = page > 1 || (page && next?.source === source && next.page > 1);
    return printable(source) + (several ? `, page ${page}` : "");
  }

  get checked() {
    return Boolean(this.record.checked);
  }

  get corrected() {
    return this.stepsInForce.some((step) => !("checked" in step));
  }

  get changedAt() {
    return this.steps.at(-1)?.at ?? 0;
  }

  get unsaved() {
    return this.changedAt !== this.savedAt;
  }
}

function isShown(part, entry = view.entry) {
  if (part.isPage) return true;
  if ($("only-doubtful").checked && !entry.isDoubtful(part)) return false;
  return part.removed || !view.hiddenScripts.has(codeOf(part.label));
}

const shownParts = () => view.entry?.parts.filter((part) => isShown(part)) ?? [];
