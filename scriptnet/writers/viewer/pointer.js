// Mouse, pen and fingers on the stage.

const gesture = { points: new Map(), start: null, moved: false, choosing: false, area: null };
const CLICK_SLACK = 5; // pixels that a pointer may move and still click

const hasPage = () => view.entry && !view.entry.failed;

function pointOf(event) {
  const { left, top } = $("stage").getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function choosesArea(event) {
  // A page that fits has nowhere to pan to. A finger may be starting a pinch.
  return isPressed("area") || event.shiftKey || (camera.fitted && event.pointerType === "mouse");
}

function pointerDown(event) {
  if (!hasPage() || event.button > 1) return;
  $("stage").setPointerCapture(event.pointerId);
  $("tip").hidden = true;
  gesture.points.set(event.pointerId, pointOf(event));
  const alone = gesture.points.size === 1;
  const choosing = alone && event.button === 0 && choosesArea(event);
  Object.assign(gesture, { start: pointOf(event), moved: !alone, choosing, area: null });
}

function pointerMove(event) {
  if (!hasPage()) return;
  const [point, last] = [pointOf(event), gesture.points.get(event.pointerId)];
  if (!last) return hover(event, point);
  gesture.moved ||= Math.hypot(point[0] - gesture.start[0], point[1] - gesture.start[1]) > CLICK_SLACK;
  if (!gesture.moved) return;
  gesture.points.set(event.pointerId, point);
  const other = [...gesture.points].find(([id]) => id !== event.pointerId)?.[1];
  if (other) {
    const span = ([x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
    zoom(span(point) / span(last), centreOf(between(last, other)));
    pan((point[0] - last[0]) / 2, (point[1] - last[1]) / 2);
  } else if (gesture.choosing) {
    gesture.area = between(gesture.start, point);
    redraw();
  } else {
    pan(point[0] - last[0], point[1] - last[1]);
  }
}

function pointerUp(event) {
  if (!gesture.points.delete(event.pointerId)) return;
  const { area } = gesture;
  gesture.area = null;
  if (event.type === "pointercancel") return redraw();
  if (area) return chooseArea(area);
  if (gesture.moved) return;
  const part = partAt(pointOf(event), event.pointerType === "touch" ? 14 : 4);
  if (!event.shiftKey && !event.ctrlKey && !event.metaKey) choose(part ? [part] : []);
  else if (part) toggleChosen(part);
}

function hover(event, point) {
  const [tip, part] = [$("tip"), partAt(point, 0)];
  const warning = view.entry.warnings.find(({ box }) => box && !distance(onStage(box), point));
  const onWord = part && !part.isPage;
  $("stage").style.cursor = onWord ? "pointer" : choosesArea(event) ? "crosshair" : "grab";
  tip.hidden = !onWord && !warning;
  if (tip.hidden) return;
  tip.textContent = onWord ? describedPart(part) : warningText(warning);
  const [left, top, , bottom] = grown(onStage(onWord ? part.label.box : warning.box), 8);
  const [width, height] = stageSides();
  tip.style.left = `${clamp(left, 0, width - tip.offsetWidth)}px`;
  tip.style.top = `${bottom + tip.offsetHeight < height ? bottom : Math.max(top - tip.offsetHeight, 0)}px`;
}

function wheel(event) {
  if (!hasPage()) return;
  event.preventDefault();
  const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
  if (event.shiftKey) pan(0, -(dy || dx));
  else if (Math.abs(dx) > Math.abs(dy)) pan(-dx, 0);
  // A pinch on a touchpad comes as small turns with Ctrl.
  else zoom(Math.exp(clamp(-dy / (event.ctrlKey ? 100 : 400), -0.7, 0.7)), pointOf(event));
}

$("stage").addEventListener("pointerdown", pointerDown);
$("stage").addEventListener("pointermove", pointerMove);
$("stage").addEventListener("pointerup", pointerUp);
$("stage").addEventListener("pointercancel", pointerUp);
$("stage").addEventListener("pointerleave", () => ($("tip").hidden = true));
$("stage").addEventListener("dblclick", () => chosenParts().some((part) => part.line) && chooseLine());
$("stage").addEventListener("wheel", wheel, { passive: false });
