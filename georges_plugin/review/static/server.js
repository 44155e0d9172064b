import { notify } from "./dom.js";
import { t } from "./text.js";

export const url = (route, query = {}) =>
  `/_review/api/${route}?${new URLSearchParams({ document: document.body.dataset.document, ...query })}`;

async function answer(request) {
  const response = await request;
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Error(body.error ?? response.statusText);
}

export const get = async (route, query) => (await answer(fetch(url(route, query)))).json();

export const picture = async (route, query) =>
  URL.createObjectURL(await (await answer(fetch(url(route, query)))).blob());

export async function post(route, query, body = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return (await answer(fetch(url(route, query), options))).json();
}

// Start a change to the case base, and wait until its pages are published again.
export async function change(route, query, body) {
  await post(route, query, body);
  for (;;) {
    const { running, done, total, error } = await get("progress");
    if (error) throw new Error(error);
    if (!running) return;
    notify(t("Working… {0}%", Math.round((100 * done) / total)));
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
}
