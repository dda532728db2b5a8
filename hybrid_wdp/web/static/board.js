// The board, for a projector.
import { actAsGuest } from "./api.js";
import { drawList } from "./dialogs.js";
import { byId, el, fill, money } from "./dom.js";
import {
  askedPrice,
  lotName,
  lotsOf,
  shortList,
  sizeOf,
  stateBadge,
  watchSale,
  who,
} from "./sale.js";

/** Stepping round the colour wheel by this angle keeps successive hues far apart. */
const GOLDEN_ANGLE = 137.5;
const MOST_LEADERS = 3;
const LONGEST_LIST = 16;
const [SMALLEST_PIXELS, LARGEST_PIXELS] = [10, 56];
const lots = byId("lots");
/** The number of the winning bid that holds each colour. A bid keeps its colour while it wins. */
let colours = [];

function giveColours(winners) {
  const numbers = winners.map((bid) => bid.number);
  colours = colours.map((number) => (numbers.includes(number) ? number : null));
  for (const number of numbers.filter((number) => !colours.includes(number))) {
    colours[colours.includes(null) ? colours.indexOf(null) : colours.length] = number;
  }
}

function leader(bid, lot) {
  const count = Object.keys(bid.goods).length;
  const list = shortList(bid);
  const what = count > 1 && list.length > LONGEST_LIST ? `${count} lots` : list;
  const bundle = (count > 1 || lot.units > 1) && [" ", el("bdi", {}, `for ${what}`)];
  const terms = [money(bid.price), bundle];
  return el("p", {}, el("bdi", { class: "leader" }, who(bid)), el("small", {}, terms));
}

function tile({ lot, unit, ended }) {
  const more = lot.leaders.length - MOST_LEADERS;
  const label = el("span", {}, lot.units > 1 ? "To get one: " : "To get in: ");
  const node = el(
    "li",
    { class: lot.leaders.length ? "lot led" : "lot" },
    el("h2", {}, el("bdi", {}, lotName(lot.name)), " ", el("small", {}, sizeOf(lot, unit))),
    lot.leaders.slice(0, MOST_LEADERS).map((bid) => leader(bid, lot)),
    more > 0 && el("small", {}, `and ${more} more`),
    !lot.leaders.length && el("p", { class: "faint" }, ended ? "Not sold" : "No leader"),
    lot.quote && !ended && el("p", { class: "ask" }, label, askedPrice(lot.quote, "to_win", unit)),
  );
  node.style.setProperty("--hue", 210 + colours.indexOf(lot.leaders[0]?.number) * GOLDEN_ANGLE);
  return node;
}

function latestBid(bid) {
  const [bidder, price] = [el("b", {}, who(bid)), el("b", {}, money(bid.price))];
  const what = el("span", { class: "faint" }, lotsOf(bid));
  return el("li", { class: bid.state }, bidder, price, what, stateBadge(bid.state));
}

function overflows() {
  const tooWide = (node) => node.scrollWidth > node.clientWidth;
  return (
    lots.scrollHeight > lots.clientHeight ||
    Array.from(lots.querySelectorAll(".lot > *")).some(tooWide)
  );
}

function layOut(across, size) {
  lots.style.setProperty("--across", across);
  lots.style.setProperty("--size", `${size}px`);
}

/** Find the number of columns that allows the largest type. */
function fit() {
  if (!getComputedStyle(lots).getPropertyValue("--fitted")) return;
  const count = lots.children.length;
  const square = Math.round(Math.sqrt((count * lots.clientWidth) / lots.clientHeight));
  let best = {
    across: Math.min(square, Math.floor(lots.clientWidth / 110)),
    size: SMALLEST_PIXELS,
  };
  for (let across = Math.max(1, square - 2); across <= Math.min(count, square + 2); across++) {
    for (let [fits, fails] = [best.size, LARGEST_PIXELS]; fails - fits > 1; ) {
      const size = Math.floor((fits + fails) / 2);
      layOut(across, size);
      if (overflows()) fails = size;
      else [fits, best] = [size, { across, size }];
    }
  }
  layOut(best.across, best.size);
  return best.size;
}

let fittedSize;

function draw(board) {
  const { measure_name: unit, ended } = board;
  giveColours(board.winners);
  drawList(
    lots,
    board.lots.filter((lot) => lot.units > 0).map((lot) => ({ lot, unit, ended })),
    tile,
  );
  drawList(byId("latest"), board.latest, latestBid);
  byId("total").textContent = money(board.revenue);
  byId("sale").style.setProperty("--digits", money(board.revenue).length);
  const bids = `${board.bid_count} ${board.bid_count === 1 ? "bid" : "bids"}`;
  byId("total-note").textContent = board.proved ? bids : `${bids}; not yet proved the best`;
  byId("whole").hidden = ended;
  if (board.whole) fill(byId("whole-price"), askedPrice(board.whole, "to_win", unit));
  // Lots move only when they must, so that the room can keep its eyes on one.
  if (!fittedSize || (fittedSize > SMALLEST_PIXELS && overflows())) fittedSize = fit();
}

const stayAwake = () => document.hidden || navigator.wakeLock?.request().catch(() => {});

actAsGuest();
watchSale(draw, "This link to the board is not valid. Ask the auctioneer for a new one.");
new ResizeObserver(() => {
  if (lots.clientHeight) fittedSize = fit();
}).observe(byId("sale"));
document.addEventListener("visibilitychange", stayAwake);
stayAwake();
