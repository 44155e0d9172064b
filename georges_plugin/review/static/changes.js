import { el, notify } from "./dom.js";
import { finished, post } from "./server.js";
import { t } from "./text.js";

// Resolves to whether a case base was chosen.
function askForCasebase(places) {
  const file = el("input", { type: "text", value: places[0].file, ariaLabel: t("File") });
  const problem = el("p", { className: "failure", role: "alert" });
  let { folder } = places[0];
  const scopes = places.map((place, n) => {
    const radio = el("input", { type: "radio", name: "scope", checked: !n });
    radio.onchange = () => ([folder, file.value] = [place.folder, place.file]);
    return el("label", {}, radio, " ", t(n ? "Only for {0}" : "For every document in {0}", place.folder));
  });
  const form = el(
    "form",
    {},
    el("h2", {}, t("Where shall your work be kept?")),
    el("p", {}, t("Corrections, decisions and approvals go into one file, the case base. With one for the whole collection, its books teach each other. Later runs find it by themselves.")),
    scopes,
    el("label", {}, t("File"), file),
    problem,
    el("div", { className: "actions" },
      el("button", { className: "primary", autofocus: true }, t("Keep it there")),
      el("button", { type: "button", onclick: () => dialog.close() }, t("Cancel")),
    ),
  );
  const dialog = el("dialog", {}, form);
  form.onsubmit = (event) => {
    event.preventDefault();
    post("casebase", {}, { folder, file: file.value }).then(
      () => dialog.close("kept"),
      (error) => (problem.textContent = error.message),
    );
  };
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "kept");
    };
  });
}

export const isBusy = () => document.body.ariaBusy === "true";

// Post something that is written to the case base. Resolves to nothing if the operator cancels.
export async function write(book, route, query, body, then = () => ({})) {
  if (isBusy()) return undefined;
  document.body.ariaBusy = true;
  try {
    if (book.places.length && !(await askForCasebase(book.places))) return undefined;
    book.places = [];
    await post(route, query, body);
    return await then();
  } finally {
    document.body.ariaBusy = false;
  }
}

// A change that publishes pages again. `refresh` shows the result.
export const change = (book, refresh, route, query, body, notice = t("Saved")) =>
  write(book, route, query, body, async () => {
    const { spared, ended } = await finished().finally(refresh); // a change that failed was put back
    const said = [spared.length ? t("Saved. Pages that keep the levels you gave them by hand: {0}", spared.length) : notice];
    const names = Object.keys(ended);
    if (names.length) said.push(t("{0} approval(s) ended, because the image changed: {1}", names.length, names.join(", ")));
    notify(said.join(". "));
  });

export const teach = (book, refresh, pages, taught = true) =>
  change(book, refresh, "teach", {}, { pages, taught }, t(taught ? "Taught" : "No longer taught"));

export const approve = (book, pages, approved = true) =>
  write(book, "approve", {}, { pages, approved, stamp: book.stamp });
