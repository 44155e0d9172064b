import { el } from "./dom.js";
import { url } from "./server.js";
import { t } from "./text.js";

let doubtfulFirst = true;

export const linkTo = (view, page) => `#${view}/${encodeURIComponent(page.name)}`;

export function ordered(book) {
  const rank = (page) => (doubtfulFirst && page.doubtful ? (page.confidence ?? 0) - 2 : 0);
  return book.pages.toSorted((a, b) => rank(a) - rank(b));
}

export const badge = (page) =>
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
  const cards = ordered(book).map((page) => card(page, book.stamp));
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

  const summary = t("{0} pages, {1} doubtful, {2} corrected", cards.length, count("doubtful"), count("taught"));
  return {
    node: el(
      "div",
      { className: "sheet" },
      el("div", { className: "summary" }, summary, el("label", {}, order, " ", t("Doubtful pages first"))),
      book.failed.map((error) => el("p", { className: "failure" }, error)),
      el("div", { className: "cards" }, cards),
    ),
    keys: {
      ArrowLeft: () => move(-1),
      ArrowRight: () => move(1),
      ArrowUp: () => move(-columns()),
      ArrowDown: () => move(columns()),
    },
  };
}
