import { drawLevels } from "./charts.js";
import { el } from "./dom.js";
import { t } from "./text.js";

const LEVELS = [["Black level", 0, 1], ["White level", 0, 1], ["Gamma", 0.2, 4]];

// The three sliders, over the histogram of the measured words.
export function createLevels(details, onChange) {
  let triple = [...details.triple];
  let histogram = [];
  const chart = el("canvas", { className: "histogram", width: 512, height: 160, role: "img", ariaLabel: t("Histogram of the measured words") });
  const inputs = LEVELS.map(([label, min, max], n) =>
    ["range", "number"].map((type) => {
      const input = el("input", { type, min, max, step: n < 2 ? 0.005 : 0.05, ariaLabel: t(label) });
      input[type === "range" ? "oninput" : "onchange"] = () => set(n, Math.min(Math.max(+input.value, min), max));
      return input;
    }),
  );
  function set(n, value) {
    triple[n] = value;
    if (triple[0] > triple[1]) triple[1 - n] = value;
    update();
    onChange(triple);
  }
  function update() {
    inputs.forEach((pair, n) => pair.forEach((input) => (input.value = +triple[n].toFixed(3))));
    drawLevels(chart, histogram, triple, details.curve);
  }
  update();
  return {
    nodes: [chart, ...LEVELS.map(([label], n) => el("div", { className: "level" }, t(label), inputs[n]))],
    triple: () => triple.join(),
    isChanged: () => triple.join() !== details.triple.join(),
    reset() {
      triple = [...details.triple];
      update();
      onChange(triple);
    },
    showHistogram(shares) {
      histogram = shares;
      drawLevels(chart, histogram, triple, details.curve);
    },
  };
}
