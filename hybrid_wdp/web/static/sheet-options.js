// The choices that settle how a file is read: their controls, and the remedies that set them.

import { byId, el, fill, inFocus, inPage, matching } from "./dom.js";
import { chooseFile } from "./sheet-files.js";
import { changed, onChange, order, put } from "./sheet-order.js";

const IGNORED = "ignored";
const FIRST_COLUMNS = 30;
const ROLES = {
  bids: {
    price: "Price",
    bidder: "Bidder",
    goods: "Lots or goods bid for",
    id: "Name of the bid",
    group: "Either-or group",
    quantity: "Quantity",
    least: "Least units",
    currency: "Currency",
    rate: "Price per acre, beside a total",
    measure: "Acres or other measure",
    reserve: "Reserve",
    package: "Package over several rows",
    basis: "What the price is for",
  },
  goods: {
    good: "Lot or good",
    supply: "Supply or demand",
    reserve: "Reserve",
    measure: "Acres or other measure",
  },
};
const controls = () =>
  matching("#options [name], #terms > .fields [name], [name=xor], [name=split]");
const controlOf = (option) => document.querySelector(`#work [name="${option}"]`);

/** The pairs [role, heading] that the user has given. */
function givenRoles() {
  const roles = Object.entries({
    ...order.options.columns,
    [IGNORED]: order.options.ignore_columns ?? [],
  });
  return roles.flatMap(([role, headings]) => [headings].flat().map((heading) => [role, heading]));
}

const roleOf = (heading) => givenRoles().find(([, given]) => given === heading)?.[0] ?? "";

/** With no role, the column is read by its heading again. Several can be bidders, or be ignored. */
function setRole(heading, role) {
  const isShared = role === "bidder" || role === IGNORED;
  const kept = givenRoles().filter(
    (given) => given[1] !== heading && (isShared || given[0] !== role),
  );
  const headings = {};
  for (const [name, given] of role ? [...kept, [role, heading]] : kept) {
    headings[name] = [...(headings[name] ?? []), given];
  }
  const { [IGNORED]: ignore_columns = [], ...columns } = headings;
  Object.assign(order.options, { columns, ignore_columns });
  setEdits(order.edits.filter(({ key, subject }) => key !== "columns" || subject !== heading));
}

function setEdits(edits) {
  order.edits = edits;
  changed();
}

function setOption(option, value) {
  put(order.options, option, value);
  changed();
}

function optionIn(control) {
  if (control.type === "checkbox") return control.checked || null;
  if (control.value === "") return null;
  if (control.name === "index") return control.value - 1; // People count from 1.
  return control.name === "surplus" ? control.value === "true" : control.value;
}

/** The button that was pressed is about to go, so the focus moves to what it led to. */
const settling = (action) => (event) => {
  byId("verdict").focus();
  action(event);
};

function reveal(control) {
  control.closest("details")?.setAttribute("open", "");
  control.focus();
}

/** The control that applies one of a problem's remedies: as an option if there is one, or as an edit. */
export function remedyControl({ label, option, value, role, edit }, problem, columns) {
  const button = (onclick, text = label) => el("button", { class: "small", onclick }, text);
  const add = (chosen, text) => {
    const made = {
      ...edit,
      ...chosen,
      label: edit.subject?.startsWith("#") ? `${problem.place}: ${text}` : text,
    };
    setEdits([
      ...order.edits.filter((other) => JSON.stringify(other) !== JSON.stringify(made)),
      made,
    ]);
  };
  const ask = (field, text, use) =>
    el(
      "form",
      { class: "row", onsubmit: settling(inPage(() => use(field.value))) },
      el("span", { class: "label" }, `${label}:`),
      field,
      button(null, text),
    );
  const askColumn = (use) => {
    const fitting = columns.filter(
      ({ table, heading }) => heading && (!role || role in ROLES[table]),
    );
    const select = el(
      "select",
      { class: "small", "aria-label": label },
      fitting.map(({ heading }) => el("option", { value: heading }, heading)),
    );
    return fitting.length > 0 && ask(select, "Use this column", use);
  };
  if (option === "files") return button(() => chooseFile(value), `${label}…`);
  if (option === "columns" || option === "ignore_columns") {
    const use = (heading) => setRole(heading, role ?? IGNORED);
    return value === null ? askColumn(use) : button(settling(() => use(value)));
  }
  if (option && value === null)
    return button(
      () => reveal(controlOf(option) ?? byId("workbook").querySelector("input")),
      `${label}…`,
    );
  if (option && order.options[option] === value)
    return button(
      settling(() => setOption(option, null)),
      `Undo “${label}”`,
    );
  if (option) return button(settling(() => setOption(option, value)));
  if (edit.key === "columns" && edit.subject === null)
    return askColumn((subject) => add({ subject }, `${label}: "${subject}"`));
  const blank =
    edit.value === null ? "value" : edit.key === "rows" && edit.subject === null && "subject";
  if (!blank)
    return button(
      settling(() => add({}, edit.key === "settled" ? `${label}, though ${problem.text}` : label)),
    );
  const field = el("input", {
    class: "small",
    required: true,
    pattern: ".*\\S.*",
    "aria-label": label,
    placeholder: edit.key === "bundles" && "Lot 1 + Lot 2",
  });
  return ask(field, "Use this", (text) =>
    add({ [blank]: edit.key === "bundles" ? [text] : text }, `${label} "${text}"`),
  );
}

