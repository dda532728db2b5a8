// A table of the report. A long one shows its first rows, and can be searched.

import { el, fill } from "./dom.js";
import { counted } from "./sheet-order.js";

const FIRST_ROWS = 25;
const SHORT_TEXT = 24;

export const part = (title, ...content) =>
  el("section", { class: "part stack" }, el("h3", {}, title), content);

/** `action(position)` gives a button for a row, which goes before its cells. */
export function listingView({ title, note, header, numeric, rows, sums, count }, action) {
  if (!rows.length) return part(title, el("p", {}, note));
  const kinds = numeric.map((is, column) =>
    is ? "number" : rows.every((row) => row[column].length <= SHORT_TEXT) ? "short" : "long",
  );
  const body = el("tbody");
  const foot = el("p", { class: "row hint" });
  const search = el("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": `Search ${title}`,
    oninput: () => show(FIRST_ROWS),
  });
  const box = el(
    "div",
    { class: "scroll", tabindex: 0, role: "region", "aria-label": title },
    el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          action && el("th", {}, el("span", { class: "unseen" }, "Ask")),
          header.map((text, column) => el("th", { scope: "col", class: kinds[column] }, text)),
        ),
      ),
      body,
    ),
  );

  function show(most) {
    const sought = search.value.trim().toLowerCase();
    const found = [...rows.keys()].filter((at) =>
      rows[at].some((cell) => cell.toLowerCase().includes(sought)),
    );
    const shown = found.filter((at, place) => place < most || sums.includes(at));
    fill(
      body,
      shown.map((at) =>
        el(
          "tr",
          { class: sums.includes(at) && "sum" },
          action && el("td", {}, action(at)),
          rows[at].map((cell, column) => el("td", { class: kinds[column] }, cell)),
        ),
      ),
    );
    const all = () => {
      show(Infinity);
      box.focus({ preventScroll: true });
    };
    fill(
      foot,
      shown.length < found.length &&
        el("button", { class: "small", onclick: all }, `Show all ${found.length}`),
      !found.length && "No row has that. ",
      count > rows.length &&
        `This page holds the first ${rows.length} of ${counted(count, "row")}. A download has them all.`,
    );
    foot.hidden = !foot.firstChild;
  }

  show(FIRST_ROWS);
  return part(
    title,
    note ? el("p", { class: "hint" }, note) : null,
    rows.length > FIRST_ROWS && search,
    box,
    foot,
  );
}
