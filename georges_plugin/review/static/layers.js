import { el } from "./dom.js";
import { picture, whyNotLoaded } from "./server.js";

// A page that fits its frame is fetched no larger than this.
const SIDE = Math.round(Math.max(1600, 1.3 * screen.height * devicePixelRatio));

export const drawnBy = (book, page, route, more = {}) => (isFull, isWanted) =>
  picture(route, { page: page.name, stamp: book.stamp, ...more, ...(isFull ? {} : { side: SIDE }) }, isWanted);

export function published(book, page) {
  if (!page.sizes.length) return drawnBy(book, page, "cleaned");
  const fitting = page.sizes.find(([width, height]) => Math.max(width / innerWidth, height / innerHeight) >= devicePixelRatio);
  return async (isFull) => `${page.service}/full/${(!isFull && fitting) || "max"}/0/default.jpg?${book.stamp}`;
}

// An image of the page. It is fetched small, and at full size once the view is closer than that.
// One that is loaded `unseen` is shown only afterwards, so it needs no stand-in meanwhile.
export function createLayer(page, source, isWanted, properties = {}) {
  const image = el("img", { alt: "", draggable: false, ...properties });
  let loading = Promise.resolve();
  const needed = (scale) => Math.min(0.9 * scale * devicePixelRatio, 1);

  async function fetchFor(scale, unseen) {
    for (const isFull of unseen && SIDE < needed(scale) * Math.max(...page.size) ? [true] : [false, true]) {
      if (image.src && !(isFull && image.naturalWidth < needed(scale) * page.size[0])) continue;
      const src = await source(isFull, isWanted);
      if (!src) return;
      if (image.isConnected) await el("img", { src }).decode().catch(() => {}); // so that the change does not flicker
      image.src = src;
      await image.decode().catch(async () => {
        throw await whyNotLoaded();
      });
    }
  }
  return { image, load: (scale = 0, { unseen } = {}) => (loading = loading.catch(() => {}).then(() => fetchFor(scale, unseen))) };
}

export function place(outline, box, size) {
  ["left", "top", "width", "height"].forEach((side, n) => (outline.style[side] = `${(100 * box[n]) / size[n % 2]}%`));
  return outline;
}

// Where on the `leaf` a pointer is, from 0 to 1.
export function pointed(leaf, event) {
  const { left, top, width, height } = leaf.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height].map((share) => Math.min(Math.max(share, 0), 1));
}
