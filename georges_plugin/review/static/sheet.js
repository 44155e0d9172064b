import { el } from "./dom.js";
import { url } from "./server.js";
import { t } from "./text.js";

const FILTERS = {
  "All pages": () => true,
  "Doubtful": (page) => page.doubtful,
  "Not approved": (page) => !page.approved,
  "Text": (page) => page.kind === "text",
  "Picture": (page) => page.kind === "picture",
  "As scanned": (page) => page.kind === "as-scanned",
};
let doubtfulFirst = true;
let filter = "All pages";
// The names of the pages as the sheet last showed them, and the one that was last open.
let queue = [];
let latest;

export const linkTo = (view, page) => `#${view}/${encodeURIComponent(page.name)}`;

function ordered(book, isWanted) {
  const rank = (page) => (doubtfulFirst && page.doubtful ? (page.confidence ?? 0) - 2 : 0);
  const pages = book.pages.filter(isWanted).toSorted((a, b) => rank(a) - rank(b));
  queue = pages.map((page) => page.name);
  return pages;
}

// Saving a page can end its doubt, and must not change which page comes next.
export function queueOf(book, name) {
  latest = name;
  if (!queue.includes(name)) return ordered(book, FILTERS["All pages"]);
  const named = new Map(book.pages.map((page) => [page.name, page]));
  return queue.map((other) => named.get(other)).filter(Boolean);
}

export const badge = (page) =>
  (page.approved && el("span", { className: "badge approved" }, t("approved"))) ||
  (page.taught && el("span", { className: "badge taught" }, t("corrected"))) ||
  (page.doubtful && el("span", { className: "badge" }, t("doubtful")));

function card(page, stamp) {
  const [width, height] = page.size;
  const src = page.thumbnail ? `${page.thumbnail}?${stamp}` : url("thumbnail", { page: page.name, stamp });
  return el(
    "a",
    { className: page.doubtful ? "card doubtful" : "card", href: linkTo("page", page) },
    el("img", { loading: "lazy", src, width, height, alt: "" }),
    page.label,
    badge(page),
    el("small", {}, page.doubtful && page.doubts.map((doubt) => t(doubt)).join("; ")),
  );
}

export function sheetView(book, _, refresh) {
  const count = (key) => book.pages.filter((page) => page[key]).length;
  const cards = ordered(book, FILTERS[filter]).map((page) => card(page, book.stamp));
  const options = Object.keys(FILTERS).map((value) => el("option", { value, selected: value === filter }, t(value)));
  const menu = el("select", { ariaLabel: t("Show") }, options);
  menu.onchange = () => {
    filter = menu.value;
    refresh();
  };
  const order = el("input", { type: "checkbox", checked: doubtfulFirst });
  order.onchange = () => {
    doubtfulFirst = order.checked;
    refresh();
  };

  function move(step) {
    const position = cards.indexOf(document.activeElement);
    cards[position < 0 ? 0 : position + step]?.focus();
  }
  const columns = () => cards.filter((other) => other.offsetTop === cards[0].offsetTop).length;

  const summary = t("{0} pages, {1} doubtful, {2} corrected, {3} approved", book.pages.length, ...["doubtful", "taught", "approved"].map(count));
  return {
    node: el(
      "div",
      { className: "sheet" },
      el("div", { className: "summary" }, summary, menu, el("label", {}, order, " ", t("Doubtful pages first"))),
      book.failed.map((error) => el("p", { className: "failure" }, error)),
      el("div", { className: "cards" }, cards),
    ),
    shown: () => cards[queue.indexOf(latest)]?.focus(),
    keys: {
      ArrowLeft: () => move(-1),
      ArrowRight: () => move(1),
      ArrowUp: () => move(-columns()),
      ArrowDown: () => move(columns()),
    },
  };
}
