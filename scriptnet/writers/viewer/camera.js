// Where the upright page lies on the stage. `x` and `y` are its corner, and `scale` is 1 at the picture's own size.

// `ownScale` is the last that the user chose: a speck that had to be enlarged does not set the next word's size.
const camera = { width: 1, height: 1, scale: 1, ownScale: 0, x: 0, y: 0, fitted: true };
const STAGE_MARGIN = 10;
const MAX_FIT_SCALE = 3; // a small crop is not blown up to fill the stage
const MAX_SCALE = 10;

const stageSides = () => [$("stage").clientWidth, $("stage").clientHeight];
const stageCentre = () => stageSides().map((side) => side / 2);

function showPicture({ picture, record }) {
  // A fax's pixels are not square, so the picture knows the page's shape best.
  const [width, height] = ["width", "height"].map((side) =>
    Number(picture?.getAttribute(side) ?? record[side]),
  );
  [camera.width, camera.height] = rotationOf(record) % 180 ? [height, width] : [width, height];
  Object.assign($("paper").style, { width: `${camera.width}px`, height: `${camera.height}px` });
  // A new element, or the last page would show under this one's marks until it is decoded.
  const image = make("img", {
    id: "picture",
    alt: "The scan",
    draggable: false,
    hidden: !picture,
    width,
    height,
  });
  image.style.rotate = `${rotationOf(record)}deg`;
  image.addEventListener("load", drawCrop);
  if (picture) image.src = picture.getAttribute("src");
  $("picture").replaceWith(image);
  fit();
}

/** A record's box in the pixels of the upright picture. */
function onPaper(box) {
  const [{ width, height }, rotation] = [view.entry.record, rotationOf(view.entry.record)];
  const shares = [box[0] / width, box[1] / height, box[2] / width, box[3] / height];
  return turned(shares, rotation, 1, 1).map((share, i) => share * (i % 2 ? camera.height : camera.width));
}

function onStage(box) {
  return onPaper(box).map((edge, i) => edge * camera.scale + (i % 2 ? camera.y : camera.x));
}

/** The reverse of `onStage`, kept within the page. */
function inRecord(box) {
  const [{ width, height }, rotation] = [view.entry.record, rotationOf(view.entry.record)];
  const shares = box.map((edge, i) =>
    clamp(
      i % 2
        ? (edge - camera.y) / camera.height / camera.scale
        : (edge - camera.x) / camera.width / camera.scale,
      0,
      1,
    ),
  );
  return turned(shares, (360 - rotation) % 360, 1, 1).map((share, i) =>
    Math.round(share * (i % 2 ? height : width)),
  );
}

function fittingScale() {
  const [width, height] = stageSides().map((side) => Math.max(side - 2 * STAGE_MARGIN, 1));
  return Math.min(width / camera.width, height / camera.height, MAX_FIT_SCALE);
}

function place(scale, x, y) {
  const least = fittingScale();
  camera.scale = clamp(scale, least, MAX_SCALE);
  camera.fitted = camera.scale <= least * 1.001;
  const [width, height] = stageSides();
  const within = (start, length, room) =>
    length + 2 * STAGE_MARGIN <= room
      ? (room - length) / 2
      : clamp(start, room - length - STAGE_MARGIN, STAGE_MARGIN);
  camera.x = within(x, camera.width * camera.scale, width);
  camera.y = within(y, camera.height * camera.scale, height);
  $("paper").style.transform = `translate(${camera.x}px, ${camera.y}px) scale(${camera.scale})`;
  $("tip").hidden = true;
  redraw();
}

function fit() {
  camera.ownScale = 0;
  place(0, 0, 0);
}

const pan = (dx, dy) => place(camera.scale, camera.x + dx, camera.y + dy);

function zoom(factor, point) {
  scaleAbout(camera.scale * factor, point);
  camera.ownScale = camera.scale;
}

/** The point on the stage stays where it is. */
function scaleAbout(scale, [x, y]) {
  const change = clamp(scale, fittingScale(), MAX_SCALE) / camera.scale;
  place(camera.scale * change, x + (camera.x - x) * change, y + (camera.y - y) * change);
}

/** Brings a record's box into view, large enough to read if the stage has room. */
function reveal(box) {
  const READABLE_HEIGHT = 30;
  const CLEARANCE = 24;
  const sides = sidesOf(onPaper(box)).map((side) => Math.max(side, 1));
  const room = stageSides().map((side) => Math.max(side - 2 * CLEARANCE, 1));
  const readable = Math.max(Math.min(READABLE_HEIGHT / Math.min(...sides), MAX_FIT_SCALE), camera.ownScale);
  // Near enough is left alone, so that the page keeps still from one word to the next.
  const nearEnough = camera.scale > readable / 1.4 && camera.scale < readable * 2;
  const wanted = Math.min(nearEnough ? camera.scale : readable, room[0] / sides[0], room[1] / sides[1]);
  scaleAbout(wanted, centreOf(onStage(box)));
  const [left, top, right, bottom] = grown(onStage(box), CLEARANCE);
  const [width, height] = stageSides();
  const shift = (start, end, length) => (start < 0 || end > length ? (length - start - end) / 2 : 0);
  pan(shift(left, right, width), shift(top, bottom, height));
}

new ResizeObserver(() => {
  if (camera.fitted) return fit();
  pan(0, 0);
  const parts = chosenParts();
  if (parts.length === 1) reveal(view.entry.boxOf(parts[0]));
}).observe($("stage"));
