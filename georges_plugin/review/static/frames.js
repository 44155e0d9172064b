import { el, svg } from "./dom.js";
import { createOverlay } from "./dragging.js";
import { labelled, numberField } from "./fields.js";
import { cornersOf, middleOf, moved, pointOf, resizeGrips } from "./rectangles.js";
import { t } from "./text.js";

const STEEPEST = 45; // degrees
const GUTTER_GRIPS = [0.15, 0.85]; // how far down the scan they lie

// The frames over the scan, from left to right, and their controls. Every change goes to `decide` at once.
export function createFrames(bench, page, { frames, reframing, choices }, decide) {
  if (!frames.length || !Object.values(reframing).some(Boolean)) return [];
  const [width, height] = page.size;
  const overlay = createOverlay(bench.leaf, page.size, "frames", () => draw());
  const tool = { show: draw, save: decide };
  const gutter = frames[0].half && [frames[0].half.top, frames[0].half.bottom];
  const decided = (key) => (choices[key]?.length === frames.length ? choices[key] : frames.map(() => null));
  const setting = (key, place, value) => ({ [key]: decided(key).with(place, value) });
  const splitAt = (ends) => ({ split: ends.map((x) => Math.round(Math.min(Math.max(x, 1), width - 1))) });

  function frameShapes(frame, place, shown) {
    const [x, y] = middleOf(frame.box);
    const cropping = ({ box }) => setting("crops", place, box.map(Math.round));
    const turning = (_, point) => {
      const degrees = (Math.atan2(point[0] - x, y - point[1]) * 180) / Math.PI;
      return setting("angles", place, Math.round(100 * Math.min(Math.max(degrees, -STEEPEST), STEEPEST)) / 100);
    };
    const points = cornersOf(shown).join(" ");
    const rules = [-0.5, 0, 0.5].map((down) => `M${pointOf(shown, [-1, down])} L${pointOf(shown, [1, down])}`);
    const shapes = [svg("polygon", { points }), svg("path", { d: rules.join(" "), class: "rule" })];
    if (reframing.crops) {
      shapes.push(overlay.handle("polygon", { points, class: "reach" }, "Frame", tool, (shift) => cropping(moved(frame, shift))));
      shapes.push(...resizeGrips(overlay, shown, tool, cropping));
    }
    if (reframing.angles) {
      const top = pointOf(shown, [0, -0.8]);
      shapes.push(svg("path", { d: `M${x},${y} L${top}`, class: "rule" }), overlay.grip(top, "Tilt", tool, turning));
    }
    return shapes;
  }
  function gutterShapes([top, bottom]) {
    const moving = (gains) => (shift) => splitAt(gutter.map((x, n) => x + shift[0] * gains[n]));
    const line = { d: `M${top},0 L${bottom},${height}` };
    const along = (share) => [top + share * (bottom - top), share * height];
    // One grip moves, and the line pivots on the other.
    const [upper, lower] = GUTTER_GRIPS;
    const gains = [lower / (lower - upper), -upper / (lower - upper)];
    return [
      svg("path", { ...line, class: "gutter" }),
      overlay.handle("path", { ...line, class: "reach" }, "Gutter", tool, moving([1, 1])),
      overlay.grip(along(upper), "Top of the gutter", tool, moving(gains)),
      overlay.grip(along(lower), "Bottom of the gutter", tool, moving(gains.toReversed())),
    ];
  }
  // A veil over the scan, with a hole for each frame.
  function dimming(shown) {
    const mask = svg("mask", { id: "dropped" });
    mask.append(svg("rect", { width, height, fill: "#fff" }), ...shown.map((frame) => svg("polygon", { points: cornersOf(frame).join(" "), fill: "#000" })));
    return [mask, svg("rect", { width, height, class: "dropped", mask: "url(#dropped)" })];
  }
  function draw(changes = {}) {
    const shown = frames.map((frame, n) => ({ box: changes.crops?.[n] ?? frame.box, angle: changes.angles?.[n] ?? frame.angle }));
    const shapes = frames.flatMap((frame, n) => frameShapes(frame, n, shown[n]));
    overlay.node.replaceChildren(...dimming(shown), ...shapes, ...(gutter ? gutterShapes(changes.split ?? gutter) : []));
  }
  draw();

  function field(label, value, [min, max, step], changesFor) {
    const [onInput, onChange] = [draw, decide].map((act) => (number) => act(changesFor(number)));
    return labelled(label, numberField({ label, value, min, max, step, onInput, onChange }).node);
  }
  const angleLabels = frames.length > 1 ? ["Left angle (°)", "Right angle (°)"] : ["Angle (°)"];
  const angleFields = frames.map((frame, n) => field(angleLabels[n], frame.angle, [-STEEPEST, STEEPEST, 0.1], (angle) => setting("angles", n, angle)));
  const middle = gutter && Math.round((gutter[0] + gutter[1]) / 2);
  const asShown = { split: gutter ?? [], angles: frames.map((frame) => frame.angle), crops: frames.map((frame) => frame.box) };
  const button = (label, changes) => el("button", { onclick: () => decide(changes, { copy: true }) }, t(label));
  return [
    el("h3", {}, t("Frame")),
    el("p", {}, frames.map(({ box }) => t("{0} × {1} pixels", box[2], box[3])).join(" · ")),
    gutter && field("Split (pixels)", middle, [1, width - 1, 1], (x) => splitAt(gutter.map((end) => end + x - middle))),
    reframing.angles && angleFields,
    el("div", { className: "actions" },
      reframing.split && (gutter ? button("Keep whole", { split: [] }) : button("Split in two", { split: [width / 2, width / 2] })),
      gutter && button("Apply this split", { split: gutter }),
      button("Apply this frame", Object.fromEntries(Object.entries(asShown).filter(([key]) => reframing[key]))),
      (choices.split || choices.angles || choices.crops) && button("Find frame again", { split: null, angles: null, crops: null }),
    ),
  ].flat();
}
