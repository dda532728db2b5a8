// A bidder's own page, for a phone.
import { actAsGuest } from "./api.js";
import { drawList, meansIt } from "./dialogs.js";
import { byId, el, fill, money, sentence, tell } from "./dom.js";
import * as sale from "./sale.js";

const [price, basis, answer] = [byId("price"), byId("basis"), byId("answer")];
/** The input and the line of news of each lot, by name. */
const tiles = new Map();
let [view, sending] = [null, false];

const unitsIn = (input) =>
  input.type === "checkbox" ? Number(input.checked) : Number(input.value);

function picked() {
  const entries = Array.from(tiles, ([name, { input }]) => [name, unitsIn(input)]);
  return Object.fromEntries(entries.filter(([, units]) => units > 0));
}

function pick(goods) {
  for (const [name, { input }] of tiles) {
    const units = Object.hasOwn(goods, name) ? goods[name] : 0;
    if (input.type === "checkbox") input.checked = units > 0;
    else input.value = units;
  }
  changed();
}

function offer() {
  const [goods, amount] = [picked(), sale.amountIn(price.value)];
  return Object.keys(goods).length ? { goods, ...(amount && { [basis.value]: amount }) } : null;
}

function showQuote(quote, error) {
  const line = (label, goal) =>
    el("div", {}, `${label}: `, sale.askedPrice(quote, goal, view.measure_name));
  const chosen = Object.entries(picked()).map(([name, units]) =>
    units > 1 ? `${name} x${units}` : name,
  );
  const heading = el("h2", {}, `For ${sale.lotsOf({ lots: chosen.join(", "), goods: picked() })}`);
  if (quote)
    fill(byId("quote"), heading, line("To win now", "to_win"), line("To stay in", "to_stay"));
  else
    fill(
      byId("quote"),
      error ? sentence(error.message) : "Pick one or more lots to see their price.",
    );
  byId("send").textContent = quote?.price == null ? "Bid" : `Bid ${money(quote.price)}`;
}

const requote = sale.quoter(offer, showQuote);

function changed() {
  for (const { input } of tiles.values())
    input.parentElement.classList.toggle("picked", unitsIn(input) > 0);
  byId("pricing").hidden = !offer();
  byId("send").textContent = "Bid";
  requote();
}

async function send(event) {
  event.preventDefault();
  const bid = offer();
  if (sending || !bid) return;
  if (!sale.amountIn(price.value))
    return tell(answer, sentence(sale.notAnAmount(price.value)), "bad");
  const onDelay = (reason) => tell(answer, reason, "warn");
  sending = true;
  tell(answer, "Sending…");
  try {
    const quote = await sale.insist("quote", bid, onDelay);
    const [total, needed] = [
      money(quote.price),
      sale.askedText(quote, "to_win", view.measure_name),
    ];
    if (quote.far_above && !(await meansIt(`You offer ${total} in all.`, needed, total)))
      return tell(answer);
    const { id, state } = await sale.placeBid(bid, onDelay);
    latest = { id, total, state };
    if (state === "winning") led.add(id);
    price.value = "";
    pick({});
    answer.focus({ preventScroll: true });
  } catch (error) {
    tell(answer, sentence(`not taken: ${error.message}`), "bad");
  } finally {
    sending = false;
    draw(view);
  }
}

/** The last bid from this page. Its message follows its state, or "winning" would linger. */
let latest = null;

function showLatest() {
  const state = view.states[latest.id] ?? latest.state;
  tell(answer, `Your bid of ${latest.total} is ${state}.`, sale.toneOf(state));
}

/** The ids of the bids that have led. They outlast a reload, which a phone does by itself. */
const LED = `led ${location.search} ${location.hash.slice(-8)}`;
const led = new Set(JSON.parse(sessionStorage.getItem(LED) ?? "[]"));

const saveLeads = () => sessionStorage.setItem(LED, JSON.stringify([...led]));

