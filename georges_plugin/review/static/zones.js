import { el, notify } from "./dom.js";
import { place, pointed } from "./layers.js";
import { t } from "./text.js";

const SORTS = [["picture", "Keep as picture"], ["as-scanned", "Keep as scanned"], ["white", "Make white"]];

// Resolves to the box that is next dragged out, in the scan's pixels.
export function drawBox(leaf, size) {
  leaf.querySelector(".drawing")?.remove();
  const outline = el("b", { className: "zone", hidden: true });
  const sheet = el("div", { className: "findings drawing" }, outline);
  const corner = (event) => pointed(leaf, event).map((share, n) => Math.round(share * size[n]));
  let start;
  const box = (event) => {
    const end = corner(event);
    return [0, 1].map((n) => Math.min(start[n], end[n])).concat([0, 1].map((n) => Math.abs(start[n] - end[n])));
  };
  leaf.append(sheet);
  notify(t("Drag a box on the page; a click cancels"));
  sheet.onpointerdown = (event) => {
    event.stopPropagation();
    sheet.setPointerCapture(event.pointerId);
    start = corner(event);
  };
  sheet.onpointermove = (event) => start && (place(outline, box(event), size).hidden = false);
  return new Promise((resolve) => {
    sheet.onpointerup = (event) => {
      sheet.remove();
      if (start && box(event).slice(2).every(Boolean)) resolve(box(event));
    };
  });
}

export const zoneButtons = (leaf, page, zones, decide) =>
  el(
    "div",
    { className: "actions" },
    SORTS.map(([sort, label]) => el("button", { onclick: async () => decide({}, `${sort}:${await drawBox(leaf, page.size)}`) }, t(label))),
    zones.length > 0 && el("button", { onclick: () => decide({ zones: [] }) }, t("Remove zones")),
  );
