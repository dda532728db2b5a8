// Building pages. Text goes in only as text nodes, so a user's text is never markup.

// The page, and not the type checker, knows what kind of element these find.
/** @type {(id: string) => any} */
export const byId = (id) => document.getElementById(id);
/** @type {(selector: string) => any[]} */
export const matching = (selector) => [...document.querySelectorAll(selector)];
/** @type {() => any} */
export const inFocus = () => document.activeElement;

/** A handler of a form's event that acts in the page, where the browser would load another. */
export const inPage = (act) => (event) => {
  event.preventDefault();
  act();
};

/** `el("td", {class: "number", onclick: act}, "text", child)`. False and null are left out. */
export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, ...children);
}

export function fill(node, ...children) {
  node.replaceChildren(
    ...children.flat(Infinity).filter((child) => child !== false && child != null),
  );
  return node;
}

/** Show a message in a `.notice`, as "good", "warn" or "bad". With no text, hide it. */
export function tell(notice, text = "", tone = "") {
  for (const name of ["good", "warn", "bad"]) notice.classList.toggle(name, name === tone);
  if (notice.textContent !== text) notice.textContent = text;
}

/** The server's messages start in lower case and have no full stop. */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");
}

/** 1234.5 as 1,234.50, with every digit that it has. */
export function money(amount) {
  const plain = typeof amount === "number" && String(amount).includes("e");
  const digits = plain ? amount.toFixed(20).replace(/0+$/, "") : String(amount);
  const [whole, fraction] = digits.split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction.padEnd(2, "0")}` : "");
}

export const NOT_THE_OWNER = "Open the link that hybrid-wdp serve printed in its terminal.";

/** What to tell the owner about a request that failed. */
export const ownerTrouble = (error) =>
  error.status === 401 ? NOT_THE_OWNER : sentence(error.message);
