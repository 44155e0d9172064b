import { change, isBusy, refusedAsBusy } from "./changes.js";
import { el, notify } from "./dom.js";
import { cancelDrag } from "./dragging.js";
import { pageView } from "./page.js";
import { keepPlace } from "./place.js";
import { showOnly } from "./queue.js";
import { ratingsView, roundView } from "./rating.js";
import { get } from "./server.js";
import { sheetView } from "./sheet.js";
import { switchLanguage, t, translatePage } from "./text.js";

// Each view takes the document, a page's name and `show`. It gives its `node`, and perhaps `keys`,
// what to do when it is `shown` and `left`, and whether it `hasUnsaved` work.
const VIEWS = { page: pageView, rate: roundView, ratings: ratingsView };
// A key that is held down only moves or zooms: it must not approve pages that nobody has seen.
const MAY_REPEAT = /Arrow|^[-+=]$/;
const [main, banner, undoButton, redoButton, languageButton] = ["main", "#banner", "#undo", "#redo", "#language"].map((s) => document.querySelector(s));
let book;
let view = {};
let keys = {};
let latest = 0;
let shownHash = location.hash;
let viewHash = null;

const mayLeave = () => !view.hasUnsaved?.() || confirm(t("Leave without saving?"));
const some = (names) => (names.length > 1 ? t("{0} pages from {1}", names.length, names[0]) : names[0]);

async function show() {
  const turn = ++latest;
  if (!isBusy()) keys = {}; // a key that is pressed now must not act on the page that is being left
  shownHash = location.hash;
  const [kind, name = ""] = location.hash.slice(1).split("/");
  let next;
  try {
    book = await get("document");
    showFrame();
    next = await (VIEWS[kind] ?? sheetView)(book, decodeURIComponent(name), show);
  } catch (error) {
    const retry = el("button", { onclick: show }, t("Try again"));
    next = { node: el("div", { className: "sheet" }, el("p", { className: "failure", role: "alert" }, error.message), retry) };
  } finally {
    if (turn === latest) keys = { u: () => undoButton.click(), y: () => redoButton.click(), Escape: () => (location.hash = ""), ...next?.keys };
  }
  if (turn !== latest) return next.left?.();
  view.left?.();
  cancelDrag();
  const restore = viewHash === location.hash && keepPlace(main);
  [view, viewHash] = [next, location.hash];
  main.replaceChildren(view.node);
  view.shown?.();
  if (restore) restore();
}

function showFrame() {
  translatePage();
  document.title = `${book.title} · GEORGES`;
  document.getElementById("title").textContent = book.title;
  undoButton.disabled = !book.undoable;
  undoButton.textContent = book.undoable ? t("Undo: {0}", some(book.undoes)) : t("Undo");
  redoButton.disabled = !book.redo_id;
  redoButton.textContent = book.redo_id ? t("Redo: {0}", some(book.redoes)) : t("Redo");

  const pages = book.pages.filter((page) => page.outdated).map((page) => page.name);
  const listed = book.pages.filter((page) => page.outdated).slice(0, 6).map((page) => page.short).join(", ") + (pages.length > 6 ? " …" : "");
  banner.hidden = !pages.length;
  banner.replaceChildren(
    el("span", {}, t("With your corrections, {0} other page(s) would change: {1}", pages.length, listed)),
    el("button", { onclick: () => mayLeave() && showOutdated() }, t("Show them")),
    el("button", { onclick: () => mayLeave() && change(book, show, "redo", {}, { pages }, t("Updated")) }, t("Update them")),
  );
}

function showOutdated() {
  showOnly("Would change");
  history.pushState(null, "", "#");
  show();
}

undoButton.onclick = () => mayLeave() && change(book, show, "undo", {}, { change: book.undo_id }, t("Undone: {0}", some(book.undoes)));
redoButton.onclick = () => mayLeave() && change(book, show, "reapply", {}, { change: book.redo_id }, t("Redone: {0}", some(book.redoes)));
languageButton.onclick = () => {
  if (!mayLeave()) return;
  switchLanguage();
  show();
};
addEventListener("keydown", (event) => {
  if (document.querySelector("dialog[open]")) return;
  const typing = event.target.matches("input[type=text], input[type=number]");
  const adjusting = event.target.matches(/Up|Down/.test(event.key) ? "input[type=range], select" : "input[type=range]") && event.key.startsWith("Arrow");
  const pressing = event.target.matches("button, select, input") && event.key === " ";
  if (event.key === "Escape" && cancelDrag()) return;
  if (event.key === "Escape" && typing && !isBusy()) return event.target.blur();
  const key = event.key.length === 1 ? event.key.toLowerCase() : `${event.shiftKey ? "Shift+" : ""}${event.key}`;
  if (!keys[key] || typing || adjusting || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (refusedAsBusy()) return;
  if (!event.repeat || MAY_REPEAT.test(key)) keys[key](event);
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  notify(event.reason.message, true);
});
addEventListener("beforeunload", (event) => view.hasUnsaved?.() && event.preventDefault());
addEventListener("hashchange", () => (mayLeave() ? show() : history.replaceState(null, "", shownHash)));
show();