/** Bids that led and no longer do, unless the bidder has bid again or leads on all their lots. */
function outbid() {
  const winning = view.bids.filter((bid) => bid.state === "winning");
  for (const bid of winning) led.add(bid.id);
  saveLeads();
  const held = new Set(winning.flatMap((bid) => Object.keys(bid.goods)));
  const isNewest = (bid) =>
    view.bids.find((other) => other.lots === bid.lots && other.state !== "void") === bid;
  const isLost = (bid) => Object.keys(bid.goods).some((lot) => !held.has(lot));
  return view.bids.filter((bid) => led.has(bid.id) && isNewest(bid) && isLost(bid));
}

function outbidNotice({ id, lots, goods }) {
  function bidAgain() {
    pick(goods);
    price.focus({ preventScroll: true });
    byId("offer").scrollIntoView({ block: "nearest" });
  }
  function dismiss() {
    led.delete(id);
    saveLeads();
    draw(view);
  }
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(200);
  return el(
    "p",
    { class: "notice bad" },
    el("span", {}, `You are outbid on ${sale.lotsOf({ lots, goods })}.`),
    el("button", { class: "small", onclick: bidAgain }, "Bid again"),
    el("button", { class: "small", onclick: dismiss, "aria-label": "Dismiss" }, "×"),
  );
}

function addTile(lot) {
  const { name, units } = lot;
  const attributes =
    units > 1 ? { type: "number", min: 0, max: units, value: 0 } : { type: "checkbox" };
  const input = el("input", { ...attributes, "aria-label": units > 1 ? `Units of ${name}` : name });
  const size = el("span", { class: "hint" }, sale.sizeOf(lot, view.measure_name));
  const title = el("span", {}, el("bdi", {}, sale.lotName(name)), " ", size);
  const [leader, ask] = [el("span"), el("span", { class: "hint ask" })];
  byId("lots").append(el("label", { class: "lot" }, input, title, leader, ask));
  tiles.set(name, { input, leader, ask });
}

function drawLot(lot) {
  if (!tiles.has(lot.name)) addTile(lot);
  const { leader, ask } = tiles.get(lot.name);
  const mine = lot.leaders.some((bid) => bid.paddle === view.paddle);
  const others = [...new Set(lot.leaders.map(sale.who))].join(", ");
  leader.className = mine ? "badge good" : "hint";
  if (view.ended) leader.textContent = mine ? "You won" : others ? `Sold to ${others}` : "Not sold";
  else leader.textContent = mine ? "You lead" : others ? `Led by ${others}` : "No leader";
  const { word, amount } = lot.quote ? sale.asked(lot.quote, "to_win") : {};
  ask.textContent = view.open && !mine && Number(amount) ? `Alone: ${word} ${money(amount)}` : "";
}

function bidRow(bid) {
  const details = [
    sale.timeOf(bid.received),
    sale.perUnit(bid.price_per_measure, view.measure_name),
  ];
  const hint = el("span", { class: "hint" }, details.filter(Boolean).join(", "));
  return el(
    "li",
    {},
    el("bdi", {}, sale.lotsOf(bid)),
    el("b", {}, money(bid.price)),
    hint,
    sale.stateBadge(bid.state),
  );
}

function draw(state) {
  view = state;
  byId("me").textContent = sale.who(view);
  byId("total").textContent = money(view.revenue);
  view.lots.filter((lot) => lot.units > 0).forEach(drawLot);
  drawList(byId("bids"), view.bids, bidRow);
  const lost = outbid().slice(0, view.open ? 3 : 0);
  drawList(
    byId("outbid"),
    lost.map(({ id, lots, goods }) => ({ id, lots, goods })),
    outbidNotice,
  );
  basis.hidden = !view.measure_name;
  byId("per-measure").textContent = `per ${view.measure_name}`;
  byId("picking").disabled = !view.open;
  byId("picking").firstElementChild.hidden = !view.open;
  byId("offer").hidden = !view.open && !answer.textContent;
  byId("quote").hidden = !view.open;
  byId("pricing").hidden = !view.open || !offer();
  if (latest && !sending) showLatest();
  requote();
}

actAsGuest();
byId("form").addEventListener("input", () => {
  latest = null;
  if (!sending) tell(answer);
  changed();
});
byId("form").addEventListener("submit", (event) => {
  latest = null;
  send(event);
});
sale.watchSale(
  draw,
  "This link is not valid, or has been replaced. Ask the auctioneer for a new one.",
);
