// What each doubt means for the operator, and what to do about it.
import { el } from "./dom.js";
import { place } from "./layers.js";
import { t } from "./text.js";

const COMPARE = "Compare it with the scan.";
const LEVELS = "Compare the letters with the scan, and correct the levels if need be.";
const KEEP = "If it matters, draw “Keep as scanned” over it.";
const PICTURE = "Draw “Keep as picture” over it.";
const WHITEN = "Draw “Make white” over it, or approve the page as it is.";
const AS_SCANNED = "If the scan looks better, press 3 to leave it as scanned.";
const ADVICE = {
  "strokes went": KEEP,
  "a colour went": "Set Colour to “In colour”, or draw “Keep as picture” over it.",
  "the tones of a picture went": PICTURE,
  "a dark or coloured page came out blank": AS_SCANNED,
  "a picture that fills the page has changed its tones: it may be better as scanned": AS_SCANNED,
  "a black shape at the edge was whitened: it may be a printed tab": KEEP,
  "the fold, or a piece of the facing page, is left": WHITEN,
  "a blotch is left on the paper": WHITEN,
  "a rag of the margin is left": WHITEN,
  "this may be a cover, which should stay as scanned": AS_SCANNED,
  "this was left as scanned, but it may be a leaf": "If it is a leaf, press 1 to clean it as text.",
  "it is unclear what lies here": "Compare this place with the scan, and draw a zone if it is wrong.",
  "this may be a spread, but its gutter is unclear, so it was not reframed": "Press “Split in two” or “Apply this frame”.",
  "this lies at more than five degrees, so it was not reframed": "Give its angle under Frame.",
  "another scan has the name of one of its halves, so it was not reframed": "Rename that other scan, and run the document again.",
  "this stays split or whole as it is published, to keep its address; see --new-addresses": "To change that, press “Split in two” or “Keep whole”.",
  "it is unclear which way up this is, so it was not turned": "Choose its turn under Decisions.",
  "all the pages like this one are of another kind": "Check its kind under Decisions.",
  "all the pages like this one have a larger leaf": "Show the outlines, and enlarge the leaf if print is cut off.",
  "all the pages like this one have a band, label or chart": "If the scan has one too, add a keepsake round it.",
  "its ink comes out lighter or heavier than on all the pages like it": LEVELS,
  "no case is like this page": LEVELS,
  "similar cases have other triples": LEVELS,
  "the ink is faint": LEVELS,
  "ink and paper shade into each other": LEVELS,
  "the paper is stained": LEVELS,
  "the paper is noisy": LEVELS,
  "the letters are very small": LEVELS,
  "the triple is borrowed from another page": LEVELS,
  "the OCR has no word to measure": LEVELS,
  "no page has text to measure": LEVELS,
  "the OCR's words do not lie on the ink: it may belong to another page": "Check that the OCR file is this page's.",
};

export function sentence(doubt) {
  const text = t(doubt);
  const start = /^\p{Ll}+[ ']/u.test(text) ? text[0].toUpperCase() : text[0]; // a file's name stays as it is
  return `${start}${text.slice(1).replace(/\.$/, "")}. ${t(ADVICE[doubt] ?? COMPARE)}`;
}

// The numbered doubts, and their `marks` to lay over the page. A click on one calls `lookAt` with
// its next place. A doubt about the levels concerns the whole page, and has no mark.
export function createDoubts(page, audit, lookAt) {
  const placesOf = (doubt) => audit.filter((loss) => loss.reason === doubt && !loss.mended).flatMap((loss) => loss.boxes);
  const doubts = [...new Set(page.doubts)].map((doubt, n) => ({ doubt, number: n + 1, boxes: placesOf(doubt) }));
  const marks = doubts.flatMap(({ doubt, number, boxes }) =>
    boxes.map((box) => place(el("b", { className: "lost", ariaLabel: t(doubt) }, el("span", {}, number)), box, page.size)),
  );
  const items = doubts.map(({ doubt, boxes }) => {
    let clicks = 0;
    const link = boxes.length > 0 && el("button", { onclick: () => lookAt(boxes[clicks++ % boxes.length]) }, t("Show the place"));
    return el("li", { className: "doubt" }, sentence(doubt), " ", link);
  });
  return { marks, list: el("ol", { className: "doubts", hidden: !doubts.length }, items) };
}
