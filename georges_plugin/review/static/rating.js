import { write } from "./changes.js";
import { el, notify, row } from "./dom.js";
import { linkTo } from "./queue.js";
import { get, post, url } from "./server.js";
import { createStage } from "./stage.js";
import { decimal, t } from "./text.js";

const MARKS = [1, 2, 3, 4];
const letter = (position) => String.fromCharCode(65 + position);

export async function ratingsView(book) {
  const { methods } = await get("ratings");
  const page = book.pages[Math.floor(Math.random() * book.pages.length)];
  const table = el(
    "table",
    {},
    row("th", ...["Method", "Pages", "Mean", "Deviation", "Times best"].map((text) => t(text))),
    methods.map((m) => row("td", m.method, m.pages, decimal(m.mean), decimal(m.deviation), m.best)),
  );
  return {
    node: el(
      "div",
      { className: "sheet" },
      el("h2", {}, t("Blind rating")),
      el("p", {}, t("Each method cleans the page. You see the versions in random order, without their names.")),
      el("p", {}, el("button", { className: "primary", onclick: () => (location.hash = linkTo("rate", page)) }, t("Rate a page"))),
      methods.length ? table : el("p", {}, t("No ratings yet.")),
    ),
  };
}

export async function roundView(book, name) {
  const page = book.pages.find((other) => other.name === name);
  const { round, versions } = await post("round", { page: name });
  const marks = Array(versions).fill(null);

  const sides = ["Left", "Right"].map((side, first) => {
    const image = el("img", { alt: t(side), draggable: false });
    const options = marks.map((_, position) => el("option", { value: position }, letter(position)));
    const menu = el("select", { ariaLabel: t(side) }, options, el("option", { value: "" }, t("Scan")));
    menu.onchange = () => (image.src = menu.value ? url("version", { round, position: menu.value }) : url("scan", { page: name }));
    const show = (position) => {
      menu.value = (position + versions) % versions;
      menu.onchange();
    };
    show(first);
    return { side, menu, show, stage: createStage(page.size, el("div", { className: "leaf" }, image)) };
  });
  const zoomButton = el("button", { onclick: sides[0].stage.toggle }, "100%");
  const rater = el("input", { type: "text", placeholder: t("Your name"), ariaLabel: t("Your name"), value: localStorage.getItem("rater") ?? "" });
  const submit = el("button", { className: "primary", disabled: true, onclick: finish }, t("Save and go on"));
  const buttons = marks.map((_, position) =>
    MARKS.map((value) => el("button", { ariaLabel: `${letter(position)} ${value}`, onclick: () => mark(position, value) }, value)),
  );
  function mark(position, value) {
    marks[position] = value;
    buttons[position].forEach((button, n) => (button.ariaPressed = MARKS[n] === value));
    submit.disabled = marks.includes(null);
  }
  async function finish() {
    localStorage.setItem("rater", rater.value);
    if (!(await write(book, "marks", { round }, { marks, rater: rater.value }))) return;
    const next = book.pages[book.pages.indexOf(page) + 1];
    location.hash = next ? linkTo("rate", next) : "#ratings";
    notify(t("Saved"));
  }

  const right = sides[1];
  const markRight = (value) => () => right.menu.value && mark(+right.menu.value, value);
  return {
    node: el(
      "div",
      { className: "desk" },
      el(
        "div",
        { className: "bench" },
        el("div", { className: "toolbar" }, sides.flatMap(({ side, menu }) => [t(side), menu]), zoomButton),
        el("div", { className: "pair" }, sides.map(({ stage }) => stage.node)),
      ),
      el(
        "aside",
        {},
        el("h2", {}, page.label),
        el("h3", {}, t("Marks")),
        el("p", {}, t("1 very bad · 2 bad · 3 good · 4 very good")),
        buttons.map((group, position) => el("div", { className: "marks" }, el("b", {}, letter(position)), group)),
        el("div", { className: "actions" }, rater, submit),
        el("h3", {}, t("Keys")),
        el("p", {}, t("← → version on the right · 1–4 mark it · Z zoom")),
      ),
    ),
    keys: {
      ...right.stage.keys,
      ArrowLeft: () => right.show(+right.menu.value - 1),
      ArrowRight: () => right.show(+right.menu.value + 1),
      ...Object.fromEntries(MARKS.map((value) => [value, markRight(value)])),
    },
  };
}
