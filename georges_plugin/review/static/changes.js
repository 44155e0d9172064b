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

let wasRefused = false;

// Returns whether a change is still being saved, and if so tells the operator.
export function refusedAsBusy() {
  if (!isBusy()) return false;
  wasRefused = true;
  notify(t("Not done: the last change is still being saved."), true);
  return true;
}

// Post something that is written to the case base. Resolves to nothing if it is not sent.
// The server refuses it if any of its pages is no longer as this tab has seen it.
export async function write(book, route, query, body, then = (posted) => posted) {
  if (refusedAsBusy()) return undefined;
  document.body.ariaBusy = true;
  wasRefused = false;
  try {
    if (book.places.length && !(await askForCasebase(book.places))) return undefined;
    book.places = [];
    const names = new Set([query.page, ...(body.pages ?? [])]);
    const seen = Object.fromEntries(book.pages.filter((page) => names.has(page.name)).map((page) => [page.name, page.state]));
    return await then(post(route, query, { ...body, seen }));
  } finally {
    document.body.ariaBusy = false;
  }
}

// A change that publishes pages again. `refresh` shows the result, or what refused the change.
export const change = (book, refresh, route, query, body, notice = t("Saved")) =>
  write(book, route, query, body, async (posted) => {
    let outcome;
    try {
      await posted;
      outcome = await finished(() => wasRefused);
    } catch (error) {
      if (!error.isUnreachable) await refresh(); // a change that failed was put back
      throw error;
    }
    await refresh();
    const { spared, ended, unfit } = outcome;
    const said = [spared.length ? t("Saved. Pages that keep the levels you gave them by hand: {0}", spared.length) : notice];
    const [names, left] = [ended, unfit].map(Object.keys);
    if (names.length) said.push(t("{0} approval(s) ended, because the image changed: {1}", names.length, names.join(", ")));
    for (const reason of new Set(Object.values(unfit))) {
      said.push(t("Left as they were, because {0}: {1}", t(reason), left.filter((name) => unfit[name] === reason).join(", ")));
    }
    if (wasRefused) said.push(t("What you did while it was being saved was not done; please do it again"));
    notify(said.join(". "), wasRefused || left.length > 0);
    return outcome;
  });

export const teach = (book, refresh, pages, taught = true) =>
  change(book, refresh, "teach", {}, { pages, taught }, t(taught ? "Taught" : "No longer taught"));

export const approve = (book, refresh, pages, approved = true) =>
  write(book, "approve", {}, { pages, approved, stamp: book.stamp }, (posted) =>
    posted.catch(async (error) => {
      if (!error.isUnreachable) await refresh();
      throw error;
    }),
  );
