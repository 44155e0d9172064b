import { el } from "./dom.js";
import { t } from "./text.js";

// Each key of a decision, its label, and its values with theirs.
const SWITCH = [[true, "On"], [false, "Off"]];
const MENUS = [
  ["treatment", "Kind", [["text", "Text"], ["picture", "Picture"], ["as-scanned", "As scanned"]]],
  ["colour", "Colour", [["grey", "Grey"], ["colour", "In colour"]]],
  ["margins", "Whiten margins", SWITCH],
  ["other_side", "Remove show-through", SWITCH],
];
const ZONES = [["picture", "Keep as picture"], ["as-scanned", "Keep as scanned"], ["white", "Make white"]];

// `decide` takes the changes, and the last page of the range that they are for.
export function decisionPanel(book, page, choices, bench, decide) {
  const later = book.pages.slice(book.pages.indexOf(page) + 1);
  const until = el("select", { ariaLabel: t("Apply to") },
    el("option", { value: page.name }, t("This page")),
    later.map((other) => el("option", { value: other.name }, t("From here to {0}", other.label))),
  );
  const menus = MENUS.map(([key, label, values]) => {
    const options = [[null, "Automatic"], ...values].map(([value, text]) =>
      el("option", { value: JSON.stringify(value), selected: value === (choices[key] ?? null) }, t(text)),
    );
    const menu = el("select", { ariaLabel: t(label) }, options);
    menu.onchange = () => decide({ [key]: JSON.parse(menu.value) }, until.value);
    return el("label", { className: "choice" }, t(label), menu);
  });
  const zones = choices.zones ?? [];
  const draw = (sort) => async () => decide({ zones: [...zones, `${sort}:${await bench.drawBox()}`] });
  return {
    nodes: [
      el("h3", {}, t("Decisions")),
      el("label", { className: "choice" }, t("Apply to"), until),
      ...menus,
      el(
        "div",
        { className: "actions" },
        ZONES.map(([sort, label]) => el("button", { onclick: draw(sort) }, t(label))),
        zones.length > 0 && el("button", { onclick: () => decide({ zones: [] }) }, t("Remove zones")),
      ),
    ],
    keys: Object.fromEntries(
      MENUS[0][2].map(([treatment], n) => [n + 1, () => decide({ treatment }, until.value)]),
    ),
  };
}
