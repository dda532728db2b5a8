// Entering bids from the keyboard. The fields clear at once, and the bids go out in their order.
import { meansIt } from "./dialogs.js";
import { byId, el, fill, money, sentence, tell } from "./dom.js";
import * as sale from "./sale.js";

const fields = ["who", "goods", "price"].map(byId);
const [who, goods, price] = fields;
const [basis, answer] = [byId("basis"), byId("answer")];
let [state, queue] = [null, Promise.resolve()];

const typed = () => ({
  who: who.value.trim(),
  goods: goods.value.trim(),
  price: price.value.trim(),
  basis: basis.value,
});
const inWords = (entry) => `${entry.who}, ${entry.goods}, ${entry.price}`;
const unit = () => state.board.measure_name;

/** The price as a request holds it, or null. "8200/" and "8200/acre" are per acre. */
function priceOf(entry) {
  const [digits, per, ...rest] = entry.price.split("/");
  const amount = sale.amountIn(digits);
  if (!amount || rest.length) return null;
  if (per === undefined) return { [entry.basis]: amount };
  return unit()?.toLowerCase().startsWith(per.trim().toLowerCase())
    ? { price_per_measure: amount }
    : null;
}

function requestOf(entry) {
  return entry.goods
    ? { goods: entry.goods, ...(entry.who && { who: entry.who }), ...priceOf(entry) }
    : null;
}

function bidderNamed(name) {
  const known = state.bidders.find((bidder) => bidder.name === name);
  return known ? sale.who({ paddle: known.paddle, bidder: name }) : name.replace(/^\d+$/, "#$&");
}

const inFull = (entry, quote) =>
  sale.withRate(quote.price, priceOf(entry)?.price_per_measure, unit());

function showPreview(quote, error) {
  if (!quote)
    return fill(byId("preview"), error && el("span", { class: "faint" }, sentence(error.message)));
  const isNew = quote.bidder && !state.bidders.some((bidder) => bidder.name === quote.bidder);
  const part = (label, text) => [label, el("b", {}, text), ". "];
  fill(
    byId("preview"),
    quote.bidder && part(isNew ? "New bidder " : "", bidderNamed(quote.bidder)),
    quote.price != null && part("Offers ", inFull(typed(), quote)),
    part("To win: ", sale.askedText(quote, "to_win", unit())),
    part("To stay in: ", sale.askedText(quote, "to_stay", unit())),
  );
}

const requote = sale.quoter(() => requestOf(typed()), showPreview);

function put(entry, focused) {
  for (const field of fields) field.value = entry?.[field.id] ?? "";
  if (entry) basis.value = entry.basis;
  focused.focus();
  focused.select();
  requote();
}

/**
 * A bid that was not taken waits beneath the fields. If it returned to them by itself, a clerk who
 * types on without looking up would finish it with the next bid's price.
 */
function setAside(entry, reason, focused) {
  const action = (label, act) =>
    el(
      "button",
      {
        class: "small",
        onclick: () => {
          row.remove();
          act();
        },
      },
      label,
    );
  const buttons = [
    action("Correct (↑)", () => put(entry, focused)),
    action("Discard", () => who.focus()),
  ];
  const text = el("span", {}, sentence(`not taken (${inWords(entry)}): ${reason}`));
  const row = el("p", { class: "notice bad row" }, text, buttons);
  byId("unsettled").prepend(row);
  tell(answer);
}

function recall(event) {
  if (
    event.key !== "ArrowUp" ||
    !fields.includes(event.target) ||
    fields.some((field) => field.value)
  )
    return;
  event.preventDefault();
  byId("unsettled").querySelector("button")?.click();
}

async function send(entry) {
  const onDelay = (reason) => tell(answer, `${inWords(entry)}: ${reason}`, "warn");
  let blamed = goods;
  try {
    const quote = await sale.insist("quote", requestOf(entry), onDelay);
    const [bidder, total] = [bidderNamed(quote.bidder), money(quote.price)];
    const offer = `${bidder} offers ${inFull(entry, quote)} for ${entry.goods}.`;
    blamed = price;
    if (
      quote.far_above &&
      !(await meansIt(offer, sale.askedText(quote, "to_win", unit()), total))
    ) {
      return setAside(entry, "you went back", price);
    }
    const outcome = await sale.placeBid(requestOf(entry), onDelay);
    tell(answer, `${offer} The bid is ${outcome.state}.`, sale.toneOf(outcome.state));
  } catch (error) {
    setAside(entry, error.message, /paddle|bidder/.test(error.message) ? who : blamed);
  }
}

function submit(event) {
  event.preventDefault();
  const [entry, empty] = [typed(), fields.find((field) => !field.value.trim())];
  if (empty) return empty.focus();
  put(null, who);
  if (!priceOf(entry)) return setAside(entry, sale.notAnAmount(entry.price), price);
  queue = queue.then(() => send(entry));
}

/** Escape clears the fields only from within them, so that coming back loses nothing. */
function onEscape(event) {
  if (event.key !== "Escape" || document.querySelector("dialog")) return;
  if (byId("entry").contains(event.target)) put(null, who);
  else who.focus();
}

export function drawEntry(next) {
  const isFirst = state === null;
  state = next;
  byId("bidding").hidden = state.ended;
  byId("basis-label").hidden = !unit();
  byId("per-measure").textContent = `per ${unit()}`;
  fill(byId("rate-hint"), unit() && [el("kbd", {}, "8200/"), ` is 8,200 per ${unit()}.`]);
  if (isFirst) who.focus();
  requote();
}

byId("entry").addEventListener("input", requote);
byId("entry").addEventListener("submit", submit);
byId("entry").addEventListener("keydown", recall);
document.addEventListener("keydown", onEscape);
