import { drawLevels } from "./charts.js";
import { el } from "./dom.js";
import { numberField } from "./fields.js";
import { t } from "./text.js";

const LEVELS = [["Black level", 0, 1], ["White level", 0, 1], ["Gamma", 0.2, 4]];

// The three sliders, over the histogram of the measured words.
export function createLevels(details, onChange) {
  let triple = [...details.triple];
  let histogram = [];
  const chart = el("canvas", { className: "histogram", width: 512, height: 160, role: "img", ariaLabel: t("Histogram of the measured words") });
  const controls = LEVELS.map(([label, min, max], n) => {
    const step = n < 2 ? 0.005 : 0.05;
    const slider = el("input", { type: "range", min, max, step, ariaLabel: t(label), oninput: () => set(n, +slider.value) });
    return { label, slider, field: numberField({ label, value: triple[n], min, max, step, onInput: (value) => set(n, value) }) };
  });
  function set(n, value) {
    triple[n] = value;
    if (triple[0] > triple[1]) triple[1 - n] = value;
    update();
    onChange(triple);
  }
  function update() {
    controls.forEach(({ slider, field }, n) => {
      slider.value = triple[n];
      field.show(triple[n]);
    });
    drawLevels(chart, histogram, triple, details.curve);
  }
  update();
  return {
    nodes: [chart, ...controls.map(({ label, slider, field }) => el("div", { className: "level" }, t(label), slider, field.node))],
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
