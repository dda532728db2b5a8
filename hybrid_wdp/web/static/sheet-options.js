// The choices that settle how a file is read: their controls, and the remedies that set them.

import { byId, el, fill } from "./dom.js";
import { chooseFile } from "./sheet-files.js";
import { changed, onChange, order, put } from "./sheet-order.js";

const IGNORED = "ignored";
const FIRST_COLUMNS = 30;
const ROLES = {
  bids: {
    price: "Price", bidder: "Bidder", goods: "Lots or goods bid for", id: "Name of the bid", group: "Either-or group",
    quantity: "Quantity", least: "Least units", currency: "Currency", rate: "Price per acre, beside a total",
    measure: "Acres or other measure", reserve: "Reserve",
  },
  goods: { good: "Lot or good", supply: "Supply or demand", reserve: "Reserve", measure: "Acres or other measure" },
};
const controls = () => [...document.querySelectorAll("#options [name], #terms > .fields [name], [name=xor]")];
const controlOf = (option) => document.querySelector(`#work [name="${option}"]`);

function roleOf(heading) {
  const { columns = {}, ignore_columns = [] } = order.options;
  return ignore_columns.includes(heading) ? IGNORED : Object.keys(columns).find((role) => columns[role] === heading) ?? "";
}

/** With no role, the column is read by its heading again. */
function setRole(heading, role) {
  const { columns = {}, ignore_columns = [] } = order.options;
  order.options.columns = Object.fromEntries(Object.entries(columns).filter(([, own]) => own !== heading));
  order.options.ignore_columns = ignore_columns.filter((own) => own !== heading);
  if (role === IGNORED) order.options.ignore_columns.push(heading);
  else if (role) order.options.columns[role] = heading;
  changed();
}

function setOption(option, value) {
  put(order.options, option, value);
  changed();
}

function valueOf(control) {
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

/** The control that applies a remedy, as a problem offers it. */
export function remedyControl({ label, option, value, role }, columns) {
  const button = (onclick, text = label) => el("button", { class: "small", onclick }, text);
  if (option === "files") return button(() => chooseFile(value), `${label}…`);
  if (option === "columns" || option === "ignore_columns") {
    if (value) return button(settling(() => setRole(value, role ?? IGNORED)));
    const fitting = columns.filter(({ table }) => !role || role in ROLES[table]);
    const select = el("select", { class: "small", "aria-label": label }, fitting.map(({ heading }) => el("option", { value: heading }, heading)));
    const use = settling(() => setRole(select.value, role ?? IGNORED));
    return fitting.length > 0 && el("span", { class: "row" }, el("span", { class: "label" }, `${label}:`), select, button(use, "Use this column"));
  }
  if (value === null) return button(() => reveal(controlOf(option)), `${label}…`);
  if (order.options[option] === value) return button(settling(() => setOption(option, null)), `Undo “${label}”`);
  return button(settling(() => setOption(option, value)));
}

export function showColumns(columns) {
  const focused = document.activeElement.dataset?.column;
  const known = new Set(columns.map(({ table }) => table));
  const read = columns.filter(({ heading, role }) => heading && role);
  fill(byId("roles"), read.length > 0 && el("li", { class: "hint" }, "Columns:"),
    read.slice(0, FIRST_COLUMNS).map(({ heading, role }) => el("li", { class: "badge" }, `${heading}: `, el("span", { class: "faint" }, role))),
    read.length > FIRST_COLUMNS && el("li", { class: "hint" }, `and ${read.length - FIRST_COLUMNS} more`));
  byId("columns-box").hidden = !columns.length;
  fill(byId("columns"), columns.filter(({ heading }) => heading).map(({ table, heading, role }) => {
    const found = role && !roleOf(heading) ? `Found: ${(ROLES[table][role] ?? role).toLowerCase()}` : "As its heading shows";
    const choices = Object.entries({ "": found, ...ROLES[table], [IGNORED]: "Ignore this column" });
    const select = el("select", { "data-column": `${table} ${heading}`, onchange: () => setRole(heading, select.value) },
      choices.map(([value, label]) => el("option", { value, selected: value === roleOf(heading) }, label)));
    const where = known.size > 1 && el("span", { class: "hint" }, table === "bids" ? " in the bids" : " in the list of lots");
    return el("label", {}, el("span", {}, heading, where), select);
  }));
  [...byId("columns").querySelectorAll("select")].find((select) => select.dataset.column === focused)?.focus();
}

/** Each choice that changes the reading stays in sight, and can be undone. */
function show() {
  const chips = [];
  for (const control of controls()) {
    const value = order.options[control.name];
    if (control.type === "checkbox") control.checked = Boolean(value);
    else control.value = value == null ? "" : control.name === "index" ? value + 1 : value;
    if (value == null || (control.name === "xor" && !value)) continue;
    const label = control.selectedOptions?.[0]?.text ?? (value === true ? control.parentNode.textContent.trim() : `Sheet or auction ${value + 1}`);
    chips.push([label, () => setOption(control.name, null)]);
  }
  const { columns = {}, ignore_columns = [] } = order.options;
  for (const [role, heading] of Object.entries(columns)) chips.push([`"${heading}" is the ${role}`, () => setRole(heading, "")]);
  for (const heading of ignore_columns) chips.push([`"${heading}" is ignored`, () => setRole(heading, "")]);
  fill(byId("choices"), chips.length > 0 && el("li", { class: "hint" }, "You chose:"),
    chips.map(([label, undo]) => el("li", {}, el("button", { class: "small", "aria-label": `Undo: ${label}`, onclick: settling(undo) }, label))));
}

export function setUpOptions({ encodings, formats }) {
  controlOf("encoding").append(...Object.entries(encodings).map(([value, name]) => el("option", { value }, `${name} (${value})`)));
  controlOf("format").append(...formats.map((value) => el("option", { value }, `Read as ${value}`)));
  for (const control of controls()) control.onchange = () => control.reportValidity() && setOption(control.name, valueOf(control));
  onChange("input", show);
}
