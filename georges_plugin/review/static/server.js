import { notify } from "./dom.js";
import { t } from "./text.js";

const PICTURES_KEPT = 16;
const STOPPED = "The server does not answer. Start “georges serve” again, and then reload this page.";

export const url = (route, query = {}) =>
  `/_review/api/${route}?${new URLSearchParams({ document: document.body.dataset.document, ...query })}`;

async function answer(request) {
  const response = await request.catch(() => {
    throw Object.assign(new Error(t(STOPPED)), { isUnreachable: true });
  });
  if (response.ok) return response;
  throw asError(await response.json().catch(() => ({ error: response.statusText })));
}

// The server's own refusals come with a `template` that can be translated.
const asError = ({ error, template, values }) => new Error(template ? t(template, ...values) : error);

// The error for an image that did not load.
export async function whyNotLoaded() {
  await get("progress");
  return new Error(t("This page's published image is missing. Run the document again."));
}

export const get = async (route, query) => (await answer(fetch(url(route, query)))).json();

export async function post(route, query, body = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return (await answer(fetch(url(route, query), options))).json();
}

// Slow requests wait in a lane. One that is no longer wanted when its turn comes gives undefined,
// so that leafing quickly leaves the server no backlog.
const lanes = {};

export function inTurn(lane, isWanted, work) {
  const turn = (lanes[lane] ?? Promise.resolve()).then(() => (isWanted() ? work() : undefined));
  lanes[lane] = turn.catch(() => {});
  return turn;
}

const pictures = new Map();

// An address for a picture that the server draws.
export async function picture(route, query, isWanted) {
  const key = url(route, query);
  const lane = ["preview", "greys", "layout"].includes(route) ? "desk" : route === "cleaned" ? route : "scans";
  return (
    pictures.get(key) ??
    inTurn(lane, isWanted, async () => {
      if (!pictures.has(key)) pictures.set(key, URL.createObjectURL(await (await answer(fetch(key))).blob()));
      for (const old of [...pictures.keys()].slice(0, -PICTURES_KEPT)) {
        URL.revokeObjectURL(pictures.get(old));
        pictures.delete(old);
      }
      return pictures.get(key);
    })
  );
}

// Wait until the pages of a change are published again. While it `isQuiet`, another notice stays.
export async function finished(isQuiet) {
  for (;;) {
    const progress = await get("progress");
    if (progress.error) throw asError(progress);
    if (!progress.running) return progress;
    if (!isQuiet()) notify(t("Working… {0}%", Math.round((100 * progress.done) / progress.total)));
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
}
