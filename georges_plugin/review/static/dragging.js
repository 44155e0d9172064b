// Dragging on the page, for every tool. Points are in the scan's pixels, and may lie outside it.
import { refusedAsBusy } from "./changes.js";
import { svg } from "./dom.js";
import { t } from "./text.js";

const LEAST_MOVE = 3; // screen pixels, under which a drag is a click

let cancel = null;

// Returns whether there was anything to cancel.
export function cancelDrag() {
  const ending = cancel;
  cancel = null;
  ending?.();
  return Boolean(ending);
}

export function onCancel(ending) {
  cancel = ending;
}

// An SVG layer over the `leaf`, whose units are the scan's pixels. `redraw` shows what is stored.
export function createOverlay(leaf, size, className, redraw) {
  const node = svg("svg", { class: className, viewBox: `0 0 ${size.join(" ")}`, preserveAspectRatio: "none" });
  let drag = null;
  function at(event) {
    const { left, top, width, height } = leaf.getBoundingClientRect();
    return [((event.clientX - left) / width) * size[0], ((event.clientY - top) / height) * size[1]];
  }
  function stop() {
    drag = null;
    onCancel(null);
    redraw();
  }
  node.onpointermove = (event) => {
    if (!drag || (!drag.value && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < LEAST_MOVE)) return;
    const point = at(event);
    drag.value = drag.valueAt(point.map((value, axis) => value - drag.from[axis]), point);
    drag.tool.show(drag.value);
  };
  node.onpointercancel = stop;
  node.onpointerup = () => {
    const ended = drag;
    stop();
    if (ended?.value) return ended.tool.save(ended.value);
  };
  leaf.append(node);

  // A shape to drag. `valueAt` takes the shift and the pointer's place, and the `tool` can `show`
  // and `save` the value. It may also `choose` what is pressed.
  function handle(tag, attributes, label, tool, valueAt) {
    const shape = svg(tag, { ...attributes, "aria-label": t(label) });
    shape.onpointerdown = (event) => {
      if (event.button) return;
      event.stopPropagation();
      document.activeElement?.blur(); // a number that is being typed is saved first
      if (refusedAsBusy()) return;
      node.setPointerCapture(event.pointerId);
      drag = { tool, valueAt, from: at(event), x: event.clientX, y: event.clientY };
      onCancel(stop);
      tool.choose?.();
    };
    return shape;
  }
  // A dot for a point. If that lies outside the scan, the dot is at the edge, and pulls it in.
  function grip(point, label, tool, valueAt) {
    const shown = point.map((value, axis) => Math.min(Math.max(value, 0), size[axis]));
    const pulled = (shift, to) => valueAt(shift.map((value, axis) => value + shown[axis] - point[axis]), to);
    return handle("path", { d: `M${shown} h0`, class: "grip" }, label, tool, pulled);
  }
  return { node, handle, grip };
}
