import { approve, change } from "./changes.js";
import { decisionMenus, kindKeys } from "./decisions.js";
import { el, keyBar } from "./dom.js";
import { FILTERS, linkTo, ordered, queue, selection, showOnly } from "./queue.js";
import { url } from "./server.js";
import { t } from "./text.js";

const KEYS = "Arrows move · Enter open · Space or Shift+arrows select · X select all or none · A approve · 1 2 3 text, picture, as scanned · U undo";
let scrolled = 0;

export const badges = (page) => [
  page.approved && el("span", { className: "badge approved" }, t("approved")),
  page.taught && el("span", { className: "badge taught" }, t("corrected")),
  page.doubtful && !page.approved && el("span", { className: "badge" }, t("doubtful")),
];

export const doubts = (page) => el("small", {}, page.doubtful && page.doubts.map((doubt) => t(doubt)).join("; "));

function card(page, stamp) {
  const [width, height] = page.size;
  const src = page.thumbnail ? `${page.thumbnail}?${stamp}` : url("thumbnail", { page: page.name, stamp });
  return el(
    "a",
    { className: page.doubtful && !page.approved ? "card doubtful" : "card", href: linkTo("page", page) },
    el("img", { loading: "lazy", src, width, height, alt: "" }),
    page.label,
    badges(page),
    doubts(page),
  );
}

function filterBar(book, refresh) {
  const count = (key) => book.pages.filter((page) => page[key]).length;
  const options = Object.keys(FILTERS).map((value) => el("option", { value, selected: value === queue.filter }, t(value)));
  const menu = el("select", { ariaLabel: t("Show") }, options);
  const order = el("input", { type: "checkbox", checked: queue.doubtfulFirst });
  menu.onchange = order.onchange = () => {
    showOnly(menu.value);
    queue.doubtfulFirst = order.checked;
    refresh();
  };
  const summary = t("{0} page(s), {1} doubtful, {2} corrected, {3} approved", book.pages.length, ...["doubtful", "taught", "approved"].map(count));
  return el("div", { className: "summary" }, summary, menu, el("label", {}, order, " ", t("Doubtful pages first")));
}

export function sheetView(book, _, refresh) {
  const pages = ordered(book);
  const cards = pages.map((page) => card(page, book.stamp));
  const ticks = pages.map((page) => el("input", { type: "checkbox", tabIndex: -1, ariaLabel: t("Select {0}", page.label) }));
  const focused = () => cards.indexOf(document.activeElement);
  for (const name of selection) if (!queue.names.includes(name)) selection.delete(name); // nothing unseen is acted on

  // The selection, or else the page that has the focus.
  const withPages = (act) => async (value) => {
    const names = selection.size ? [...selection] : [pages[focused()]?.name].filter(Boolean);
    if (names.length) await act(names, value);
  };
  const decide = withPages((names, changes) => change(book, refresh, "decide", {}, { changes, pages: names }));
  const setApproved = withPages(async (names, approved) => (await approve(book, names, approved)) && refresh());
  const counter = el("b");
  const bulk = el(
    "div",
    { className: "bulk" },
    counter,
    el("button", { className: "primary", onclick: () => setApproved(true) }, t("Approve")),
    el("button", { onclick: () => setApproved(false) }, t("Withdraw approval")),
    decisionMenus(null, decide),
    el("button", { onclick: () => select(0, pages.length - 1, false) }, t("Select none")),
  );

  function select(from, to, isSelected) {
    for (const { name } of pages.slice(Math.min(from, to), Math.max(from, to) + 1)) selection[isSelected ? "add" : "delete"](name);
    showSelection();
  }
  function showSelection() {
    ticks.forEach((tick, n) => (tick.checked = selection.has(pages[n].name)));
    bulk.hidden = !selection.size;
    counter.textContent = t("Selected: {0}", selection.size);
  }
  let anchor;
  pages.forEach((page, n) => {
    cards[n].onfocus = () => (queue.latest = page.name);
    ticks[n].onclick = (event) => {
      select(event.shiftKey ? (anchor ?? n) : n, n, ticks[n].checked);
      cards[(anchor = n)].focus();
    };
  });
  showSelection();

  const columns = () => cards.filter((other) => other.parentNode.offsetTop === cards[0].parentNode.offsetTop).length;
  const steps = { Left: () => -1, Right: () => 1, Up: () => -columns(), Down: columns };
  const move = (step) => (event) => {
    const from = focused();
    const to = from < 0 ? 0 : Math.min(Math.max(from + step(), 0), cards.length - 1);
    cards[to]?.focus();
    if (event.shiftKey) select(Math.max(from, 0), to, true);
  };
  const sheet = el(
    "div",
    { className: "sheet", onscroll: () => (scrolled = sheet.scrollTop) },
    filterBar(book, refresh),
    book.failed.map((error) => el("p", { className: "failure" }, error)),
    el("div", { className: "cards" }, cards.map((link, n) => el("div", { className: "slot" }, link, ticks[n]))),
    !pages.length && el("p", {}, t("No page is of this sort.")),
  );
  return {
    node: el("div", { className: "column" }, sheet, bulk, keyBar(t(KEYS))),
    shown() {
      sheet.scrollTop = scrolled;
      cards[queue.names.indexOf(queue.latest)]?.focus();
    },
    keys: {
      ...Object.fromEntries(Object.entries(steps).flatMap(([way, step]) => ["", "Shift+"].map((shift) => [`${shift}Arrow${way}`, move(step)]))),
      ...kindKeys(decide),
      " ": () => focused() >= 0 && select(focused(), focused(), !ticks[focused()].checked),
      x: () => select(0, pages.length - 1, selection.size < pages.length),
      a: () => setApproved(true),
      Escape: () => select(0, pages.length - 1, false),
    },
  };
}
