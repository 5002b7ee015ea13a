// Downloads every record as JSON lines. One that was not corrected goes out byte for byte as it came.

/** Spaced and escaped as scriptnet's own lines are. */
function serialised(value) {
  if (Array.isArray(value)) return `[${value.map(serialised).join(", ")}]`;
  if (value === null || typeof value !== "object" || JSON.isRawJSON?.(value)) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return JSON.stringify(value).replace(/[\x85\u2028\u2029]/g, escaped);
  }
  return `{${Object.entries(value)
    .map(([key, item]) => `${serialised(key)}: ${serialised(item)}`)
    .join(", ")}}`;
}

function downloadName() {
  const file = location.pathname
    .split("/")
    .at(-1)
    .replace(/\.html?$/i, "");
  try {
    return `${decodeURIComponent(file) || "results"}.corrected.jsonl`;
  } catch {
    return "results.corrected.jsonl"; // the name is not UTF-8
  }
}

function save() {
  const lines = entries.map(
    (entry) => `${entry.stepsInForce.length ? serialised(entry.record) : entry.line}\n`,
  );
  const link = make("a", { href: URL.createObjectURL(new Blob(lines, { type: "application/jsonl" })) });
  link.download = downloadName();
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  for (const entry of entries.filter((entry) => entry.unsaved)) {
    entry.savedAt = entry.changedAt;
    keep(entry);
  }
  refresh();
  say(`Saved to your downloads as ${link.download}. ${adviceOnChecking()}`);
}

function adviceOnChecking() {
  if (!entries.some((entry) => entry.checked)) {
    return "No page is marked as checked, so adapt and evaluate will take every page as right.";
  }
  const left = entries.filter((entry) => entry.corrected && !entry.checked).length;
  return left
    ? `Adapt and evaluate will leave out ${counted(left, "corrected page")} not marked as checked.`
    : "";
}
