// Creating a live sale from a list of lots.
import { actAsOwner, call } from "./api.js";
import { byId, el, ownerTrouble, tell } from "./dom.js";
import { amountIn, notAnAmount } from "./sale.js";

const COLUMNS = ["Name", "Size", "Reserve", "Units"];
const [lots, count] = [byId("lots"), byId("count")];
const text = (id) => byId(id).value.trim();
const isShown = (input) => input.offsetParent !== null;
const inputsOf = (row) => Array.from(row.querySelectorAll("input"));
const shownRows = () => Array.from(lots.rows).filter((row) => !row.hidden);

/** Spare rows are only hidden, so that typing 12 over 10 does not lose nine of them. */
function showRows(wanted) {
  while (lots.rows.length < wanted) {
    const number = lots.rows.length + 1;
    const values = [String(number), "", "", "1"];
    const cell = (column, at) => {
      const attributes = { value: values[at], inputmode: at > 0 && "decimal" };
      return el(
        "td",
        {},
        el("input", { "aria-label": `${column} of lot ${number}`, ...attributes }),
      );
    };
    lots.append(el("tr", {}, COLUMNS.map(cell)));
  }
  for (const [at, row] of [...lots.rows].entries()) row.hidden = at >= wanted;
}

function showMeasure() {
  lots.parentElement.classList.toggle("measured", text("measure") !== "");
  byId("size-heading").textContent = `Size (${text("measure")})`;
}

function paste(event) {
  const pasted = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!/[\t\n]/.test(pasted)) return;
  event.preventDefault();
  const lines = pasted.split(/\r?\n/).slice(0, Number(count.max));
  const start = event.target.closest("tr");
  const [top, left] = [
    start.sectionRowIndex,
    inputsOf(start).filter(isShown).indexOf(event.target),
  ];
  const isWholeList = top === 0 && left === 0;
  count.value = Math.max(top + lines.length, isWholeList ? 0 : shownRows().length);
  showRows(Number(count.value));
  let tooWide = false;
  lines.forEach((line, down) => {
    const inputs = inputsOf(lots.rows[top + down])
      .filter(isShown)
      .slice(left);
    const cells = line.trimEnd().split("\t");
    for (const [at, cell] of cells.slice(0, inputs.length).entries())
      inputs[at].value = cell.trim();
    tooWide ||= cells.length > inputs.length;
  });
  tell(byId("trouble"), tooWide ? "Columns that did not fit were left out." : "", "warn");
}

function moveDown(event) {
  if (event.key !== "Enter") return;
  event.preventDefault();
  const cell = event.target.closest("td");
  const below = shownRows()[cell.parentElement.sectionRowIndex + 1];
  (below?.cells[cell.cellIndex].firstChild ?? byId("min_increment")).select();
}

function mistake(input, cause) {
  input.setAttribute("aria-invalid", "true");
  input.focus();
  const label = input.getAttribute("aria-label") ?? input.labels[0].firstChild.data.trim();
  return new Error(`${label}: ${cause}`);
}

/** The field's own unit may follow the number, as in "2%" or "80 acres". */
function amount(input, unit = "") {
  const typed = input.value.trim();
  if (!typed) return undefined;
  const [, number, after] = /^(.*\d)?\s*(.*)$/.exec(typed.toLowerCase());
  const isOwn = number && unit && [unit, `${unit}s`].includes(after);
  const digits = amountIn(isOwn ? number : typed);
  if (digits === null) throw mistake(input, notAnAmount(input.value));
  return digits;
}

/** A plain object would move names such as "3" ahead of "2A". */
const inOrder = (map) => new Proxy(Object.fromEntries(map), { ownKeys: () => [...map.keys()] });

function readLots() {
  const [goods, measures, reserves] = [new Map(), new Map(), new Map()];
  for (const [lot, size, reserve, units] of shownRows().map(inputsOf)) {
    const name = lot.value.trim();
    if (!name) throw mistake(lot, "it is empty");
    if (goods.has(name)) throw mistake(lot, `"${name}" is listed twice`);
    if (!/^[1-9]\d{0,8}$/.test(units.value.trim() || "1"))
      throw mistake(units, "give a whole number");
    goods.set(name, Number(units.value.trim() || 1));
    const measure = isShown(size) && amount(size, text("measure").toLowerCase());
    if (measure) measures.set(name, measure);
    if (amount(reserve)) reserves.set(name, amount(reserve));
  }
  return {
    goods: inOrder(goods),
    ...(reserves.size && { reserves: inOrder(reserves) }),
    ...(measures.size && { measures: inOrder(measures), measure_name: text("measure") }),
  };
}

function readTerms() {
  const terms = {
    min_increment: amount(byId("min_increment")),
    increment_percent: amount(byId("increment_percent"), "%"),
  };
  if (terms.min_increment || terms.increment_percent) terms.increment_over = text("increment_over");
  if (text("closes_at")) {
    const closes = new Date(text("closes_at"));
    if (!(closes.getTime() > Date.now())) throw mistake(byId("closes_at"), "this is in the past");
    terms.closes_at = closes.toISOString();
    terms.extension = Math.round(60 * Number(text("extension"))) || undefined;
  }
  return terms;
}

async function create(event) {
  event.preventDefault();
  for (const input of event.target.elements) input.removeAttribute("aria-invalid");
  try {
    const { name } = await call("POST", "/api/auctions", {
      name: text("name"),
      ...readLots(),
      ...readTerms(),
    });
    location.assign(`/clerk?sale=${encodeURIComponent(name)}`);
  } catch (error) {
    tell(byId("trouble"), ownerTrouble(error), "bad");
  }
}

/** The terms are final, so a stray Enter moves on and does not create the sale. */
function moveOn(event) {
  if (event.key !== "Enter" || event.defaultPrevented || event.target === byId("create")) return;
  event.preventDefault();
  const fields = Array.from(byId("form").elements).filter(isShown);
  const next = fields[fields.indexOf(event.target) + 1];
  next.focus();
  next.select?.();
}

actAsOwner();
count.addEventListener("input", () => count.validity.valid && showRows(Number(count.value)));
byId("measure").addEventListener("input", showMeasure);
lots.addEventListener("paste", paste);
lots.addEventListener("keydown", moveDown);
byId("form").addEventListener("keydown", moveOn);
byId("form").addEventListener("submit", create);
showRows(Number(count.value));
showMeasure();
