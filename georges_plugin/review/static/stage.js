import { el } from "./dom.js";

// A page that fits its frame or is shown at 100%, and can be dragged.
export function createStage([width, height], ...layers) {
  const leaf = el("div", { className: "leaf" }, layers);
  const node = el("div", { className: "stage" }, leaf);
  let zoomed = false;

  function layOut() {
    const fit = Math.min((node.offsetWidth - 32) / width, (node.offsetHeight - 32) / height);
    const scale = zoomed ? 1 : fit;
    Object.assign(leaf.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  }

  // x and y, from 0 to 1, are the point to keep in the middle.
  function zoom(on, x = 0.5, y = 0.4) {
    zoomed = on;
    layOut();
    node.scrollTo(x * leaf.offsetWidth - node.clientWidth / 2, y * leaf.offsetHeight - node.clientHeight / 2);
  }

  new ResizeObserver(layOut).observe(node);
  node.onpointermove = (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") node.scrollBy(-event.movementX, -event.movementY);
  };
  return { node, leaf, zoom };
}
