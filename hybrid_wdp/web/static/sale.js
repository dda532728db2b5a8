// What the clerk's, the board's and the bidder's pages share.
import { call, follow } from "./api.js";
import { byId, el, money, sentence, tell } from "./dom.js";

export const saleName = new URLSearchParams(location.search).get("sale") ?? "";
export const salePath = `/api/auctions/${encodeURIComponent(saleName)}`;
const SLOW_MS = 1500;
const RETRY_MS = 1000;
const TONES = { winning: "good", pending: "warn", losing: "", void: "bad" };

/** Draw each state of the sale, and keep #connection and #clock up to date. */
export function watchSale(draw, invalidLink) {
  let [closing, trouble, server] = [null, null, null];
  const explain = () => {
    document.body.classList.toggle("stale", trouble !== null);
    const preparing = server?.preparing ? [PREPARING, "warn"] : [];
    tell(byId("connection"), ...(trouble ? [trouble, "bad"] : preparing));
  };
  async function askServer() {
    server = await call("GET", "/api/server").catch(() => null);
    explain();
    if (server?.preparing) setTimeout(askServer, RETRY_MS);
  }
  function onState(state) {
    if (trouble) askServer();
    trouble = null;
    explain();
    const { open, ended, closes_at: closes } = state;
    // The server's clock decides, and this device's may be wrong.
    const at = closes && performance.now() + Date.parse(closes) - Date.parse(state.now);
    closing = { open, ended, at };
    showClock(closing);
    byId("sale-name").textContent = state.name;
    byId("sale").hidden = false;
    byId("sale").classList.toggle("repricing", !(state.board ?? state).quotes_current);
    draw(state);
  }
  function onTrouble(error) {
    const refused = [401, 403].includes(error.status);
    trouble = refused ? invalidLink : error.status ? sentence(error.message) : DISCONNECTED;
    if (refused) byId("sale").hidden = true;
    explain();
  }
  document.title = `${saleName}: ${document.title}`;
  follow(`${salePath}/events`, onState, onTrouble);
  askServer();
  setInterval(() => closing && showClock(closing), 250);
}

const DISCONNECTED = "The connection is lost, so this may be out of date. Trying again…";
const PREPARING =
  "The server is getting its search ready, which takes a few minutes at a computer's first start. " +
  "Until then, bids are taken but may be slow to answer.";

function showClock({ open, ended, at }) {
  const left = at ? Math.max(0, Math.ceil((at - performance.now()) / 1000)) : Infinity;
  if (ended) tell(byId("clock"), "The sale has ended");
  else if (!open || left === 0) tell(byId("clock"), "Bidding has closed", "bad");
  else if (!at) tell(byId("clock"), "Open for bids", "good");
  else tell(byId("clock"), `Closes in ${duration(left)}`, left > 60 ? "good" : "warn");
}

function duration(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return hours
    ? `${hours} h ${minutes} min`
    : `${minutes}:${String(seconds % 60).padStart(2, "0")}`;
}

