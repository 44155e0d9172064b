import { createBench, prefetch, spreadOf } from "./bench.js";
import { badges } from "./cards.js";
import { approve, change, isBusy, teach } from "./changes.js";
import { averageWord } from "./charts.js";
import { createScope, decisionMenus, kindKeys } from "./decisions.js";
import { el, row } from "./dom.js";
import { createFrames } from "./frames.js";
import { lessons } from "./lessons.js";
import { createLevels } from "./levels.js";
import { labelFields, WITHHELD } from "./listing.js";
import { createOutlines } from "./outlines.js";
import { linkTo, queueOf, selection } from "./queue.js";
import { get, inTurn } from "./server.js";
import { decimal, t } from "./text.js";

const DWELL = 700; // milliseconds on a page, after which the server is asked to measure it
const NO_LEVELS = {
  "picture": "A picture: only its paper is lightened, so it has no levels.",
  "as-scanned": "Left as scanned, so it has no levels.",
};

function measuredWords({ boxes, word, average }) {
  if (!boxes.length) return el("p", {}, t("No text to measure"));
  const caption = word ? t("Average of {0} × “{1}”", boxes.length, word) : t("Average of {0} pieces of text", boxes.length);
  return el("div", { className: "average" }, averageWord(average), caption);
}

function reasons(page, details) {
  const source = (used) => used.page || t(used.own ? "Your case {0}" : "Starter case {0}", used.id);
  return [
    el("h3", {}, t("Cases behind the prediction")),
    details.neighbour && el("p", {}, t("Borrowed from {0}", details.neighbour)),
    page.carried && el("p", {}, t("The levels are carried over from another page.")),
    el("table", { id: "cases" }, details.cases.map((used) => row("td", source(used), ...used.triple.map(decimal)))),
  ];
}

