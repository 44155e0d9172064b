import { curveOf } from "./charts.js";
import { el } from "./dom.js";
import { createLayer, drawnBy, place } from "./layers.js";

const MOST_PIXELS = 1.5e6;
const PAUSE = 120; // milliseconds without a change, after which the server draws the page

// The page under other levels. The browser sketches the visible part at once, by adding to the
// published page what the new curve changes. The server's drawing, which is exact, then replaces it.
export function createPreview(book, page, details, after, before, isWanted) {
  const canvas = el("canvas", { id: "sketch", hidden: true });
  const exactly = el("div");
  const node = el("div", { className: "preview" }, canvas, exactly);
  const greys = createLayer(page, drawnBy(book, page, "greys"), isWanted);
  const tableOf = (triple) => Array.from({ length: 256 }, (_, grey) => 255 * curveOf(triple, details.curve)(grey / 255));
  const old = tableOf(details.triple);
  let triple = details.triple;
  let seen, exact, timer;
  let scale = 0;
  const isChanged = () => triple.join() !== details.triple.join();

  // Until the server has sent the greys that the triple works on, the scan stands in for them.
  function capture() {
    const ground = [greys.image, before].find((image) => image.naturalWidth);
    const [whole, frame] = [node, node.closest(".stage")].map((part) => part?.getBoundingClientRect());
    if (!ground || !frame) return;
    const [left, top] = [Math.max(frame.left - whole.left, 0), Math.max(frame.top - whole.top, 0)];
    const [width, height] = [Math.min(frame.right - whole.left, whole.width) - left, Math.min(frame.bottom - whole.top, whole.height) - top];
    if (width < 1 || height < 1) return;
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (width * height)));
    [canvas.width, canvas.height] = [width, height].map((side) => Math.ceil(side * density));
    place(canvas, [left, top, width, height], [whole.width, whole.height]);
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.imageSmoothingQuality = "medium";
    seen = [after, ground].map((image) => {
      const [across, down] = [image.naturalWidth / whole.width, image.naturalHeight / whole.height];
      pen.drawImage(image, left * across, top * down, width * across, height * down, 0, 0, canvas.width, canvas.height);
      return pen.getImageData(0, 0, canvas.width, canvas.height).data;
    });
    sketch();
  }
  function sketch() {
    canvas.hidden = !seen || !isChanged();
    if (canvas.hidden) return;
    const changes = Int16Array.from(tableOf(triple), (value, grey) => Math.round(value - old[grey]));
    const [base, ground] = seen;
    const pixels = new Uint8ClampedArray(base);
    for (let at = 0; at < pixels.length; at += 4) {
      const change = changes[ground[at + 1]];
      if (!change) continue;
      pixels[at] += change;
      pixels[at + 1] += change;
      pixels[at + 2] += change;
    }
    canvas.getContext("2d").putImageData(new ImageData(pixels, canvas.width), 0, 0);
  }
  async function drawExactly() {
    const asked = triple.join();
    const isCurrent = () => isWanted() && asked === triple.join();
    const layer = (exact ??= createLayer(page, drawnBy(book, page, "preview", { triple: asked }), isCurrent, { id: "preview" }));
    await layer.load(scale, { unseen: true });
    if (layer !== exact || !layer.image.src) return;
    layer.image.dataset.triple = asked;
    exactly.replaceChildren(layer.image);
  }

  return {
    node,
    async prepare(closeness) {
      await greys.load((scale = closeness));
      capture();
      canvas.dataset.ready = true;
      if (isChanged()) await drawExactly();
    },
    show(wanted) {
      [triple, exact] = [[...wanted], null];
      exactly.replaceChildren();
      if (seen) sketch();
      else capture();
      clearTimeout(timer);
      if (isChanged()) timer = setTimeout(drawExactly, PAUSE);
    },
  };
}
