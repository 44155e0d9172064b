import { el, svg } from "./dom.js";
import { pointed } from "./layers.js";
import { t } from "./text.js";
import { drawBox } from "./zones.js";

const SORTS = { leaf: ["Leaf", "Add a leaf"], picture: ["Picture", "Add a picture"], keepsake: ["Keepsake", "Add a keepsake"] };
const FEW_POINTS = 8; // an outline with more is stretched by the corners of its box

const cornersOf = (left, top, right, bottom) => [[left, top], [right, top], [right, bottom], [left, bottom]];

function gripsOf(outline) {
  if (outline.length <= FEW_POINTS) return outline;
  const [xs, ys] = [0, 1].map((axis) => outline.map((point) => point[axis]));
  return cornersOf(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
}

// The outline once it, or its grip with this number, has been dragged by `shift`.
function dragged(outline, grip, shift) {
  const moved = (point, share = () => 1) => point.map((value, axis) => Math.round(value + shift[axis] * share(value, axis)));
  if (grip === undefined) return outline.map((point) => moved(point));
  if (outline.length <= FEW_POINTS) return outline.map((point, n) => (n === grip ? moved(point) : point));
  const [held, fixed] = [grip, (grip + 2) % 4].map((n) => gripsOf(outline)[n]);
  return outline.map((point) => moved(point, (value, axis) => (value - fixed[axis]) / (held[axis] - fixed[axis] || 1)));
}

// The outlines over the page, and the buttons for them. Every change goes to `decide` at once.
export function createThings(bench, page, details, decide) {
  const { things } = details;
  if (!things) return { buttons: el("p", {}, t("This page was published without outlines.")), keys: {} };
  const node = svg("svg", { class: "things", viewBox: `0 0 ${page.size.join(" ")}`, preserveAspectRatio: "none" });
  const save = (changed) => decide({ things: changed });
  const at = (event) => pointed(bench.leaf, event).map((share, axis) => share * page.size[axis]);
  const remove = () => chosen && bench.showsLayout() && save(things.filter((thing) => thing !== chosen));
  const removeButton = el("button", { onclick: remove, disabled: true }, t("Delete outline"));
  let chosen, drag;

  function draw(outline = chosen?.outline) {
    const shapes = things.map((thing) => {
      const points = (thing === chosen ? outline : thing.outline).join(" ");
      const shape = svg("g", { class: `${thing.sort}-outline${thing === chosen ? " chosen" : ""}`, "aria-label": t(SORTS[thing.sort][0]) });
      shape.append(svg("polygon", { points, class: "reach" }), svg("polygon", { points }));
      shape.onpointerdown = (event) => hold(event, thing);
      return shape;
    });
    const grips = (chosen ? gripsOf(outline) : []).map((point, n) => {
      const grip = svg("path", { d: `M${point} h0`, class: "grip" });
      grip.onpointerdown = (event) => hold(event, chosen, n);
      return grip;
    });
    node.replaceChildren(...shapes, ...grips);
    removeButton.disabled = !chosen;
  }
  function hold(event, thing, grip) {
    if (event.button) return;
    event.stopPropagation();
    node.setPointerCapture(event.pointerId);
    [chosen, drag] = [thing, { grip, from: at(event), x: event.clientX, y: event.clientY }];
    draw();
  }
  node.onpointermove = (event) => {
    if (!drag || (!drag.outline && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 3)) return;
    drag.outline = dragged(chosen.outline, drag.grip, at(event).map((value, axis) => value - drag.from[axis]));
    draw(drag.outline);
  };
  node.onpointerup = node.onpointercancel = (event) => {
    const outline = event.type === "pointerup" && drag?.outline;
    drag = undefined;
    draw();
    return outline && save(things.map((thing) => (thing === chosen ? { ...thing, outline } : thing)));
  };
  async function add(sort) {
    bench.showLayout();
    const [x, y, width, height] = await drawBox(bench.leaf, page.size);
    return save([...things, { sort, outline: cornersOf(x, y, x + width, y + height) }]);
  }
  draw();
  bench.leaf.append(node);

  const buttons = el(
    "div",
    { className: "actions" },
    el("button", { onclick: bench.showLayout }, t("Show outlines")),
    Object.entries(SORTS).map(([sort, [, label]]) => el("button", { onclick: () => add(sort) }, t(label))),
    removeButton,
    details.choices.things && el("button", { onclick: () => save(null) }, t("Find outlines again")),
  );
  return { buttons, keys: { Delete: remove } };
}
