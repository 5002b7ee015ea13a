// Draws over the picture, in the screen's pixels, so that marks stay thin at any zoom.

const CHOICE_COLOUR = "#0b57d0";
const EDGE_COLOUR = "#ffffffd0"; // beside a line, so that it shows on any paper
const ORDER_COLOUR = "#7a1fa2";
let redrawPending = false;

function redraw() {
  if (redrawPending) return;
  redrawPending = true;
  requestAnimationFrame(() => {
    redrawPending = false;
    drawStage();
  });
}

function drawStage() {
  const pen = penFor($("marks"));
  const { entry } = view;
  if (!entry || entry.failed) return;
  if (isPressed("show-marks")) {
    drawParts(pen, entry);
    for (const { box } of entry.warnings)
      if (box) frame(pen, grown(onStage(box), 2), TABLES.warningColour, 2, [12, 5]);
  }
  if (isPressed("show-order")) drawOrder(pen, entry.record);
  const parts = chosenParts();
  for (const part of parts) {
    const box = onStage(entry.boxOf(part));
    frame(pen, grown(box, parts.length > 1 ? 1 : 4), CHOICE_COLOUR, parts.length > 1 ? 1 : 2);
  }
  const area = gesture.area ?? (choice.emptyArea && onStage(choice.emptyArea));
  if (area) frame(pen, area, CHOICE_COLOUR, 2, [6, 3]);
}

function drawParts(pen, entry) {
  const stage = [0, 0, ...stageSides()];
  const markers = new Map([...entry.counts.keys()].map((code) => [code, entry.markerOf(code)]));
  for (const part of shownParts()) {
    if (part.isPage) continue;
    const box = onStage(part.label.box);
    if (!overlap(box, stage)) continue;
    if (part.removed) {
      frame(pen, box, "#666", 1, [1, 3]);
      continue;
    }
    // Words in another script than their page's are the ones to look at.
    const code = codeOf(part.label);
    const opacity = code === codeOf(entry.record) ? 0.1 : 0.25;
    drawMark(pen, box, markers.get(code), opacity, part.line?.vertical ? 90 : entry.turnOf(part));
    if (entry.isDoubtful(part)) frame(pen, grown(box, 1), "#000", 1, [3, 3]);
  }
}

/** A tint, and a line just outside the box at the letters' feet. */
function drawMark(pen, box, { colour, dashes }, opacity, turn = 0) {
  const [left, top, right, bottom] = box.map(Math.round);
  pen.globalAlpha = opacity;
  pen.fillStyle = colour;
  pen.fillRect(left, top, right - left, bottom - top);
  // The line fades where words are so small that it would be all one saw of them.
  const height = Math.min(...sidesOf(box));
  pen.globalAlpha = clamp(height / 8, 0.3, 1);
  const thickness = clamp(Math.floor(height / 9), 1, 3);
  const out = thickness / 2 + (thickness > 1);
  const foot = { 0: bottom + out, 90: right + out, 180: top - out, 270: left - out }[turn];
  pen.beginPath();
  pen.moveTo(...(turn % 180 ? [foot, top] : [left, foot]));
  pen.lineTo(...(turn % 180 ? [foot, bottom] : [right, foot]));
  if (thickness > 1) stroke(pen, EDGE_COLOUR, thickness + 2);
  stroke(
    pen,
    colour,
    thickness,
    dashes.map((length) => length * Math.max(thickness, 2)),
  );
  pen.globalAlpha = 1;
}

function stroke(pen, colour, width, dashes = []) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
}

function frame(pen, box, colour, width, dashes) {
  const [left, top, right, bottom] = grown(box.map(Math.round), width / 2);
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  stroke(pen, EDGE_COLOUR, width > 1 ? width + 2 : width);
  stroke(pen, colour, width, dashes);
}

/** Numbers the blocks, and runs a thread through the lines: solid within a block, dashed between them. */
function drawOrder(pen, { lines }) {
  const blocks = [];
  lines.forEach((line, i) => {
    const newBlock = !i || line.block !== lines[i - 1].block;
    if (newBlock) blocks.push([]);
    blocks.at(-1).push(onStage(line.box));
    if (!i) return;
    pen.beginPath();
    pen.moveTo(...centreOf(onStage(lines[i - 1].box)));
    pen.lineTo(...centreOf(onStage(line.box)));
    stroke(pen, EDGE_COLOUR, 2.5);
    stroke(pen, ORDER_COLOUR, 1.5, newBlock ? [5, 4] : []);
  });
  const boxes = blocks.map(enclosing);
  for (const box of boxes) frame(pen, grown(box, 2), ORDER_COLOUR, 1);
  Object.assign(pen, {
    font: "bold 11px system-ui, sans-serif",
    textAlign: "center",
    textBaseline: "middle",
  });
  boxes.forEach(([left, top], i) => {
    const width = pen.measureText(i + 1).width + 6;
    pen.fillStyle = ORDER_COLOUR;
    pen.fillRect(left - width, top - 3, width, 14);
    pen.fillStyle = "#fff";
    pen.fillText(i + 1, left - width / 2, top + 4.5);
  });
}

/** The chosen words enlarged and upright, with no marks on them. */
function drawCrop() {
  const [canvas, image, { entry }] = [$("crop"), $("picture"), view];
  const pen = penFor(canvas);
  const parts = chosenParts();
  const boxes = choice.emptyArea ? [choice.emptyArea] : parts.map((part) => entry.boxOf(part));
  if (!boxes.length || !image.naturalWidth) return;
  const [{ width, height }, rotation] = [entry.record, rotationOf(entry.record)];
  const exact = enclosing(boxes).map(
    (edge, i) => edge * (i % 2 ? image.naturalHeight / height : image.naturalWidth / width),
  );
  const box = grown(exact, Math.min(...sidesOf(exact)) / 6);
  const turn = rotation + (parts.length ? entry.turnOf(parts[0]) : 0);
  const [across, down] = turn % 180 ? sidesOf(box).reverse() : sidesOf(box);
  const scale = Math.min(canvas.clientWidth / across, canvas.clientHeight / down, MAX_SCALE);
  const [drawnWidth, drawnHeight] = sidesOf(box).map((side) => side * scale);
  pen.translate(canvas.clientWidth / 2, canvas.clientHeight / 2);
  pen.rotate((turn * Math.PI) / 180);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(
    image,
    box[0],
    box[1],
    ...sidesOf(box),
    -drawnWidth / 2,
    -drawnHeight / 2,
    drawnWidth,
    drawnHeight,
  );
}
