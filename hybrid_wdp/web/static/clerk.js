// The clerk's page: the bids so far, voiding one, and the end of the sale.
import { actAsOwner, call, download } from "./api.js";
import { drawEntry } from "./clerk-entry.js";
import { drawLinks } from "./clerk-links.js";
import { confirmed, drawList } from "./dialogs.js";
import { byId, el, matching, money, NOT_THE_OWNER, ownerTrouble, tell } from "./dom.js";
import * as sale from "./sale.js";

let [state, fetching] = [null, false];
const unit = () => state.board.measure_name;

/** Do something that may be slow or fail, and say so. */
async function attempt(doing, act) {
  const slow = setTimeout(tell, 500, byId("trouble"), doing, "warn");
  const failure = await act().then(() => "", ownerTrouble);
  clearTimeout(slow);
  tell(byId("trouble"), failure, "bad");
  if (failure) byId("trouble").scrollIntoView({ block: "nearest" });
}

async function voidBid(bid) {
  const reason = el("input", { required: true, pattern: ".*\\S.*", autofocus: true });
  const what = el(
    "p",
    {},
    `${sale.who(bid)} offered ${money(bid.price)} for ${sale.lotsOf(bid)}. This cannot be undone.`,
  );
  const content = [what, el("label", {}, "Reason, for the record", reason)];
  if (!(await confirmed(`Void bid ${bid.number}?`, content, "Void the bid"))) return;
  byId("who").focus();
  await attempt("Voiding the bid…", async () => {
    await call("POST", `${sale.salePath}/void`, { id: bid.id, reason: reason.value.trim() });
    tell(byId("answer"), `Bid ${bid.number} is void.`);
  });
}

async function end() {
  const effect = `The winning bids total ${money(state.revenue)}. No bid can be taken or voided afterwards.`;
  if (!(await confirmed("End the sale?", el("p", {}, effect), "End the sale"))) return;
  await attempt("Proving the result…", () => call("POST", `${sale.salePath}/end`, {}));
}

function save({ file, format }) {
  const rule = byId("payments").value;
  const payments = file === "report" && rule !== "bid" ? `&payments=${rule}&payment_step=0.01` : "";
  const path = `${sale.salePath}/${file}?format=${format}${payments}`;
  return attempt("Writing the file…", () => download(path, `${sale.saleName} ${file}.${format}`));
}

function bidRow({ bid, ended }) {
  const hint = (text) => text && el("span", { class: "hint" }, text);
  const button = {
    class: "small",
    id: `void-${bid.number}`,
    "aria-label": `Void bid ${bid.number}`,
    onclick: () => voidBid(bid),
  };
  return el(
    "tr",
    { class: bid.state },
    el("td", { class: "number faint" }, bid.number),
    el("td", {}, sale.who(bid), hint(sale.timeOf(bid.received))),
    el("td", {}, sale.shortList(bid)),
    el(
      "td",
      { class: "number" },
      el("b", { class: "amount" }, money(bid.price)),
      hint(sale.perUnit(bid.price_per_measure, unit())),
    ),
    el("td", {}, sale.stateBadge(bid.state), hint(bid.void_reason)),
    el("td", { class: "action" }, !ended && bid.state !== "void" && el("button", button, "Void")),
  );
}

/** The stream holds only the latest bids. The others are fetched while they are wanted. */
async function drawBids() {
  const show = (bids) =>
    drawList(
      byId("bids"),
      bids.map((bid) => ({ bid, ended: state.ended })),
      bidRow,
    );
  const wanted = () => byId("shown").value;
  if (wanted() === "latest") return show(state.bids);
  if (fetching) return;
  fetching = true;
  const [asOf, shownFor] = [state, wanted()];
  const { bids } = await call("GET", `${sale.salePath}/bids`).catch(() => ({}));
  if (bids && wanted() !== "latest")
    show(bids.filter((bid) => [bid.state, "all"].includes(wanted())));
  setTimeout(() => {
    fetching = false;
    if (asOf !== state || shownFor !== wanted()) drawBids();
  }, 1000);
}

function lotRow({ name, leaders, quote }) {
  const price = el(
    "td",
    { class: "number ask" },
    quote && !state.ended && sale.askedPrice(quote, "to_win", unit()),
  );
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, name),
    el("td", {}, leaders.map(sale.who).join(", ")),
    price,
  );
}

function draw(next) {
  const hasJustEnded = next.ended && !state?.ended;
  state = next;
  const { lots, whole } = state.board;
  byId("total").textContent =
    money(state.revenue) + (state.board.proved ? "" : " (not proved the best)");
  byId("results").hidden = !state.ended;
  byId("end").hidden = byId("to-get-in").hidden = state.ended;
  const rows = state.ended ? lots : [...lots, { name: "All", leaders: [], quote: whole }];
  drawList(
    byId("lots"),
    rows.map((lot) => ({ ...lot, ended: state.ended })),
    lotRow,
  );
  drawEntry(state);
  drawLinks(state);
  if (hasJustEnded) {
    byId("shown").value = "winning";
    byId("results-title").focus();
  }
  drawBids();
}

actAsOwner();
byId("end").addEventListener("click", end);
byId("shown").addEventListener("change", drawBids);
for (const button of matching("[data-file]")) {
  button.addEventListener("click", () => save(button.dataset));
}
sale.watchSale(draw, NOT_THE_OWNER);
