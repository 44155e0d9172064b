import { el } from "./dom.js";
import { causeOf, groupOf, selection } from "./queue.js";
import { t } from "./text.js";

// Each key of a decision, its label, and its values with theirs.
const SWITCH = [[true, "On"], [false, "Off"]];
const KINDS = [["text", "Text"], ["picture", "Picture"], ["as-scanned", "As scanned"]];
const MENUS = [
  ["treatment", "Kind", KINDS],
  ["colour", "Colour", [["grey", "Grey"], ["colour", "In colour"]]],
  ["margins", "Whiten margins", SWITCH],
  ["other_side", "Remove show-through", SWITCH],
];
// A host's step cannot obey these.
const PAGE_MENUS = [
  ["turn", "Turn", [[0, "Not at all"], [90, "90° clockwise"], [180, "180°"], [270, "90° anticlockwise"]]],
  ["withheld", "Publication", [[true, "Withhold"], [false, "Publish"]]],
];

// `choices` are null for several pages, which may each have their own.
export const decisionMenus = (book, choices, decide) =>
  [...MENUS, ...(book.is_host ? [] : PAGE_MENUS)].map(([key, label, values]) => {
    const options = [[null, "Automatic"], ...values].map(([value, text]) =>
      el("option", { value: JSON.stringify(value), selected: Boolean(choices) && value === (choices[key] ?? null) }, t(text)),
    );
    const menu = el("select", { ariaLabel: t(label) }, !choices && el("option", { selected: true, hidden: true }, "…"), options);
    const shown = menu.selectedIndex;
    menu.onchange = () => {
      const value = JSON.parse(menu.value);
      menu.selectedIndex = shown; // until the change is made
      return decide({ [key]: value });
    };
    return el("label", { className: "choice" }, t(label), menu);
  });

export const kindKeys = (decide) => Object.fromEntries(KINDS.map(([treatment], n) => [n + 1, () => decide({ treatment })]));

// The menu of the pages that a change is for. No page's name has a slash.
export function createScope(book, page) {
  const every = book.pages.map((other) => other.name);
  const place = every.indexOf(page.name);
  const [alike, doubted] = [groupOf, causeOf].map((keyOf) => book.pages.filter((other) => keyOf(page) && keyOf(other) === keyOf(page)).map((other) => other.name));
  const menu = el(
    "select",
    { ariaLabel: t("Apply to") },
    el("option", { value: page.name }, t("This page")),
    selection.size > 0 && el("option", { value: "/selection" }, t("This and the {0} selected", selection.size)),
    alike.length > 1 && el("option", { value: "/alike" }, t("{0} alike pages", alike.length)),
    doubted.length > 1 && el("option", { value: "/doubted" }, t("{0} pages with the same doubt", doubted.length)),
    el("option", { value: "/all" }, t("Whole document")),
    book.pages.slice(place + 1).map((other) => el("option", { value: other.name }, t("From here to {0}", other.short))),
  );
  const groups = { "/all": every, "/alike": alike, "/doubted": doubted, "/selection": [...new Set([page.name, ...selection])] };
  return {
    menu,
    node: el("label", { className: "choice" }, t("Apply to"), menu),
    names: () => groups[menu.value] ?? every.slice(place, every.indexOf(menu.value) + 1),
  };
}
