import { el, svg } from "./dom.js";
import { pointed } from "./layers.js";
import { decimal, t } from "./text.js";

const CORNERS = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
const STEEPEST = 45; // degrees
const SMALLEST = 16; // pixels a side

const middleOf = ([x, y, width, height]) => [x + width / 2, y + height / 2];
function turned([x, y], degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return [x * cos - y * sin, x * sin + y * cos];
}

// The box once this corner has been dragged by `shift`. Without a corner, it moves whole.
function resized({ box, angle }, corner, shift) {
  const along = turned(shift, -angle);
  const size = [0, 1].map((n) => Math.max(box[2 + n] + (corner?.[n] ?? 0) * along[n], SMALLEST));
  const moved = corner ? turned(size.map((side, n) => (corner[n] * (side - box[2 + n])) / 2), angle) : shift;
  return [...middleOf(box).map((value, n) => value + moved[n] - size[n] / 2), ...size].map(Math.round);
}

// The frames over the scan, from left to right, and their buttons. Every change goes to `decide` at once.
export function createFrames(bench, page, { frames, reframing, choices }, decide) {
  if (!frames.length) return [];
  const [width, height] = page.size;
  const node = svg("svg", { class: "frames", viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none" });
  const at = (event) => pointed(bench.leaf, event).map((share, axis) => share * page.size[axis]);
  const gutter = frames[0].half && [frames[0].half.top, frames[0].half.bottom];
  const decided = (key) => (choices[key]?.length === frames.length ? choices[key] : frames.map(() => null));
  const setting = (key, place, value) => ({ [key]: decided(key).with(place, value) });
  let drag;

  // `changed` gives the decision for a drag by `shift` to `point`.
  function handle(tag, attributes, label, changed) {
    const shape = svg(tag, { ...attributes, "aria-label": t(label) });
    shape.onpointerdown = (event) => {
      if (event.button) return;
      event.stopPropagation();
      node.setPointerCapture(event.pointerId);
      drag = { changed, from: at(event), x: event.clientX, y: event.clientY };
    };
    return shape;
  }
  const grip = (point, label, changed) => handle("path", { d: `M${point} h0`, class: "grip" }, label, changed);

  function frameShape(frame, place, { box, angle }) {
    const [[x, y], [left, top, across, down]] = [middleOf(box), box];
    const outline = { x: left, y: top, width: across, height: down };
    const cropping = (corner) => (shift) => setting("crops", place, resized(frame, corner, shift));
    const turning = (_, point) => {
      const degrees = (Math.atan2(point[0] - x, y - point[1]) * 180) / Math.PI;
      return setting("angles", place, Math.round(100 * Math.min(Math.max(degrees, -STEEPEST), STEEPEST)) / 100);
    };
    const rules = [-0.25, 0, 0.25].map((share) => `M${left},${y + share * down} h${across}`).join(" ");
    const shape = svg("g", { transform: `rotate(${angle} ${x} ${y})` });
    shape.append(svg("rect", outline), svg("path", { d: rules, class: "rule" }));
    if (reframing.crops) {
      shape.append(handle("rect", { ...outline, class: "reach" }, "Frame", cropping()));
      shape.append(...CORNERS.map((corner) => grip([x + (corner[0] * across) / 2, y + (corner[1] * down) / 2], "Crop", cropping(corner))));
    }
    if (reframing.angles) shape.append(svg("path", { d: `M${x},${y} V${y - 0.44 * down}`, class: "rule" }), grip([x, y - 0.44 * down], "Angle", turning));
    return shape;
  }
  function gutterShapes([top, bottom]) {
    const moving = (ends) => (shift) => ({ split: gutter.map((x, n) => Math.round(Math.min(Math.max(x + shift[0] * ends[n], 1), width - 1))) });
    const line = { d: `M${top},0 L${bottom},${height}` };
    const along = (share) => [top + share * (bottom - top), share * height];
    return [
      svg("path", { ...line, class: "gutter" }),
      handle("path", { ...line, class: "reach" }, "Gutter", moving([1, 1])),
      grip(along(0.15), "Top of the gutter", moving([0.85 / 0.7, -0.15 / 0.7])),
      grip(along(0.85), "Bottom of the gutter", moving([-0.15 / 0.7, 0.85 / 0.7])),
    ];
  }
  function draw(changes = {}) {
    const shown = (frame, n) => ({ box: changes.crops?.[n] ?? frame.box, angle: changes.angles?.[n] ?? frame.angle });
    node.replaceChildren(...frames.map((frame, n) => frameShape(frame, n, shown(frame, n))), ...(gutter ? gutterShapes(changes.split ?? gutter) : []));
  }
  node.onpointermove = (event) => {
    if (!drag || (!drag.changes && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 3)) return;
    drag.changes = drag.changed(at(event).map((value, axis) => value - drag.from[axis]), at(event));
    draw(drag.changes);
  };
  node.onpointerup = node.onpointercancel = (event) => {
    const changes = event.type === "pointerup" && drag?.changes;
    drag = undefined;
    draw();
    return changes && decide(changes);
  };
  draw();
  bench.leaf.append(node);

  const asShown = { split: gutter ?? [], angles: frames.map((frame) => frame.angle), crops: frames.map((frame) => frame.box) };
  const button = (label, changes) => el("button", { onclick: () => decide(changes) }, t(label));
  return [
    el("h3", {}, t("Frame")),
    frames.map(({ box, angle }) => el("p", {}, t("{0} × {1} pixels, turned by {2}°", box[2], box[3], decimal(-angle || 0)))),
    el("div", { className: "actions" },
      reframing.split && (gutter ? button("Keep whole", { split: [] }) : button("Split in two", { split: [width / 2, width / 2] })),
      button("Apply this frame", Object.fromEntries(Object.entries(asShown).filter(([key]) => reframing[key]))),
      (choices.split || choices.angles || choices.crops) && button("Find frame again", { split: null, angles: null, crops: null }),
    ),
  ].flat();
}
