// What the contact sheet shows of a page, and of a pile of pages.
import { el } from "./dom.js";
import { isOpen, linkTo, queue } from "./queue.js";
import { url } from "./server.js";
import { t } from "./text.js";

const KINDS = { "text": "Text", "picture": "Picture", "as-scanned": "As scanned" };

export const badges = (page) => [
  page.approved && el("span", { className: "badge approved" }, t("approved")),
  page.withheld && el("span", { className: "badge withheld" }, t("withheld")),
  page.corrected && el("span", { className: "badge taught" }, t("corrected")),
  isOpen(page) && el("span", { className: "badge" }, t("doubtful")),
];

export const doubts = (page) => el("small", {}, page.doubtful && page.doubts.map((doubt) => t(doubt)).join("; "));

function thumbnail(page, stamp) {
  const [width, height] = page.size;
  const src = page.thumbnail ? `${page.thumbnail}?${stamp}` : url("thumbnail", { page: page.name, stamp });
  return el("img", { loading: "lazy", src, width, height, alt: "", className: isOpen(page) ? "doubtful" : page.withheld ? "withheld" : "" });
}

export const card = (page, stamp) =>
  el("a", { className: "card", href: linkTo("page", page), title: page.label }, thumbnail(page, stamp), page.short, badges(page), doubts(page));

export function titleOf(pages) {
  if (!queue.byGroup) return t("{0} pages with the same doubt", pages.length);
  return t("{0} alike pages", pages.length) + ` · ${[...new Set(pages.map((page) => t(KINDS[page.kind])))].join(", ")}`;
}

// It shows every one of its pages, since one key acts on them all.
export function pile(pages, stamp, unfold) {
  const onclick = (event) => (event.preventDefault(), unfold());
  const figures = pages.map((page) => el("span", { title: page.label }, thumbnail(page, stamp), page.short, badges(page)));
  const cause = !queue.byGroup && el("small", {}, pages[0].cause.map((doubt) => t(doubt)).join("; "));
  return el("a", { className: "pile", href: "#", onclick }, el("b", {}, titleOf(pages)), cause, el("div", {}, figures));
}