/** A typed amount as the server takes it, or null. A comma may only mark thousands. */
export function amountIn(text) {
  const digits = text.trim().replace(/^[$£€]\s*/, "");
  const isAmount = /^(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?$/.test(digits);
  return isAmount ? digits.replaceAll(",", "") : null;
}

export const notAnAmount = (text) =>
  `"${text.trim()}" is not an amount; write it as in 8200 or 8,200.50`;

/** Send a bid until it is answered. Its key makes it count once, however often it arrives. */
export async function placeBid(bid, onDelay) {
  const random = crypto.getRandomValues(new Uint32Array(4));
  const key = Array.from(random, (part) => part.toString(36)).join("-");
  return insist("bids", { ...bid, key }, onDelay);
}

/** Ask until the server gives a definite answer. `onDelay` gets the reason for each wait. */
export async function insist(route, body, onDelay) {
  const stay = (event) => event.preventDefault();
  const slow = setTimeout(onDelay, SLOW_MS, "The server is still working on it…");
  addEventListener("beforeunload", stay);
  try {
    for (;;) {
      try {
        return await call("POST", `${salePath}/${route}`, body);
      } catch (error) {
        if (![0, 408, 429, 503].includes(error.status)) throw error;
        clearTimeout(slow);
        onDelay(`No answer yet: ${error.message}. Trying again…`);
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
      }
    }
  } finally {
    clearTimeout(slow);
    removeEventListener("beforeunload", stay);
  }
}

/**
 * Keep a quote in step with a form. `question()` gives the body, or null when there is nothing
 * to ask, and `show` gets the quote or the error. Returns the function to call after a change.
 */
export function quoter(question, show) {
  let [busy, again] = [false, false];
  return async function refresh() {
    again = busy;
    if (busy) return;
    const body = question();
    if (!body) return show(null, null);
    busy = true;
    const answer = await call("POST", `${salePath}/quote`, body).then(
      (quote) => [quote, null],
      (error) => [null, error],
    );
    if (JSON.stringify(question()) === JSON.stringify(body)) show(...answer);
    setTimeout(() => {
      busy = false;
      if (again) refresh();
    }, 200);
  };
}

/** What a quote asks for "to_win" or "to_stay": the accepted minimum, if that is enough. */
export function asked(quote, goal) {
  const field = Number(quote.minimum) > Number(quote[goal]) ? "minimum" : goal;
  const word = field === "minimum" ? "at least" : "over";
  return { word, amount: quote[field], rate: quote[`${field}_per_measure`] };
}

export function askedText(quote, goal, unit) {
  const { word, amount, rate } = asked(quote, goal);
  return Number(amount) ? `${word} ${withRate(amount, rate, unit)}` : "any price";
}

/** The same as elements: the word, the amount and the rate. */
export function askedPrice(quote, goal, unit) {
  const { word, amount, rate } = asked(quote, goal);
  if (!Number(amount)) return el("b", {}, "any price");
  const perMeasure = el("small", { class: "faint" }, perUnit(rate, unit));
  return [el("span", {}, word), " ", el("b", {}, money(amount)), " ", perMeasure];
}

export const perUnit = (rate, unit) => (rate == null ? "" : `${money(rate)} per ${unit}`);

export function withRate(amount, rate, unit) {
  return money(amount) + (rate == null ? "" : ` (${perUnit(rate, unit)})`);
}

/** A bare number could be a paddle or a price, so it is called a lot. */
export const lotName = (name) => (/^\d/.test(name) ? `Lot ${name}` : name);

/** "Tract 1, Tract 2, Tract 3, Tract 5" is "Tract 1-3, 5". Other lists stay as they are. */
export function shortList({ lots, goods }) {
  const names = lots.split(", ");
  const word = names[0].replace(/\d+$/, "");
  const numbers = names.map((name) => parseInt(name.slice(word.length), 10));
  const isNumbered = (name, at) => Object.hasOwn(goods, name) && name === word + numbers[at];
  if (!/^(\D+ )?$/.test(word) || !names.every(isNumbered)) return lots;
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1).push(number);
    else runs.push([number]);
  }
  return (
    word + runs.flatMap((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run)).join(", ")
  );
}

export function lotsOf(bid) {
  const [list, count] = [shortList(bid), Object.keys(bid.goods).length];
  return /^\d/.test(list) ? `${count > 1 ? "lots" : "lot"} ${list}` : list;
}

export function sizeOf({ units, measure }, unit) {
  const plural = /^(acre|hectare|tonne|ton)$/.test(unit) && measure !== 1 ? "s" : "";
  const parts = [units > 1 && `${units} units`, measure != null && `${measure} ${unit}${plural}`];
  return parts.filter(Boolean).join(" of ");
}

/** A bidder as the board shows it. */
export function who({ paddle, bidder }) {
  return (
    [paddle != null && `#${paddle}`, bidder !== String(paddle) && bidder]
      .filter(Boolean)
      .join(" ") || "Floor"
  );
}

export const stateBadge = (state) => el("span", { class: `badge ${TONES[state]}` }, state);
export const toneOf = (state) => TONES[state];
export const timeOf = (instant) => new Date(instant).toLocaleTimeString();
