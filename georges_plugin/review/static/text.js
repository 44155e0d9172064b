import { FRENCH } from "./french.js";

export const language = () =>
  localStorage.getItem("language") ?? (navigator.language.startsWith("fr") ? "fr" : "en");

export const switchLanguage = () => localStorage.setItem("language", language() === "fr" ? "en" : "fr");

// An ending "(s)" agrees with the first value.
export const t = (text, ...values) =>
  ((language() === "fr" && FRENCH[text]) || text)
    .replaceAll("(s)", Number(values[0]) === 1 ? "" : "s")
    .replace(/\{(\d)\}/g, (_, n) => values[n]);

// The fixed texts of the page, which its template marks.
export function translatePage() {
  document.documentElement.lang = language();
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = t(node.dataset.text, ...(node.dataset.values ?? "").split(","));
  document.getElementById("language").textContent = language() === "fr" ? "English" : "Français";
}

export const decimal = (value) =>
  value.toLocaleString(language(), { minimumFractionDigits: 2, maximumFractionDigits: 2 });
