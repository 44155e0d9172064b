// Which pages the sheet shows, in what order, and which of them are selected.
export const FILTERS = {
  "All pages": () => true,
  "Doubtful": (page) => page.doubtful,
  "Not approved": (page) => !page.approved,
  "Corrected": (page) => page.taught,
  "Would change": (page) => page.outdated,
  "Text": (page) => page.kind === "text",
  "Picture": (page) => page.kind === "picture",
  "As scanned": (page) => page.kind === "as-scanned",
};

// `names` are the pages as the sheet last showed them, and `latest` the one that was last open.
export const queue = { filter: "All pages", doubtfulFirst: true, names: [], latest: null };
export const selection = new Set();

export const showOnly = (filter) => (queue.filter = filter);
export const linkTo = (view, page) => `#${view}/${encodeURIComponent(page.name)}`;

export function ordered(book, filter = queue.filter) {
  const rank = (page) => (queue.doubtfulFirst && page.doubtful ? (page.confidence ?? 0) - 2 : 0);
  const pages = book.pages.filter(FILTERS[filter]).toSorted((a, b) => rank(a) - rank(b));
  queue.names = pages.map((page) => page.name);
  return pages;
}

// Saving a page can end its doubt, and must not change which page comes next.
export function queueOf(book, name) {
  queue.latest = name;
  if (!queue.names.includes(name)) return ordered(book, "All pages");
  const named = new Map(book.pages.map((page) => [page.name, page]));
  return queue.names.map((other) => named.get(other)).filter(Boolean);
}
