// A sheet as its spreadsheet shows it, with each problem under its row.

import { el, fill, sentence } from "./dom.js";
import { remedyControl } from "./sheet-options.js";
import { counted } from "./sheet-order.js";

const FIRST_ROWS = 8;
export const FIRST_PROBLEMS = 10;

const letters = (column) =>
  (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") +
  String.fromCharCode(65 + (column % 26));
const toneOf = (problems) =>
  problems.some((problem) => problem.is_error) ? "bad" : problems.length ? "warn" : null;

/** Whether a problem's place is among the cells of this sheet that the server sent. */
export function isAt({ cell }, { file, sheet, rows }) {
  return (
    cell?.file === file &&
    cell.sheet === sheet &&
    (cell.row === null || rows.some((row) => row.number === cell.row))
  );
}

export function problemView(problem, columns) {
  const { place, text, remedies } = problem;
  const lead = [problem.about !== null ? "Doubt" : !problem.is_error && "Warning", place]
    .filter(Boolean)
    .join(": ");
  return el(
    "div",
    { class: `problem notice stack ${toneOf([problem])}` },
    lead && el("b", {}, lead),
    el("p", {}, place ? sentence(text) : text),
    remedies.map((remedy) =>
      el(
        "div",
        { class: "row" },
        remedyControl(remedy, problem, columns),
        remedy.when !== "" && el("span", { class: "when" }, remedy.when),
      ),
    ),
  );
}

function cellName({ row, column, heading }) {
  const name =
    row === null
      ? `Column ${letters(column)}`
      : column === null
        ? `Row ${row}`
        : `Cell ${letters(column)}${row}`;
  return heading ? `${name} (${heading})` : name;
}

export function gridView(sheet, problems, view, isFirst) {
  const title = sheet.sheet === null ? sheet.file : `${sheet.file}, sheet ${sheet.sheet}`;
  const across = (...content) =>
    el(
      "tr",
      {},
      el(
        "td",
        { class: "across", colspan: sheet.columns.length + 1 },
        el("div", { class: "stack" }, content),
      ),
    );
  const notes = (here) =>
    here.length > 0 &&
    across(here.map((problem) => view({ ...problem, place: cellName(problem.cell) })));
  const inRow = (number) => problems.filter(({ cell }) => cell.row === number);

  function rowView({ number, cells }, position, rows) {
    const followsGap = position > 0 && number > rows[position - 1].number + 1;
    const here = inRow(number);
    const toneAt = (column) =>
      toneOf([...here, ...inRow(null)].filter(({ cell }) => cell.column === column));
    return [
      el(
        "tr",
        { class: toneOf(here.filter(({ cell }) => cell.column === null)), "data-gap": followsGap },
        el("th", { scope: "row" }, String(number)),
        cells.map((text, at) => el("td", { class: toneAt(sheet.columns[at]) }, text)),
      ),
      notes(here),
    ];
  }

  const body = el("tbody");
  const box = el(
    "div",
    { class: "grid scroll", tabindex: 0, role: "region", "aria-label": title },
    el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          el("th", {}, el("span", { class: "unseen" }, "Row")),
          sheet.columns.map((column) => el("th", { scope: "col" }, letters(column))),
        ),
      ),
      body,
    ),
  );
  const troubled = new Set(problems.slice(0, FIRST_PROBLEMS).map(({ cell }) => cell.row));
  const opening = sheet.rows.filter(
    (row, position) => position < FIRST_ROWS || troubled.has(row.number),
  );
  const cut = [
    sheet.height > sheet.rows.length &&
      `${sheet.rows.length} of its ${counted(sheet.height, "row")}`,
    sheet.width > sheet.columns.length &&
      `${sheet.columns.length} of its ${counted(sheet.width, "column")}`,
  ].filter(Boolean);

  function showRows(rows) {
    const hidden = problems.filter(
      ({ cell }) => cell.row !== null && !rows.some((row) => row.number === cell.row),
    ).length;
    const label = `Show more rows${hidden ? `, with ${counted(hidden, "more problem")}` : ""}`;
    const more = el(
      "button",
      {
        class: "small",
        onclick: () => {
          showRows(sheet.rows);
          box.focus({ preventScroll: true });
        },
      },
      label,
    );
    const last =
      rows.length < sheet.rows.length
        ? more
        : cut.length > 0 && `This shows ${cut.join(" and ")}. All of them are read.`;
    fill(
      body,
      notes(inRow(null)),
      rows.map(rowView),
      last && across(el("p", { class: "hint" }, last)),
    );
  }

  showRows(opening);
  requestAnimationFrame(() => {
    const marked = box.querySelector("td.bad, td.warn");
    if (marked) box.scrollLeft = marked.offsetLeft + marked.offsetWidth - box.clientWidth + 16;
  });
  return el(
    "details",
    { open: isFirst || problems.length > 0 },
    el("summary", {}, title, el("span", { class: "hint" }, ` ${counted(sheet.height, "row")}`)),
    box,
  );
}
