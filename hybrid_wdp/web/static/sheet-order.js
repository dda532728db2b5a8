// What the user has chosen so far. It outlives a reload of the tab.

import { byId, ownerTrouble, tell } from "./dom.js";

const KEY = "hybrid-wdp sheet";
export const API = "/api/sheets";

const blank = () => ({
  files: {},
  options: {},
  edits: [],
  rules: [],
  plan: { payments: "bid", ties: "check" },
  clearing: null,
});

/** `files` holds the id and name of each upload by its kind, and `clearing` the latest one's id. */
export const order = Object.assign(blank(), JSON.parse(sessionStorage.getItem(KEY)));

const events = new EventTarget();

/** What can change is the "input", which must be read again, or only the "plan". */
export function changed(what = "input") {
  sessionStorage.setItem(KEY, JSON.stringify(order));
  events.dispatchEvent(new Event(what));
}

export function onChange(what, listener) {
  events.addEventListener(what, () => listener());
}

export function startOver(given = {}) {
  Object.assign(order, blank(), given);
  changed();
  changed("clearing");
}

/** Set a key, or leave it out if the value is empty. */
export function put(object, key, value) {
  if (value === "" || value == null) delete object[key];
  else object[key] = value;
}

/** What the server reads: the body of a reading, and with a plan, of a clearing. */
export function input() {
  const files = Object.fromEntries(
    Object.entries(order.files).map(([kind, file]) => [kind, file.id]),
  );
  return { files, options: order.options, edits: order.edits, rules: order.rules };
}

/** Wraps what a control does, so that a failure is shown at the top of the page. */
export const attempt =
  (action) =>
  async (...details) => {
    tell(byId("trouble"));
    try {
      await action(...details);
    } catch (error) {
      if (error.status === undefined) throw error;
      tell(byId("trouble"), ownerTrouble(error), "bad");
    }
  };

export const counted = (count, thing) =>
  `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
