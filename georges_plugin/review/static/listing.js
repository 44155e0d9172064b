// How a page is listed: its label, and whether it is withheld.
import { el } from "./dom.js";
import { labelled } from "./fields.js";
import { t } from "./text.js";

export const WITHHELD = {
  decision: "This page is withheld by a decision. You see its scan.",
  blank: "This page is withheld because it is blank. You see its scan.",
  target: "This page is withheld because it is a chart or a test target. You see its scan.",
};

// `label` sets this page's label, and `number` numbers the pages under "Apply to".
export function labelFields(page, details, label, number) {
  const text = el("input", { type: "text", value: details.listing.label ?? "", placeholder: page.label, ariaLabel: t("Label") });
  text.onchange = () => label(text.value.trim() || null);
  return [labelled("Label", text), numbering(number)];
}

export function numbering(number) {
  const first = el("input", { type: "text", placeholder: "1, i, 1r", required: true, ariaLabel: t("First number") });
  const onsubmit = (event) => {
    event.preventDefault();
    return number(first.value.trim());
  };
  return el("form", { className: "choice", onsubmit }, el("button", {}, t("Number from")), first);
}
