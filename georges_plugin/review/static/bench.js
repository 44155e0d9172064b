import { el, notify } from "./dom.js";
import { url } from "./server.js";
import { createStage } from "./stage.js";
import { t } from "./text.js";

const KEYS = "← → page · A approve · 1 2 3 text, picture, as scanned · Z zoom · B boxes · W wipe · S save · U undo · Esc all pages";
// Kept from page to page.
const view = { wipe: 35, zoomed: false, boxes: true };

function place(outline, box, size) {
  ["left", "top", "width", "height"].forEach((side, n) => (outline.style[side] = `${(100 * box[n]) / size[n % 2]}%`));
  return outline;
}

// The page before and after, with its toolbar. `position` goes between the arrows.
export function createBench(page, details, go, position) {
  const after = el("img", { id: "after", alt: t("After"), draggable: false });
  const before = el("img", { className: "before", alt: t("Before"), draggable: false, src: url("scan", { page: page.name }) });
  const outlines = el("div", { className: "boxes", hidden: !view.boxes }, details.boxes.map((box) => place(el("i"), box, page.size)));
  const findings = el(
    "div",
    { className: "findings" },
    details.audit.flatMap(({ reason, boxes, mended }) =>
      boxes.map((box) => place(el("b", { className: mended ? "mended" : "lost", ariaLabel: t(reason) }), box, page.size)),
    ),
    (details.choices.zones ?? []).map((zone) => place(el("b", { className: "zone" }), zone.split(":")[1].split(","), page.size)),
  );
  const handle = el("div", { className: "handle" });
  const stage = createStage(page.size, after, before, outlines, findings, handle);

  const slider = el("input", { type: "range", ariaLabel: t("Before and after"), oninput: () => wipe(+slider.value) });
  const zoomButton = el("button", { onclick: () => zoom(!view.zoomed) }, "100%");
  const boxButton = el("button", { onclick: toggleBoxes, ariaPressed: view.boxes }, t("Word boxes"));

  function wipe(percent) {
    slider.value = view.wipe = Math.min(Math.max(percent, 0), 100);
    stage.leaf.style.setProperty("--wipe", `${view.wipe}%`);
  }
  function zoom(on, x, y) {
    zoomButton.ariaPressed = view.zoomed = on;
    stage.zoom(on, x, y);
  }
  function toggleBoxes() {
    boxButton.ariaPressed = view.boxes = !view.boxes;
    outlines.hidden = !view.boxes;
  }
  function pointed(event) {
    const { left, top, width, height } = stage.leaf.getBoundingClientRect();
    return [(event.clientX - left) / width, (event.clientY - top) / height];
  }
  // Resolves to the box that is next dragged out, in the scan's pixels.
  function drawBox() {
    stage.leaf.querySelector(".drawing")?.remove();
    const outline = el("b", { className: "zone", hidden: true });
    const sheet = el("div", { className: "findings drawing" }, outline);
    const corner = (event) => pointed(event).map((share, n) => Math.round(Math.min(Math.max(share, 0), 1) * page.size[n]));
    let start;
    const box = (event) => {
      const end = corner(event);
      return [0, 1].map((n) => Math.min(start[n], end[n])).concat([0, 1].map((n) => Math.abs(start[n] - end[n])));
    };
    stage.leaf.append(sheet);
    notify(t("Drag a box on the page; a click cancels"));
    sheet.onpointerdown = (event) => {
      sheet.setPointerCapture(event.pointerId);
      start = corner(event);
    };
    sheet.onpointermove = (event) => {
      event.stopPropagation();
      if (start) place(outline, box(event), page.size).hidden = false;
    };
    return new Promise((resolve) => {
      sheet.onpointerup = (event) => {
        sheet.remove();
        if (start && box(event).slice(2).every(Boolean)) resolve(box(event));
      };
    });
  }
  handle.onpointerdown = (event) => handle.setPointerCapture(event.pointerId);
  handle.onpointermove = (event) => {
    event.stopPropagation();
    if (event.buttons) wipe(100 * pointed(event)[0]);
  };
  stage.leaf.ondblclick = (event) => zoom(!view.zoomed, ...pointed(event));
  wipe(view.wipe);

  const toolbar = el(
    "div",
    { className: "toolbar" },
    el("button", { ariaLabel: t("Previous page"), onclick: () => go(-1) }, "←"),
    position,
    el("button", { ariaLabel: t("Next page"), onclick: () => go(1) }, "→"),
    t("Before and after"), slider, boxButton, zoomButton,
  );
  return {
    node: el("div", { className: "bench" }, toolbar, stage.node, el("p", { className: "keys" }, t(KEYS))),
    after,
    drawBox,
    shown: () => zoom(view.zoomed),
    keys: { z: () => zoom(!view.zoomed), b: toggleBoxes, w: () => wipe(view.wipe > 50 ? 0 : 100) },
  };
}
