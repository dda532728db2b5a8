// Dialogs, and lists that keep the keyboard's place when they are drawn again.
import { el, fill, inPage } from "./dom.js";

/** Show a dialog. Resolves, once it closes, to whether its form was submitted. */
export function dialog(title, ...content) {
  const form = el("form", { class: "stack" }, el("h2", {}, title), content);
  const box = el("dialog", { "aria-label": title }, form);
  document.body.append(box);
  box.showModal();
  return new Promise((resolve) => {
    const close = (agreed) => {
      box.close();
      box.remove();
      resolve(agreed);
    };
    form.addEventListener(
      "submit",
      inPage(() => close(true)),
    );
    form.addEventListener(
      "reset",
      inPage(() => close(false)),
    );
    box.addEventListener("close", () => close(false));
  });
}

/** Ask before doing something. Someone who types on without looking up never agrees. */
export function confirmed(title, content, agree, decline = "Go back") {
  const back = el("button", { type: "reset" }, decline);
  const buttons = el("div", { class: "row" }, back, el("button", { class: "danger" }, agree));
  buttons.addEventListener("keydown", ({ key }) => /^\S$/u.test(key) && back.focus());
  return dialog(title, content, buttons);
}

/** Whether to send a price that the server finds far above its quote. */
export function meansIt(offer, needed, price) {
  const text = [el("p", {}, offer), el("p", {}, `To win now takes ${needed}.`)];
  return confirmed("Is this price right?", text, `Send ${price}`);
}

const drawnFrom = new WeakMap();

/** Draw one child for each item. A child whose item is unchanged stays, with its focus. */
export function drawList(list, items, drawItem) {
  const old = new Map(Array.from(list.children, (child) => [drawnFrom.get(child), child]));
  const focused = list.contains(document.activeElement) && document.activeElement.id;
  const children = items.map((item) => {
    const source = JSON.stringify(item);
    const child = old.get(source) ?? drawItem(item);
    old.delete(source);
    drawnFrom.set(child, source);
    return child;
  });
  if (!children.length) return fill(list);
  for (const child of old.values()) child.remove();
  for (const [at, child] of children.entries()) {
    if (list.children[at] !== child) list.insertBefore(child, list.children[at] ?? null);
  }
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
