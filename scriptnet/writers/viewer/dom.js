// Small helpers for the document. Users' text only ever enters it as text nodes.

const $ = (id) => document.getElementById(id);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const number = (value) => value.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
// Rounded down, so that only a person's word is 100% sure.
const percent = (share) => `${(Math.floor(share * 1000 + 1e-6) / 10).toFixed(1)}%`;
const joined = (parts, between = ", ") => parts.filter(Boolean).join(between);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function say(message) {
  $("status").textContent = message;
}

const isPressed = (id) => $(id).getAttribute("aria-pressed") === "true";

function press(id, pressed = !isPressed(id)) {
  $(id).setAttribute("aria-pressed", pressed);
}

/** Spells out control characters, and the surrogates that stand for a name's non-UTF-8 bytes. */
function printable(text) {
  return text.replace(/[\p{Cc}\p{Cs}]/gu, (character) => {
    const code = character.charCodeAt(0);
    return `\\x${(code & 0xff).toString(16).padStart(2, "0")}`;
  });
}

/** A cleared context that is as sharp as the screen and measures in CSS pixels. */
function penFor(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}
