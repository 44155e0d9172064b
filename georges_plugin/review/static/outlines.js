// The outlines of a page's regions and the operator's zones, with their buttons.
import { el, svg } from "./dom.js";
import { createOverlay } from "./dragging.js";
import { drawBox } from "./drawing.js";
import { asRectangle, boxAround, cornersOf, resizeGrips } from "./rectangles.js";
import { t } from "./text.js";

const REGIONS = { leaf: ["Leaf", "Add a leaf"], picture: ["Picture", "Add a picture"], keepsake: ["Keepsake", "Add a keepsake"] };
const ZONES = [["picture", "Keep as picture"], ["as-scanned", "Keep as scanned"], ["white", "Make white"]];
const FEW_POINTS = 8; // an outline with more is stretched by its box

// Which outline or zone is chosen. It outlasts a save, but not a turn of the page.
let chosen = {};

const whole = (points) => points.map((point) => point.map(Math.round));

function stretched(outline, from, to) {
  return outline.map((point) => point.map((value, axis) => to[axis] + ((value - from[axis]) * to[2 + axis]) / (from[2 + axis] || 1)));
}

function gripsOf(overlay, outline, tool) {
  const rectangle = asRectangle(outline);
  if (rectangle) return resizeGrips(overlay, rectangle, tool, cornersOf);
  if (outline.length <= FEW_POINTS) {
    return outline.map((point, n) => overlay.grip(point, "Corner", tool, (shift) => outline.with(n, [point[0] + shift[0], point[1] + shift[1]])));
  }
  const box = boxAround(outline);
  return resizeGrips(overlay, { box, angle: 0 }, tool, (rectangle) => stretched(outline, box, rectangle.box));
}

// Shapes that can be chosen, moved, resized and deleted. Each has an `outline`, a `label` and a
// `className`. `save` gets the number of one and its new outline, which is null if it is deleted.
function createEditor(bench, page, className, shapes, save, deleteLabel, redrawAll) {
  const overlay = createOverlay(bench.leaf, page.size, className, () => draw());
  const own = () => (chosen.page === page.name && chosen.className === className && shapes[chosen.n] ? chosen.n : -1);
  const choose = (n) => (chosen = { page: page.name, className, n });
  function remove() {
    const n = own();
    if (n < 0 || !overlay.node.checkVisibility()) return undefined;
    chosen = {};
    redrawAll();
    return save(n, null);
  }
  const deleteButton = el("button", { onclick: remove }, t(deleteLabel));

  function draw(dragged) {
    const nodes = [];
    let grips = [];
    shapes.forEach((shape, n) => {
      const outline = (n === own() && dragged) || shape.outline;
      const tool = { show: draw, save: (points) => save(n, whole(points)), choose: () => choose(n) && redrawAll() };
      const shifted = (shift) => shape.outline.map(([x, y]) => [x + shift[0], y + shift[1]]);
      const group = svg("g", { class: `${shape.className}${n === own() ? " chosen" : ""}` });
      const points = outline.join(" ");
      group.append(svg("polygon", { points }), overlay.handle("polygon", { points, class: "reach" }, shape.label, tool, shifted));
      nodes.push(group);
      if (n === own()) grips = gripsOf(overlay, outline, tool);
    });
    overlay.node.replaceChildren(...nodes, ...grips);
    deleteButton.disabled = own() < 0;
  }
  draw();
  return { draw, remove, deleteButton, chooseNext: () => choose(shapes.length) };
}

function createRegions(bench, page, { things, choices }, decide, redrawAll) {
  if (!things) return { buttons: el("p", {}, t("This page was published without outlines.")), draw() {}, remove() {} };
  const shapes = things.map(({ sort, outline }) => ({ outline, label: REGIONS[sort][0], className: `${sort}-outline` }));
  const save = (n, outline) => decide({ things: outline ? things.with(n, { ...things[n], outline }) : things.toSpliced(n, 1) });
  const editor = createEditor(bench, page, "things", shapes, save, "Delete outline", redrawAll);
  async function add(sort) {
    bench.showLayout();
    const box = await drawBox(bench.leaf, page.size);
    if (!box) return;
    editor.chooseNext();
    await decide({ things: [...things, { sort, outline: cornersOf({ box, angle: 0 }) }] });
  }
  const buttons = el(
    "div",
    { className: "actions" },
    el("button", { onclick: bench.showLayout }, t("Show outlines")),
    Object.entries(REGIONS).map(([sort, [, label]]) => el("button", { onclick: () => add(sort) }, t(label))),
    editor.deleteButton,
    choices.things && el("button", { onclick: () => decide({ things: null }) }, t("Find outlines again")),
  );
  return { ...editor, buttons };
}

function createZones(bench, page, { choices }, decide, redrawAll) {
  const zones = choices.zones ?? [];
  const shapes = zones.map((zone) => {
    const box = zone.split(":")[1].split(",").map(Number);
    return { outline: cornersOf({ box, angle: 0 }), label: "Zone", className: "zone" };
  });
  const save = (n, outline) => decide({ zones: outline ? zones.with(n, `${zones[n].split(":")[0]}:${boxAround(outline)}`) : zones.toSpliced(n, 1) });
  const editor = createEditor(bench, page, "zones", shapes, save, "Delete zone", redrawAll);
  async function add(sort) {
    const box = await drawBox(bench.leaf, page.size);
    if (!box) return;
    editor.chooseNext();
    await decide({ zones: [...zones, `${sort}:${box}`] });
  }
  const buttons = el(
    "div",
    { className: "actions" },
    ZONES.map(([sort, label]) => el("button", { onclick: () => add(sort) }, t(label))),
    zones.length > 0 && [editor.deleteButton, el("button", { onclick: () => decide({ zones: [] }, { copy: true }) }, t("Remove zones"))],
  );
  return { ...editor, buttons };
}

export function createOutlines(bench, page, details, decide) {
  if (chosen.page !== page.name) chosen = {};
  const redrawAll = () => [regions, zones].forEach((editor) => editor.draw());
  const regions = createRegions(bench, page, details, decide, redrawAll);
  const zones = createZones(bench, page, details, decide, redrawAll);
  return { regionButtons: regions.buttons, zoneButtons: zones.buttons, remove: () => regions.remove() ?? zones.remove() };
}
