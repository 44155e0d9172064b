import { createBench } from "./bench.js";
import { averageWord, drawLevels } from "./charts.js";
import { decisionPanel } from "./decisions.js";
import { el, notify, row } from "./dom.js";
import { change, get, picture, post } from "./server.js";
import { badge, linkTo, queueOf } from "./sheet.js";
import { decimal, t } from "./text.js";

const LEVELS = [["Black level", 0, 1], ["White level", 0, 1], ["Gamma", 0.2, 4]];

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
  const pages = queueOf(book, name);
  const page = book.pages.find((other) => other.name === name);
  const details = await get("page", { page: name });
  let triple = [...details.triple];
  const isChanged = () => triple.join() !== details.triple.join();

  const mayLeave = () => !isChanged() || confirm(t("Leave without saving?"));
  function open(next) {
    if (next && mayLeave()) location.hash = linkTo("page", next);
  }
  const go = (step) => open(pages[pages.indexOf(page) + step]);
  const number = el("input", { type: "number", min: 1, max: book.pages.length, value: book.pages.indexOf(page) + 1, ariaLabel: t("Go to page") });
  number.onchange = () => open(book.pages[number.value - 1]);
  const position = el("span", { className: "position" }, number, t("of {0}", book.pages.length));
  const bench = createBench(page, details, go, position);
  const decisions = decisionPanel(book, page, details.choices, bench, async (changes, until = name) => {
    if (!mayLeave()) return;
    await change("decide", { page: name }, { changes, until });
    await refresh();
    notify(t("Saved"));
  });
  async function approve() {
    if (isChanged()) throw new Error(t("Save or reset the levels first"));
    await post("approve", { page: name });
    const next = pages[pages.indexOf(page) + 1];
    location.hash = next ? linkTo("page", next) : "";
  }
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
    if (whole && !confirm(t("Apply these levels to all {0} pages?", book.pages.length))) return;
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
    details.other_side && el("p", {}, t("Other side of the leaf: {0}", details.other_side)),
    el("div", { className: "actions" }, el("button", { onclick: approve }, t("Approve and go on"))),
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
    decisions.nodes,
    evidence(details),
  );
  return {
    node: el("div", { className: "desk" }, bench.node, panel),
    shown: bench.shown,
    keys: {
      ...bench.keys,
      ...decisions.keys,
      ArrowLeft: () => go(-1),
      ArrowRight: () => go(1),
      Escape: () => mayLeave() && (location.hash = ""),
      a: approve,
      s: () => store("save"),
    },
  };
}
