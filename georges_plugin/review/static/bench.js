import { badges, doubts } from "./cards.js";
import { el, keyBar } from "./dom.js";
import { createDoubts } from "./doubts.js";
import { createLayer, drawnBy, place, pointed, published } from "./layers.js";
import { createPreview } from "./preview.js";
import { linkTo } from "./queue.js";
import { createStage, isZoomed } from "./stage.js";
import { t } from "./text.js";

const KEYS = "← → page · A approve · 1 2 3 text, picture, as scanned · T teach · W wipe · R removed · L layout · B boxes · F facing · Z + − zoom · G go to · S save · U undo · Y redo · Esc all pages";
const LEGEND = [["paper", "edge of the leaf"], ["picture", "keeps its tones"], ["kept", "stays as scanned"], ["surround", "surround, made white"], ["mark", "print and writing"]];
// Kept from page to page. `facing` is 0 for one page, and else says how the pages pair up.
const view = { wipe: 35, boxes: true, removed: false, layout: false, facing: 0 };

// The pages that lie open with this one, from left to right. A first recto lies alone.
export function spreadOf(book, page) {
  if (!view.facing) return [page];
  const position = book.pages.indexOf(page);
  const first = position - ((position + view.facing + book.starts_on_verso) % 2);
  const pair = [book.pages[first], book.pages[first + 1]].filter(Boolean);
  return book.right_to_left ? pair.toReversed() : pair;
}

// Fetch what the next page will show first.
export async function prefetch(book, page, isWanted) {
  await Promise.all(spreadOf(book, page).map((other) => createLayer(other, published(book, other), isWanted).load()));
  await drawnBy(book, page, view.removed ? "removed" : "scan")(false, isWanted);
}

// The zones that other pages have taught this one. They cannot be dragged.
const taughtZones = (page, lessons) =>
  lessons.flatMap(({ choices }) => choices.zones ?? []).map((zone) => place(el("b", { className: "zone" }), zone.split(":")[1].split(","), page.size));

// The page before and after, with its toolbar, which begins with `navigation`.
export function createBench(book, page, details, navigation, isWanted, redisplay) {
  const layerOf = (route, className) => createLayer(page, drawnBy(book, page, route), isWanted, { className });
  const after = createLayer(page, published(book, page), () => true, { id: "after", alt: t("After") });
  const [before, removed, layout] = [layerOf("scan", "before"), layerOf("removed", "removed"), layerOf("layout", "layout")];
  const preview = createPreview(book, page, details, after.image, before.image, isWanted);
  const [words, handle] = [el("div", { className: "boxes" }), el("div", { className: "handle" })];
  const found = createDoubts(page, details.audit, lookAt);
  const outlines = el("div", { className: "findings" }, words, found.marks, taughtZones(page, details.lessons));
  const leaf = el("div", { className: "leaf" }, after.image, preview.node, before.image, removed.image, layout.image, outlines, handle);

  // Facing pages are brought to one height.
  const spread = spreadOf(book, page);
  const widthOf = (other) => (other.size[0] * page.size[1]) / other.size[1];
  const partners = [];
  const leaves = spread.map((other) => {
    let node = leaf;
    if (other !== page) {
      partners.push(createLayer(other, published(book, other), () => true, { alt: other.label }));
      const link = el("a", { className: "tag", href: linkTo("page", other), onpointerdown: (event) => event.stopPropagation() }, other.short, badges(other), doubts(other));
      node = el("div", { className: "leaf facing" }, partners[0].image, link);
    }
    node.style.flex = widthOf(other);
    return node;
  });
  let scale = 0;
  let isAdjustable = false;
  const stage = createStage([spread.reduce((sum, other) => sum + widthOf(other), 0), page.size[1]], leaves, (closeness) => {
    zoomButton.ariaPressed = isZoomed();
    zoomButton.textContent = isZoomed() ? `${Math.round(100 * closeness)}%` : "100%";
    scale = closeness;
    return load();
  });

  function lookAt([x, ...rest]) {
    if (!view.boxes) toggle("boxes")();
    stage.lookAt([x + (spread[0] === page ? 0 : widthOf(spread[0])), ...rest]);
  }
  async function load() {
    const shown = [after, ...partners, view.removed ? removed : before];
    await Promise.all([...shown.map((layer) => layer.load(scale)), view.layout && layout.load()]);
    if (isAdjustable) await preview.prepare(scale);
  }
  const slider = el("input", { type: "range", ariaLabel: t("Before and after"), oninput: () => wipe(+slider.value) });
  function wipe(percent) {
    slider.value = view.wipe = percent;
    leaf.style.setProperty("--wipe", `${view.wipe}%`);
  }
  handle.onpointerdown = (event) => {
    event.stopPropagation();
    handle.setPointerCapture(event.pointerId);
  };
  handle.onpointermove = (event) => handle.hasPointerCapture(event.pointerId) && wipe(100 * pointed(leaf, event)[0]);
  wipe(view.wipe);

  const zoomButton = el("button", { onclick: stage.toggle }, "100%");
  const legend = el("p", { className: "legend" });
  const toggle = (key) => () => {
    view[key] = !view[key];
    showView();
    return load();
  };
  const switches = [["removed", "What was removed"], ["layout", "Layout"], ["boxes", "Boxes"]].map(([key, label]) =>
    el("button", { value: key, onclick: toggle(key) }, t(label)),
  );
  function showView() {
    for (const button of switches) button.ariaPressed = view[button.value];
    for (const key of ["removed", "layout", "boxes"]) leaf.classList.toggle(`with-${key}`, view[key]);
    legend.replaceChildren(
      ...(view.removed ? [el("span", {}, t("Pale blue stayed; all else that you see was removed."))] : []),
      ...(view.layout ? LEGEND.map(([className, text]) => el("span", {}, el("i", { className }), t(text))) : []),
    );
  }
  showView();
  const face = () => redisplay(() => (view.facing = (view.facing + 1) % 3));

  const toolbar = el(
    "div",
    { className: "toolbar" },
    navigation, slider, switches,
    el("button", { onclick: face, ariaPressed: view.facing > 0 }, t("Facing pages")),
    zoomButton,
  );
  return {
    node: el("div", { className: "bench" }, toolbar, found.list, stage.node, legend, keyBar(t(KEYS))),
    leaf,
    ready: Promise.all([after, ...partners].map((layer) => layer.load())),
    load,
    showsLayout: () => view.layout,
    showLayout: () => view.layout || toggle("layout")(),
    showWords: (boxes) => words.replaceChildren(...boxes.map((box) => place(el("i"), box, page.size))),
    allowLevels() {
      isAdjustable = true;
      return load();
    },
    showLevels(triple) {
      if (view.removed) toggle("removed")(); // it is of the published page, and would hide the change
      isAdjustable = true;
      preview.show(triple);
    },
    keys: { ...stage.keys, b: toggle("boxes"), r: toggle("removed"), l: toggle("layout"), f: face, w: () => wipe(view.wipe > 50 ? 0 : 100) },
  };
}