export function showColumns(columns) {
  const focused = inFocus().dataset?.column;
  const known = new Set(columns.map(({ table }) => table));
  const read = columns.filter(({ heading, role }) => heading && role);
  fill(
    byId("roles"),
    read.length > 0 && el("li", { class: "hint" }, "Columns:"),
    read
      .slice(0, FIRST_COLUMNS)
      .map(({ heading, role }) =>
        el("li", { class: "badge" }, `${heading}: `, el("span", { class: "faint" }, role)),
      ),
    read.length > FIRST_COLUMNS &&
      el("li", { class: "hint" }, `and ${read.length - FIRST_COLUMNS} more`),
  );
  byId("columns-box").hidden = !columns.length;
  fill(
    byId("columns"),
    columns
      .filter(({ heading }) => heading)
      .map(({ table, heading, role }) => {
        const found =
          role && !roleOf(heading)
            ? `Found: ${(ROLES[table][role] ?? role).toLowerCase()}`
            : "As its heading shows";
        const choices = Object.entries({
          "": found,
          ...ROLES[table],
          [IGNORED]: "Ignore this column",
        });
        const select = el(
          "select",
          { "data-column": `${table} ${heading}`, onchange: () => setRole(heading, select.value) },
          choices.map(([value, label]) =>
            el("option", { value, selected: value === roleOf(heading) }, label),
          ),
        );
        const where =
          known.size > 1 &&
          el("span", { class: "hint" }, table === "bids" ? " in the bids" : " in the list of lots");
        return el("label", {}, el("span", {}, heading, where), select);
      }),
  );
  [...byId("columns").querySelectorAll("select")]
    .find((select) => select.dataset.column === focused)
    ?.focus();
}

export function showWorkbook(sheets) {
  const focused = inFocus().dataset?.sheet;
  const choose = () => {
    const names = boxes.filter((box) => box.checked).map((box) => box.dataset.sheet);
    setOption("sheets", names.length ? names : null);
  };
  const isChosen = ({ name, is_read }) => order.options.sheets?.includes(name) ?? is_read;
  const boxes = sheets.map((sheet) =>
    el("input", {
      type: "checkbox",
      "data-sheet": sheet.name,
      checked: isChosen(sheet),
      onchange: choose,
    }),
  );
  fill(
    byId("workbook"),
    sheets.length > 1 && [
      el("b", {}, "Sheets with bids:"),
      boxes.map((box) => el("label", { class: "choice" }, box, box.dataset.sheet)),
    ],
  );
  byId("index-box").hidden = sheets.length > 0;
  boxes.find((box) => box.dataset.sheet === focused)?.focus();
}

/** Each choice that changes the reading stays in sight, and can be undone. */
function show() {
  const chips = [];
  for (const control of controls()) {
    const value = order.options[control.name];
    if (control.type === "checkbox") control.checked = Boolean(value);
    else control.value = value == null ? "" : control.name === "index" ? value + 1 : value;
    if (value == null || (control.type === "checkbox" && !value)) continue;
    const label =
      control.selectedOptions?.[0]?.text ??
      (value === true ? control.parentNode.textContent.trim() : `Auction ${value + 1}`);
    chips.push([label, () => setOption(control.name, null)]);
  }
  const { sheets = [] } = order.options;
  if (sheets.length)
    chips.push([
      `Read the sheets ${sheets.map((name) => `"${name}"`).join(", ")}`,
      () => setOption("sheets", null),
    ]);
  for (const [role, heading] of givenRoles())
    chips.push([
      `"${heading}" is ${role === IGNORED ? role : `the ${role}`}`,
      () => setRole(heading, ""),
    ]);
  for (const edit of order.edits)
    chips.push([
      edit.label ?? `${edit.key}: ${edit.value}`,
      () => setEdits(order.edits.filter((other) => other !== edit)),
    ]);
  fill(
    byId("choices"),
    chips.length > 0 && el("li", { class: "hint" }, "You chose:"),
    chips.map(([label, undo]) =>
      el(
        "li",
        {},
        el(
          "button",
          { class: "small", "aria-label": `Undo: ${label}`, onclick: settling(undo) },
          label,
        ),
      ),
    ),
  );
}

export function setUpOptions({ encodings, formats }) {
  controlOf("encoding").append(
    ...Object.entries(encodings).map(([value, name]) =>
      el("option", { value }, `${name} (${value})`),
    ),
  );
  controlOf("format").append(
    ...formats.map((value) => el("option", { value }, `Read as ${value}`)),
  );
  for (const control of controls())
    control.onchange = () => control.reportValidity() && setOption(control.name, optionIn(control));
  onChange("input", show);
}
