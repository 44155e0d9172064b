// What a page got from other pages, and what it teaches them.
import { el } from "./dom.js";
import { t } from "./text.js";

const MATTERS = { treatment: "kind", colour: "colour", margins: "margins", zones: "zones", kind: "kind", leaf: "leaf", triple: "levels" };
const named = (keys) => keys.map((key) => t(MATTERS[key])).join(", ");

export function lessons(details, teach) {
  const hasDecided = Object.keys(details.choices).some((key) => key !== "triple" && MATTERS[key]);
  return [
    ...details.lessons.map(({ id, document, page, choices }) => el("p", {}, t("Learnt from {0} / {1} (case {2}): {3}", document, page, id, named(Object.keys(choices))))),
    details.settled.length > 0 && el("p", {}, t("Settled by alike pages: {0}", named(details.settled))),
    details.teaches && el("p", {}, t("This page teaches: {0}", named(Object.keys(details.teaches)))),
    el("div", { className: "actions" },
      hasDecided && el("button", { onclick: () => teach(true) }, t("Teach alike pages")),
      details.teaches && el("button", { onclick: () => teach(false) }, t("Stop teaching")),
    ),
  ];
}
