import { card, pile, titleOf } from "./cards.js";
import { approve, change, refusedAsBusy, teach } from "./changes.js";
import { decisionMenus, kindKeys } from "./decisions.js";
import { el, keyBar } from "./dom.js";
import { numbering } from "./listing.js";
import { FILTERS, isOpen, ordered, queue, selection, showOnly } from "./queue.js";
import { t } from "./text.js";

const KEYS = "Arrows move · Enter open · Space or Shift+arrows select · X select all or none · A approve · 1 2 3 text, picture, as scanned · T teach · G groups · U undo · Y redo";

function filterBar(book, refresh) {
  const count = (test) => book.pages.filter(test).length;
  const options = Object.keys(FILTERS).map((value) => el("option", { value, selected: value === queue.filter }, t(value)));
  const menu = el("select", { ariaLabel: t("Show") }, options);
  const order = el("input", { type: "checkbox", checked: queue.doubtfulFirst });
  const groups = el("input", { type: "checkbox", checked: queue.byGroup, onchange: () => switchGroups(refresh) });
  menu.onchange = order.onchange = () => {
    showOnly(menu.value);
    queue.doubtfulFirst = order.checked;
    refresh();
  };
  const withheld = count(FILTERS.Withheld);
  const counts = [book.pages.length - withheld, count(isOpen), count(FILTERS.Corrected), count((page) => page.approved)];
  const summary = t("{0} page(s), {1} doubtful, {2} corrected, {3} approved", ...counts) + (withheld ? t(", and {0} withheld", withheld) : "");
  return el("div", { className: "summary" }, summary, menu, el("label", {}, order, " ", t("Doubtful pages first")), el("label", {}, groups, " ", t("Group alike pages")));
}

function switchGroups(refresh) {
  queue.byGroup = !queue.byGroup;
  queue.unfolded = [];
  return refresh();
}

export function sheetView(book, _, refresh) {
  const items = ordered(book);
  const namesOf = (some) => some.flatMap((item) => item.pages).map((page) => page.name);
  const unfold = (key) => () => queue.unfolded.push(key) && refresh();
  const cards = items.map(({ key, pages }) => (key ? pile(pages, book.stamp, unfold(key)) : card(pages[0], book.stamp)));
  const ticks = items.map(({ key, pages }) => el("input", { type: "checkbox", tabIndex: -1, ariaLabel: t("Select {0}", key ? titleOf(pages) : pages[0].label) }));
  const focused = () => cards.indexOf(document.activeElement);
  for (const name of selection) if (!queue.names.includes(name)) selection.delete(name); // nothing unseen is acted on

  // The selection, or else the page or the pile that has the focus. An action ends the selection.
  const withPages = (act) => async (value) => {
    const names = selection.size ? [...selection] : namesOf([items[focused()] ?? []].flat());
    if (!names.length || refusedAsBusy()) return;
    const wasSelected = [...selection];
    selection.clear();
    try {
      if (await act(names, value)) return;
      for (const name of wasSelected) selection.add(name); // it was cancelled
    } finally {
      showSelection();
    }
  };
  const decide = withPages((names, changes) => change(book, refresh, "decide", {}, { changes, pages: names }));
  const setApproved = withPages(async (names, approved) => {
    const isDone = await approve(book, refresh, names, approved);
    if (isDone) await refresh();
    return isDone;
  });
  const number = withPages((names, first) => change(book, refresh, "number", {}, { pages: names, first }));
  const teachAlike = withPages((names) => teach(book, refresh, names));
  const counter = el("b");
  const bulk = el(
    "div",
    { className: "bulk" },
    counter,
    el("button", { className: "primary", onclick: () => setApproved(true) }, t("Approve")),
    el("button", { onclick: () => setApproved(false) }, t("Withdraw approval")),
    decisionMenus(book, null, decide),
    !book.is_host && numbering(number),
    el("button", { onclick: teachAlike }, t("Teach alike pages")),
    el("button", { onclick: () => select(0, items.length - 1, false) }, t("Select none")),
  );

  function select(from, to, isSelected) {
    for (const name of namesOf(items.slice(Math.min(from, to), Math.max(from, to) + 1))) selection[isSelected ? "add" : "delete"](name);
    showSelection();
  }
  function showSelection() {
    items.forEach(({ pages }, n) => {
      const count = pages.filter((page) => selection.has(page.name)).length;
      Object.assign(ticks[n], { checked: count === pages.length, indeterminate: count > 0 && count < pages.length });
    });
    bulk.hidden = !selection.size;
    counter.textContent = t("Selected: {0}", selection.size);
  }
  let anchor;
  items.forEach(({ pages }, n) => {
    cards[n].onfocus = () => (queue.latest = pages[0].name);
    ticks[n].onclick = (event) => {
      select(event.shiftKey ? (anchor ?? n) : n, n, ticks[n].checked);
      cards[(anchor = n)].focus();
    };
  });
  showSelection();

  // How many items on is the one in the next row, up or down, that is most nearly in line.
  function toRow(from, way) {
    const slots = (way > 0 ? cards.slice(from) : cards.slice(0, from + 1).toReversed()).map((link) => link.parentNode);
    const top = slots.find((slot) => slot.offsetTop !== slots[0].offsetTop)?.offsetTop;
    const aside = (slot) => Math.abs(slot.offsetLeft - slots[0].offsetLeft);
    const [nearest] = slots.filter((slot) => slot.offsetTop === top).toSorted((a, b) => aside(a) - aside(b));
    return way * (nearest ? slots.indexOf(nearest) : slots.length - 1);
  }
  const steps = { Left: () => -1, Right: () => 1, Up: (from) => toRow(from, -1), Down: (from) => toRow(from, 1) };
  const move = (step) => (event) => {
    const from = focused();
    const to = from < 0 ? 0 : Math.min(Math.max(from + step(from), 0), cards.length - 1);
    cards[to]?.focus();
    if (event.shiftKey) select(Math.max(from, 0), to, true);
  };
  const sheet = el(
    "div",
    { className: "sheet", onscroll: () => (queue.scrolled = sheet.scrollTop) },
    filterBar(book, refresh),
    book.failed.map((error) => el("p", { className: "failure" }, error)),
    el("div", { className: "cards" }, cards.map((link, n) => el("div", { className: "slot" }, link, ticks[n]))),
    !items.length && el("p", {}, t("No page is of this sort.")),
  );
  return {
    node: el("div", { className: "column" }, sheet, bulk, keyBar(t(KEYS))),
    shown() {
      sheet.scrollTop = queue.scrolled;
      cards[items.findIndex((item) => namesOf([item]).includes(queue.latest))]?.focus();
    },
    keys: {
      ...Object.fromEntries(Object.entries(steps).flatMap(([way, step]) => ["", "Shift+"].map((shift) => [`${shift}Arrow${way}`, move(step)]))),
      ...kindKeys(decide),
      " ": () => focused() >= 0 && select(focused(), focused(), !ticks[focused()].checked),
      x: () => select(0, items.length - 1, selection.size < queue.names.length),
      t: teachAlike,
      g: () => switchGroups(refresh),
      a: () => setApproved(true),
      Escape: () => select(0, items.length - 1, false),
    },
  };
}
