// Choosing, dropping, replacing and removing the files.

import { ApiError, call } from "./api.js";
import { byId, el, fill } from "./dom.js";
import { API, attempt, changed, onChange, order } from "./sheet-order.js";

const KINDS = {
  bids: ["Bids", "The prices that were offered"],
  lots: ["List of lots", "Every lot or good, with any quantities, acres or reserves"],
  bidders: ["List of bidders", "With any tags, fixed costs or preferences"],
  discounts: ["Sheet of discounts", "What a tender's bidders take off for winning several lots"],
  rules: ["Sheet of rules", "Limits on who may win what"],
  mapping: ["Mapping", "How to read the bids, as you saved it from an earlier sheet"],
};
let mostBytes;
const largest = () => `${mostBytes / 2 ** 20} MB`;

export function chooseFile(kind) {
  const picker = byId("picker");
  picker.value = ""; // Or else the same file, once mended, could not be chosen again.
  picker.onchange = attempt(() => picker.files.length && take([[kind, picker.files[0]]]));
  picker.click();
}

/** Upload each file of the pairs [kind, file]. */
async function take(pairs) {
  const uploads = [];
  for (const [kind, file] of pairs) {
    const refusal = (error) => new ApiError(400, { error: `the file "${file.name}" ${error}` });
    if (file.size > mostBytes) throw refusal(`is larger than the limit of ${largest()}`);
    const data = await file.arrayBuffer().catch(() => Promise.reject(refusal("cannot be opened")));
    uploads.push([
      kind,
      await call("POST", `${API}/files?name=${encodeURIComponent(file.name)}`, new Blob([data])),
    ]);
  }
  for (const [kind, upload] of uploads) {
    // What settled one sheet's doubts could misread another.
    if (kind === "bids") order.edits = [];
    if (kind === "bids" && order.files.bids?.name !== upload.name) order.options = {};
    order.files[kind] = upload;
  }
  changed();
  if (uploads.length) byId("verdict").focus();
}

/** The kind of a dropped file, or "" if the user skips it. */
function askKind(file, kinds) {
  const dialog = byId("which");
  fill(byId("which-title"), `What does ${file.name} hold?`);
  const buttons = kinds.map((kind) => {
    const [label, purpose] = KINDS[kind];
    const hint = kind in order.files ? `In place of ${order.files[kind].name}` : purpose;
    return el(
      "button",
      { class: "option", onclick: () => dialog.close(kind) },
      label,
      " ",
      el("span", { class: "hint" }, hint),
    );
  });
  fill(
    byId("which-kinds"),
    buttons,
    el("p", {}, el("button", { onclick: () => dialog.close("") }, "Skip this file")),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }),
  );
}

async function drop(files) {
  const taken = new Map();
  for (const file of files) {
    const free = Object.keys(KINDS).filter((kind) => !taken.has(kind));
    const namesakes = free.filter((kind) => order.files[kind]?.name === file.name);
    const isFirst = files.length === 1 && !order.files.bids;
    const kind = isFirst
      ? "bids"
      : namesakes.length === 1
        ? namesakes[0]
        : await askKind(file, free);
    if (kind) taken.set(kind, file);
  }
  if (taken.size && !taken.has("bids") && !order.files.bids)
    throw new ApiError(400, { error: "one of the files must hold the bids" });
  await take([...taken]);
}

function remove(kind) {
  delete order.files[kind];
  changed();
  byId("verdict").focus();
}

function show() {
  const kinds = Object.keys(KINDS);
  fill(
    byId("files"),
    kinds
      .filter((kind) => kind in order.files)
      .map((kind) => {
        const { name } = order.files[kind];
        const button = (action, onclick) =>
          el("button", { class: "small", "aria-label": `${action} ${name}`, onclick }, action);
        return el(
          "li",
          {},
          el("b", {}, name),
          el("span", { class: "hint" }, KINDS[kind][0]),
          el(
            "span",
            { class: "row push" },
            kind !== "bids" && button("Remove", () => remove(kind)),
            button("Replace", () => chooseFile(kind)),
          ),
        );
      }),
  );
  const others = kinds.filter((kind) => !(kind in order.files));
  fill(
    byId("more-files"),
    others.length > 0 && el("span", { class: "hint" }, "Add, if you have one:"),
    others.map((kind) =>
      el(
        "button",
        { class: "small", title: KINDS[kind][1], onclick: () => chooseFile(kind) },
        KINDS[kind][0],
      ),
    ),
  );
}

export function setUpFiles(offered) {
  mostBytes = offered.upload_bytes;
  fill(byId("largest"), largest());
  byId("choose").onclick = () => chooseFile("bids");
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const showTarget = (shown) => document.body.classList.toggle("dragging", shown);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    showTarget(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || showTarget(false));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    showTarget(false);
    if (!document.querySelector("dialog[open]")) attempt(drop)([...event.dataTransfer.files]);
  });
  onChange("input", show);
}
