// Which pages the sheet shows, in what order, and which of them are selected.
export const isOpen = (page) => page.doubtful && !page.approved && !page.withheld;

export const FILTERS = {
  "All pages": () => true,
  "Doubtful": isOpen,
  "Not approved": (page) => !page.approved && !page.withheld,
  "Corrected": (page) => page.corrected,
  "Withheld": (page) => page.withheld,
  "Would change": (page) => page.outdated,
  "Text": (page) => page.kind === "text",
  "Picture": (page) => page.kind === "picture",
  "As scanned": (page) => page.kind === "as-scanned",
};

// `names` are the pages as the sheet last showed them, and `latest` the one that was last open.
// The piles whose keys are `unfolded` show as single pages. All this outlasts a reload of the tab.
const STORED = `queue ${document.body.dataset.document}`;
export const queue = {
  filter: "All pages", doubtfulFirst: true, byGroup: false, unfolded: [], names: [], latest: null, scrolled: 0,
  ...JSON.parse(sessionStorage.getItem(STORED)),
};
addEventListener("pagehide", () => sessionStorage.setItem(STORED, JSON.stringify(queue)));
export const selection = new Set();

export const showOnly = (filter) => (queue.filter = filter);
export const linkTo = (view, page) => `#${view}/${encodeURIComponent(page.name)}`;

// Pages with the same key are one item: the pages of a group, or those with one cause for doubt.
export const groupOf = (page) => page.group && `group ${page.group}`;
export const causeOf = (page) => isOpen(page) && page.cause.join("\n");

// Each item has its `pages`, and a `key` if it is a pile of several.
export function ordered(book, filter = queue.filter) {
  const rank = (page) => (queue.doubtfulFirst && page.doubtful ? -page.risk : 0);
  const pages = book.pages.filter(FILTERS[filter]).toSorted((a, b) => rank(a) - rank(b));
  const piles = new Map();
  for (const page of pages) {
    const key = (queue.byGroup ? groupOf : causeOf)(page) || page;
    (piles.get(key) ?? piles.set(key, []).get(key)).push(page);
  }
  const names = [...piles.values()].flat().map((page) => page.name);
  // If the latest page has left the sheet, the next one that is still there takes its place.
  const [place, shown] = [queue.names.indexOf(queue.latest), new Set(names)];
  if (place >= 0) queue.latest = queue.names.slice(place).find((name) => shown.has(name)) ?? names.at(-1);
  queue.names = names;
  const isPile = (key, some) => some.length > 1 && !queue.unfolded.includes(key);
  return [...piles].flatMap(([key, some]) => (isPile(key, some) ? { key, pages: some } : some.map((page) => ({ pages: [page] }))));
}

// Saving a page can end its doubt, and must not change which page comes next.
export function queueOf(book, name) {
  if (!queue.names.includes(name)) ordered(book, "All pages");
  queue.latest = name;
  const named = new Map(book.pages.map((page) => [page.name, page]));
  return queue.names.map((other) => named.get(other)).filter(Boolean);
}
