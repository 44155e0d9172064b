// Strings become text nodes, never markup: file names and OCR come from other people.
export function el(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

export function svg(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export const row = (cell, ...texts) => el("tr", {}, texts.map((text) => el(cell, {}, String(text))));

let timer;

export function notify(text, isError = false) {
  const notice = document.getElementById("notice");
  Object.assign(notice, { textContent: text, hidden: false, className: isError ? "error" : "" });
  clearTimeout(timer);
  timer = setTimeout(() => (notice.hidden = true), isError ? 12000 : 2500);
}

// A line of hints, with " · " between them. None is broken across lines.
export const keyBar = (text) => el("p", { className: "keys" }, text.split(" · ").map((hint) => el("span", {}, hint)));
