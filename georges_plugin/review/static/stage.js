import { el } from "./dom.js";

const MARGIN = 16;
const LARGEST = 4; // screen pixels for one of the scan
const EASING = 55; // milliseconds

// All stages look through one camera, which is kept from page to page. `scale` is null when the
// page fits its frame; x and y, from 0 to 1, are the point of the page that is in the middle.
const camera = { scale: null, x: 0.5, y: 0.5 };
const stages = new Set();

export const isZoomed = () => camera.scale !== null;

// `size` is that of all that is shown, in the scan's pixels. `onRest` is called after each move.
export function createStage([width, height], layers, onRest = () => {}) {
  const leaf = el("div", { className: "spread" }, layers);
  const node = el("div", { className: "stage" }, leaf);
  const fit = () => Math.max(Math.min((node.clientWidth - 2 * MARGIN) / width, (node.clientHeight - 2 * MARGIN) / height), 0.001);
  let now, frame, last, resting;

  function goal() {
    const scale = camera.scale ?? fit();
    const held = (share, side, room) => {
      const half = Math.min((room / 2 - MARGIN) / (side * scale), 0.5);
      return Math.min(Math.max(share, half), 1 - half);
    };
    const [x, y] = [held(camera.x, width, node.clientWidth), held(camera.y, height, node.clientHeight)];
    return { scale, left: node.clientWidth / 2 - x * width * scale, top: node.clientHeight / 2 - y * height * scale };
  }
  function draw(share) {
    const to = goal();
    const near = !now || ["left", "top"].every((key) => Math.abs(to[key] - now[key]) < 1) && Math.abs(to.scale - now.scale) * width < 2;
    const arrives = share >= 1 || near;
    now = arrives ? to : Object.fromEntries(Object.keys(to).map((key) => [key, now[key] + share * (to[key] - now[key])]));
    const [left, top] = [now.left, now.top].map(Math.round);
    Object.assign(leaf.style, { width: `${width * now.scale}px`, height: `${height * now.scale}px`, translate: `${left}px ${top}px` });
    clearTimeout(resting);
    if (arrives) resting = setTimeout(() => node.isConnected && onRest(now.scale), 80);
    return arrives;
  }
  function glide(time) {
    const arrives = draw(1 - Math.exp(-Math.max(time - last, 4) / EASING));
    [last, frame] = [time, arrives ? null : requestAnimationFrame(glide)];
  }
  function follow(isSmooth) {
    if (!node.isConnected) return stages.delete(follow);
    if (!isSmooth || matchMedia("(prefers-reduced-motion)").matches) return draw(1);
    last = performance.now();
    frame ??= requestAnimationFrame(glide);
  }

  // The point of the page that is at `from` in the frame goes to `to`, at this scale.
  function move(scale, from, to, isSmooth) {
    const old = goal();
    const middle = [node.clientWidth / 2, node.clientHeight / 2];
    const [[x, y], [toX, toY]] = [from ?? middle, to ?? from ?? middle];
    const shown = scale ?? fit();
    camera.scale = scale;
    camera.x = ((x - old.left) / old.scale + (middle[0] - toX) / shown) / width;
    camera.y = ((y - old.top) / old.scale + (middle[1] - toY) / shown) / height;
    for (const other of stages) other(isSmooth);
  }
  function zoomBy(factor, from, to, isSmooth = true) {
    const scale = Math.min((camera.scale ?? fit()) * factor, Math.max(LARGEST, fit()));
    move(scale > fit() ? scale : null, from, to, isSmooth);
  }
  const toggle = (at) => move(isZoomed() ? null : 1, at, at, true);
  const pan = (x, y) => () => move(camera.scale, [(x * node.clientWidth) / 2, (y * node.clientHeight) / 2], [0, 0], true);

  function inFrame(event) {
    const { left, top } = node.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }
  // One pointer drags the page; two pinch it.
  const pointers = new Map();
  function grip() {
    const [one, other = one] = pointers.values();
    return { at: one.map((value, n) => (value + other[n]) / 2), span: Math.hypot(one[0] - other[0], one[1] - other[1]) };
  }
  node.onpointerdown = (event) => {
    if (event.button) return;
    node.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, inFrame(event));
  };
  node.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, inFrame(event));
    const { at, span } = grip();
    if (before.span) zoomBy(span / before.span, before.at, at, false);
    else move(camera.scale, before.at, at, false);
  };
  node.onpointerup = node.onpointercancel = (event) => pointers.delete(event.pointerId);
  node.ondblclick = (event) => toggle(inFrame(event));
  node.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    zoomBy(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), inFrame(event));
  }, { passive: false });
  new ResizeObserver(() => {
    stages.add(follow);
    follow(false);
  }).observe(node);

  const closer = () => zoomBy(1.5);
  return {
    node,
    toggle: () => toggle(),
    // Bring a box to the middle, as large as fits up to 100%. Its x counts from the left of all that is shown.
    lookAt([x, y, across, down]) {
      const scale = Math.min(1, node.clientWidth / (2 * across), node.clientHeight / (2 * down));
      Object.assign(camera, { scale: scale > fit() ? scale : null, x: (x + across / 2) / width, y: (y + down / 2) / height });
      for (const other of stages) other(true);
    },
    keys: {
      z: () => toggle(), "+": closer, "=": closer, "-": () => zoomBy(1 / 1.5),
      ArrowUp: pan(0, -1), ArrowDown: pan(0, 1), "Shift+ArrowLeft": pan(-1, 0), "Shift+ArrowRight": pan(1, 0),
    },
  };
}
