import { notify } from "./dom.js";
import { pageView } from "./page.js";
import { ratingsView, roundView } from "./rating.js";
import { change, get } from "./server.js";
import { sheetView } from "./sheet.js";
import { language, switchLanguage, t } from "./text.js";

// Each view takes the document, a page's name and `show`; it gives its node and its keys.
const VIEWS = { page: pageView, rate: roundView, ratings: ratingsView };
const [main, undoButton, languageButton] = ["main", "#undo", "#language"].map((s) => document.querySelector(s));
let keys = {};
let latest = 0;

async function show() {
  const turn = ++latest;
  keys = {}; // a key that is pressed now must not act on the page that is being left
  const [kind, name = ""] = location.hash.slice(1).split("/");
  const book = await get("document");
  document.documentElement.lang = language();
  document.title = `${book.title} · GEORGES`;
  document.getElementById("title").textContent = book.title;
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = t(node.dataset.text);
  languageButton.textContent = language() === "fr" ? "English" : "Français";
  undoButton.disabled = !book.undoable;
  undoButton.title = book.undoes.slice(0, 10).join(", ");

  keys = { Escape: () => (location.hash = "") };
  const view = await (VIEWS[kind] ?? sheetView)(book, decodeURIComponent(name), show);
  if (turn !== latest) return;
  main.replaceChildren(view.node);
  view.shown?.();
  keys = { u: () => undoButton.click(), Escape: () => (location.hash = ""), ...view.keys };
}

undoButton.onclick = async () => {
  const { undoes } = await get("document");
  await change("undo");
  await show();
  notify(undoes.length > 1 ? t("Undone: {0} pages from {1}", undoes.length, undoes[0]) : t("Undone: {0}", undoes[0]));
};
languageButton.onclick = () => {
  switchLanguage();
  show();
};
addEventListener("keydown", (event) => {
  const typing = event.target.matches("input[type=text], input[type=number]");
  const adjusting = event.target.matches("input[type=range], select") && event.key.startsWith("Arrow");
  const action = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || typing || adjusting || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  notify(event.reason.message, true);
});
addEventListener("hashchange", show);
show();
