import { refusedAsBusy } from "./changes.js";
import { el, notify } from "./dom.js";
import { cancelDrag, onCancel } from "./dragging.js";
import { place, pointed } from "./layers.js";
import { boxAround } from "./rectangles.js";
import { t } from "./text.js";

// Resolves to the box that is next dragged out, in the scan's pixels, or to null if that is cancelled.
export function drawBox(leaf, size) {
  cancelDrag();
  if (refusedAsBusy()) return null;
  const outline = el("b", { className: "zone", hidden: true });
  const sheet = el("div", { className: "findings drawing" }, outline);
  const corner = (event) => pointed(leaf, event).map((share, n) => Math.round(share * size[n]));
  let start;
  leaf.append(sheet);
  notify(t("Drag a box on the page; Esc cancels"));
  sheet.onpointerdown = (event) => {
    event.stopPropagation();
    sheet.setPointerCapture(event.pointerId);
    start = corner(event);
  };
  sheet.onpointermove = (event) => start && (place(outline, boxAround([start, corner(event)]), size).hidden = false);
  return new Promise((resolve) => {
    function end(box) {
      onCancel(null);
      sheet.remove();
      resolve(box?.[2] && box[3] ? box : null);
    }
    onCancel(() => end(null));
    sheet.onpointerup = (event) => end(start && boxAround([start, corner(event)]));
  });
}
