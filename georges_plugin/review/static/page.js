import { averageWord, drawLevels } from "./charts.js";
import { el, notify, row } from "./dom.js";
import { change, get, picture, url } from "./server.js";
import { badge, linkTo, ordered } from "./sheet.js";
import { createStage } from "./stage.js";
import { decimal, t } from "./text.js";

const LEVELS = [["Black level", 0, 1], ["White level", 0, 1], ["Gamma", 0.2, 4]];
// Kept from page to page.
const view = { wipe: 35, zoomed: false, boxes: true };

function createBench(page, boxes, go) {
  const after = el("img", { id: "after", alt: t("After"), draggable: false });
  const before = el("img", { className: "before", alt: t("Before"), draggable: false, src: url("scan", { page: page.name }) });
  const outlines = el("div", { className: "boxes", hidden: !view.boxes }, boxes.map((box) => {
    const outline = el("i");
    ["left", "top", "width", "height"].forEach((side, n) => (outline.style[side] = `${(100 * box[n]) / page.size[n % 2]}%`));
    return outline;
  }));
  const handle = el("div", { className: "handle" });
  const stage = createStage(page.size, after, before, outlines, handle);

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
    el("button", { ariaLabel: t("Next page"), onclick: () => go(1) }, "→"),
    t("Before and after"), slider, boxButton, zoomButton,
  );
  return {
    node: el("div", { className: "bench" }, toolbar, stage.node),
    after,
    shown: () => zoom(view.zoomed),
    keys: { z: () => zoom(!view.zoomed), b: toggleBoxes, w: () => wipe(view.wipe > 50 ? 0 : 100) },
  };
}

// The server draws the preview, so that it is the published image. Only the latest wish is drawn.
function createPreview(image, name) {
  let wanted, drawing;
  return async (triple) => {
    wanted = triple.join();
    if (drawing) return;
    drawing = true;
    try {
      while (image.dataset.triple !== wanted) {
        const [asked, old] = [wanted, image.src];
        image.src = await picture("preview", { page: name, triple: asked });
        await image.decode();
        image.dataset.triple = asked;
        URL.revokeObjectURL(old);
      }
    } catch (error) {
      notify(error.message, true);
    }
    drawing = false;
  };
}

function evidence(details) {
  const count = details.boxes.length;
  const caption = details.word ? t("Average of {0} × “{1}”", count, details.word) : t("Average of {0} pieces of text", count);
  const source = (used) => used.page || t(used.own ? "Your case {0}" : "Starter case {0}", used.id);
  return [
    el("h3", {}, t("Measured words")),
    count ? el("div", { className: "average" }, averageWord(details.average), caption) : el("p", {}, t("No text to measure")),
    el("h3", {}, t("Cases behind the prediction")),
    details.neighbour && el("p", {}, t("Borrowed from {0}", details.neighbour)),
    el("table", { id: "cases" }, details.cases.map((used) => row("td", source(used), ...used.triple.map(decimal)))),
  ];
}

export async function pageView(book, name, refresh) {
  const pages = ordered(book);
  const page = pages.find((other) => other.name === name);
  const details = await get("page", { page: name });
  let triple = [...details.triple];
  const isChanged = () => triple.join() !== details.triple.join();

  function go(step) {
    const next = pages[pages.indexOf(page) + step];
    if (next && (!isChanged() || confirm(t("Leave without saving?")))) location.hash = linkTo("page", next);
  }
  const bench = createBench(page, details.boxes, go);
  const preview = createPreview(bench.after, name);
  const chart = el("canvas", { className: "histogram", width: 512, height: 160, role: "img", ariaLabel: t("Histogram of the measured words") });
  const inputs = LEVELS.map(([label, min, max], n) =>
    ["range", "number"].map((type) => {
      const input = el("input", { type, min, max, step: n < 2 ? 0.005 : 0.05, ariaLabel: t(label) });
      input[type === "range" ? "oninput" : "onchange"] = () => set(n, Math.min(Math.max(+input.value, min), max));
      return input;
    }),
  );

  function set(n, value) {
    triple[n] = value;
    if (triple[0] > triple[1]) triple[1 - n] = value;
    update();
  }
  function update() {
    inputs.forEach((pair, n) => pair.forEach((input) => (input.value = +triple[n].toFixed(3))));
    drawLevels(chart, details.histogram, triple, details.curve);
    preview(triple);
  }
  function reset() {
    triple = [...details.triple];
    update();
  }
  async function store(route, whole = false) {
    if (whole && !confirm(t("Apply these levels to all {0} pages?", pages.length))) return;
    await change(route, { page: name }, { triple: triple.join(), whole });
    await refresh();
    notify(t("Saved"));
  }
  update();

  const panel = el(
    "aside",
    {},
    el("h2", {}, page.label, badge(page)),
    page.confidence !== null && el("p", {}, t("Confidence {0}%", Math.round(100 * page.confidence))),
    page.doubts.map((doubt) => el("p", { className: "doubt" }, t(doubt))),
    el("h3", {}, t("Levels")),
    page.kind === "picture" && el("p", {}, t("A picture: only its paper is lightened, so the levels do nothing.")),
    page.kind === "as-scanned" && el("p", {}, t("Left as scanned, so the levels do nothing.")),
    chart,
    LEVELS.map(([label], n) => el("div", { className: "level" }, t(label), inputs[n])),
    el(
      "div",
      { className: "actions" },
      el("button", { className: "primary", onclick: () => store("save") }, t("Save this page")),
      el("button", { onclick: () => store("save", true) }, t("Whole document")),
      el("button", { onclick: reset }, t("Reset")),
      page.taught && el("button", { onclick: () => store("forget") }, t("Forget correction")),
    ),
    evidence(details),
    el("h3", {}, t("Keys")),
    el("p", {}, t("← → page · Z zoom · B boxes · W wipe · S save · U undo · Esc all pages")),
  );
  return {
    node: el("div", { className: "desk" }, bench.node, panel),
    shown: bench.shown,
    keys: { ...bench.keys, ArrowLeft: () => go(-1), ArrowRight: () => go(1), s: () => store("save") },
  };
}
