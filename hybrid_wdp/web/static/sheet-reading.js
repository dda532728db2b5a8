// Having the files read after each change, and showing how they were.

import { call, save } from "./api.js";
import { byId, el, fill, sentence, tell } from "./dom.js";
import { FIRST_PROBLEMS, gridView, isAt, problemView } from "./sheet-grid.js";
import { showColumns, showWorkbook } from "./sheet-options.js";
import { API, changed, counted, input, onChange, order } from "./sheet-order.js";
import { listingView } from "./sheet-tables.js";

/** Changes that come sooner after another, as in typing, are read together. */
const PAUSE_MS = 150;
const RULE_FORM = "Your rules";
const SIDES = { sell: "A sale: the highest prices win.", buy: "A tender: the lowest prices win." };

/** The server's latest answer, or null. Its `ruleProblems` are those of the form. */
export let reading = null;
let current = new AbortController();
let pending = Promise.resolve();
let sheetsShown = "";

/** The reading of the order as it is now, once that is known. */
export async function settledReading() {
  let awaited;
  while (awaited !== pending) {
    awaited = pending;
    await awaited;
  }
  return reading;
}

async function read() {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  // Editing a rule changes nothing of what is shown here, and the page must not jump under it.
  const sheets = JSON.stringify([order.files, order.options, order.edits]);
  const isNew = sheets !== sheetsShown;
  if (isNew) tell(byId("verdict"), order.files.bids ? `Reading ${order.files.bids.name}…` : "");
  if (!order.files.bids) return show(null, "");
  byId("reading").ariaBusy = true;
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  const answer = await call("POST", `${API}/readings`, input(), signal).catch((error) => error);
  if (signal.aborted) return;
  byId("reading").ariaBusy = false;
  if (answer instanceof Error) return fail(answer);
  const ofRules = (problem) => problem.cell?.file === RULE_FORM || problem.place === RULE_FORM;
  answer.ruleProblems = answer.problems.filter(ofRules);
  answer.problems = answer.problems.filter((problem) => !ofRules(problem));
  show(answer, sheets);
}

function fail(error) {
  show(null, "");
  tell(byId("verdict"), sentence(error.message), "bad");
  fill(byId("problems"), el("p", {}, el("button", { onclick: () => changed() }, "Try again")));
}

function show(answer, sheets) {
  const same =
    reading &&
    answer &&
    sheets === sheetsShown &&
    JSON.stringify(answer.problems) === JSON.stringify(reading.problems);
  [reading, sheetsShown] = [answer, sheets];
  if (answer) tell(byId("verdict"), ...verdict(answer));
  if (!same) showSheets(answer ?? { problems: [], sheets: [], workbook: [], columns: [] });
  byId("mapping").hidden = !answer?.mapping;
  changed("reading");
}

function verdict({ auction, problems, error_count: count, doubt_count: doubts }) {
  if (!auction) {
    const settle =
      problems.some(({ remedies }) => remedies.length) &&
      "A button under a message settles its doubt.";
    const mend =
      problems.some(({ remedies }) => !remedies.length) &&
      "Mend any mistake in your file, save it, and drop it here again.";
    const ways = [settle, mend].filter(Boolean).join(" ");
    return [
      `${counted(count, "thing")} ${count === 1 ? "needs" : "need"} your attention. ${ways}`,
      "bad",
    ];
  }
  const the = (number, thing) => `the ${number === 1 ? thing : counted(number, thing)}`;
  const next = doubts
    ? `Settle ${the(doubts, "doubt")}`
    : problems.length > 0 && `Look at ${the(problems.length, "warning")}`;
  const contents = `${SIDES[auction.side]} ${sentence(auction.contents)}`;
  return next ? [`${contents} ${next} before you go on.`, "warn"] : [contents, "good"];
}

function showSheets({ problems, sheets, workbook, columns, auction }) {
  const view = (problem) => problemView(problem, columns);
  const unplaced = problems.filter((problem) => !sheets.some((sheet) => isAt(problem, sheet)));
  // A file with hundreds of problems must not push its sheet out of sight.
  const first = unplaced.filter(({ cell }) => !cell).slice(0, FIRST_PROBLEMS);
  const rest = unplaced.filter((problem) => !first.includes(problem));
  fill(byId("problems"), first.map(view));
  fill(
    byId("grids"),
    sheets.map((sheet, position) =>
      gridView(
        sheet,
        problems.filter((problem) => isAt(problem, sheet)),
        view,
        position === 0,
      ),
    ),
    rest.length > 0 &&
      el(
        "details",
        {},
        el("summary", {}, counted(rest.length, "further problem")),
        el("div", { class: "stack" }, rest.map(view)),
      ),
  );
  const listings = auction?.listings.filter(({ title }) => title !== "Rules");
  fill(
    byId("understood"),
    listings?.length > 0 &&
      el(
        "details",
        {},
        el("summary", {}, "See each lot, bidder and bid as it was understood"),
        el(
          "div",
          {},
          listings.map((listing) => listingView(listing)),
        ),
      ),
  );
  tell(byId("sums"), auction?.sums?.text ?? "", auction?.sums?.differences ? "warn" : "good");
  showColumns(columns);
  showWorkbook(workbook);
}

export function setUpReading() {
  onChange("input", () => (pending = read()));
  byId("save-mapping").onclick = async () => {
    const mapping = (await settledReading())?.mapping;
    if (mapping)
      save(new Blob([mapping]), `${order.files.bids.name.replace(/\.\w+$/, "")}-mapping.toml`);
  };
}
