import { refusedAsBusy } from "./changes.js";
import { el, notify } from "./dom.js";
import { t } from "./text.js";

const PAUSE = 600; // milliseconds after the last arrow key, before the number is saved

// A field for a number, with a decimal point or a comma. The arrow keys change it by a `step`, and
// with Shift by ten. `onInput` hears of each change, and `onChange` of the last of several.
export function numberField({ label, value, min, max, step, onInput = () => {}, onChange = () => {} }) {
  const node = el("input", { type: "text", inputMode: "decimal", className: "number", role: "spinbutton", ariaLabel: t(label) });
  let timer = null;
  function show(shown) {
    value = +shown.toFixed(3);
    node.value = node.ariaValueNow = value;
  }
  function commit() {
    clearTimeout(timer);
    timer = null;
    return onChange(value);
  }
  // Returns whether the field holds a number that is allowed. If not, it gets its old one back.
  function read() {
    const text = node.value.trim().replace(",", ".").replace("−", "-");
    const isAllowed = /^[-+]?(\d+\.?\d*|\.\d+)$/.test(text) && +text >= min && +text <= max;
    if (!isAllowed) notify(t("{0}: give a number from {1} to {2}. It stays at {3}.", t(label), min, max, value), true);
    show(isAllowed ? +text : value);
    return isAllowed;
  }
  node.onchange = () => {
    if (!read()) return;
    onInput(value);
    return commit();
  };
  node.addEventListener("beforeinput", (event) => refusedAsBusy() && event.preventDefault());
  node.onblur = () => timer && commit();
  node.onkeydown = (event) => {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!way) return;
    event.preventDefault();
    if (refusedAsBusy() || !read()) return;
    show(Math.min(Math.max(value + way * step * (event.shiftKey ? 10 : 1), min), max));
    onInput(value);
    clearTimeout(timer);
    timer = setTimeout(commit, PAUSE);
  };
  show(value);
  return { node, show };
}

export const labelled = (text, field) => el("label", { className: "choice" }, t(text), field);