export async function pageView(book, name, refresh) {
  const details = await get("page", { page: name, brief: 1 });
  const [pages, page] = [queueOf(book, name), book.pages.find((other) => other.name === name)];
  const hasLevels = page.kind === "text" && !page.withheld;
  let isHere = true;
  const isWanted = () => isHere;

  // The nearest page of the queue that does not lie open with this one.
  const spread = spreadOf(book, page);
  function neighbour(step, passed = spread) {
    const position = pages.indexOf(page);
    return (step > 0 ? pages.slice(position) : pages.slice(0, position).toReversed()).find((other) => !passed.includes(other));
  }
  const open = (next) => next && (location.hash = linkTo("page", next));
  const number = el("input", { type: "number", min: 1, max: book.pages.length, value: book.pages.indexOf(page) + 1, ariaLabel: t("Go to page") });
  number.onchange = () => open(book.pages[number.value - 1]);
  const navigation = el(
    "span",
    { className: "position" },
    el("button", { ariaLabel: t("Previous page"), onclick: () => open(neighbour(-1)) }, "←"),
    number,
    t("of {0}", book.pages.length),
    el("button", { ariaLabel: t("Next page"), onclick: () => open(neighbour(1)) }, "→"),
  );

  const levels = createLevels(details, (triple) => bench.showLevels(triple));
  const mayDrop = () => !levels.isChanged() || confirm(t("Leave without saving?"));
  const bench = createBench(book, page, details, navigation, isWanted, (alter) => mayDrop() && (alter(), refresh()));
  const scope = createScope(book, page);
  const overwrite = el("input", { type: "checkbox" });
  const overwriting = el("label", { hidden: true }, overwrite, " ", t("Also pages corrected by hand"));
  const passing = () => book.pages.filter((other) => spread.includes(other) || scope.names().includes(other.name));
  const approvable = () => passing().filter((other) => !other.withheld).map((other) => other.name);
  const approveButton = el("button", { className: "primary", onclick: approveAndGoOn });
  function showScope() {
    const count = approvable().length;
    overwriting.hidden = scope.names().length < 2;
    approveButton.textContent = count > 1 ? t("Approve {0} pages and go on", count) : t(count ? "Approve and go on" : "Go on");
  }
  showScope();
  scope.menu.onchange = () => {
    showScope();
    scope.menu.blur(); // the arrows turn pages again
  };

  function store(route, body) {
    const pages = scope.names();
    if (scope.menu.value === "/selection" && !isBusy()) selection.clear(); // it ends with its action
    return change(book, refresh, route, { page: name }, { pages, overwrite: overwrite.checked, ...body });
  }
  // Other pages get only what differs from this page's own decision, unless it is a `copy`.
  const decide = (changes, more = {}) => mayDrop() && store("decide", { changes, ...more });
  const label = (text) => decide({ label: text }, { pages: [name] });
  const numberFrom = (first) => mayDrop() && store("number", { first });
  const teachAlike = (taught) => mayDrop() && teach(book, refresh, [name], taught);
  const frames = page.withheld ? [] : createFrames(bench, page, details, decide);
  const outlines = createOutlines(bench, page, details, decide);
  const save = () => hasLevels && store("save", { triple: levels.triple() });
  async function approveAndGoOn() {
    if (levels.isChanged()) throw new Error(t("Save or reset the levels first"));
    if (approvable().length && !(await approve(book, refresh, approvable()))) return;
    if (scope.menu.value === "/selection") selection.clear();
    if (!open(neighbour(1, passing()))) location.hash = "";
  }
  const withdraw = async () => mayDrop() && (await approve(book, refresh, scope.names(), false)) && refresh();

  const words = el("div", {}, el("p", {}, "…"));
  async function measure() {
    const measured = await inTurn("desk", isWanted, () => get("page", { page: name }));
    if (!measured) return;
    words.replaceChildren(measuredWords(measured));
    levels.showHistogram(measured.histogram);
    bench.showWords(measured.boxes);
    await bench.allowLevels();
  }

  const panel = el(
    "aside",
    {},
    el("h2", { title: page.label }, page.short, badges(page)),
    page.withheld && el("p", { className: "doubt" }, t(WITHHELD[page.withheld])),
    el("div", { className: "actions" }, approveButton, page.approved && el("button", { onclick: withdraw }, t("Withdraw approval"))),
    scope.node,
    !page.withheld && el("h3", {}, t("Levels")),
    !page.withheld && !hasLevels && el("p", {}, t(NO_LEVELS[page.kind])),
    hasLevels && [
      ...levels.nodes,
      overwriting,
      el("div", { className: "actions" },
        el("button", { onclick: save }, t("Save levels")),
        el("button", { onclick: levels.reset }, t("Reset")),
        (page.taught || page.carried) && el("button", { onclick: () => store("forget") }, t("Forget correction")),
      ),
    ],
    el("h3", {}, t("Decisions")),
    decisionMenus(book, { ...details.choices, ...details.listing }, decide),
    !book.is_host && labelFields(page, details, label, numberFrom),
    !page.withheld && [outlines.zoneButtons, lessons(details, teachAlike), frames, el("h3", {}, t("Outlines")), outlines.regionButtons],
    hasLevels && [el("h3", {}, t("Measured words")), words, ...reasons(page, details)],
    hasLevels && page.confidence !== null && el("p", {}, t("Confidence {0}%", Math.round(100 * page.confidence))),
    details.other_side && el("p", {}, t("Other side of the leaf: {0}", [details.other_side, details.second_side].filter(Boolean).join(", "))),
  );
  await bench.ready; // no key acts on a page that cannot be seen yet
  return {
    node: el("div", { className: "desk" }, bench.node, panel),
    async shown() {
      if (hasLevels) setTimeout(measure, DWELL);
      await bench.load();
      if (neighbour(1)) await prefetch(book, neighbour(1), isWanted).catch(() => {});
    },
    left: () => (isHere = false),
    hasUnsaved: levels.isChanged,
    keys: {
      ...bench.keys,
      ...kindKeys(decide),
      Delete: outlines.remove,
      ArrowLeft: () => open(neighbour(-1)),
      ArrowRight: () => open(neighbour(1)),
      a: approveAndGoOn,
      g: () => number.select(),
      s: save,
      t: () => teachAlike(true),
    },
  };
}
