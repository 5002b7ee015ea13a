// Boxes are [left, top, right, bottom], and points [x, y].

const centreOf = ([left, top, right, bottom]) => [(left + right) / 2, (top + bottom) / 2];
const sidesOf = ([left, top, right, bottom]) => [right - left, bottom - top];
const grown = ([left, top, right, bottom], by) => [left - by, top - by, right + by, bottom + by];
const between = ([x0, y0], [x1, y1]) => [
  Math.min(x0, x1),
  Math.min(y0, y1),
  Math.max(x0, x1),
  Math.max(y0, y1),
];
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

function enclosing(boxes) {
  return boxes.reduce((a, b) => [
    Math.min(a[0], b[0]),
    Math.min(a[1], b[1]),
    Math.max(a[2], b[2]),
    Math.max(a[3], b[3]),
  ]);
}

/** 0 for a point inside the box. */
function distance([left, top, right, bottom], [x, y]) {
  return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
}

const rotationOf = (page) => page.rotation ?? 0;

/** Where a box lies once its page of `width` by `height` is turned clockwise. */
function turned([left, top, right, bottom], degrees, width, height) {
  if (!degrees) return [left, top, right, bottom];
  return turned([height - bottom, left, height - top, right], degrees - 90, height, width);
}
