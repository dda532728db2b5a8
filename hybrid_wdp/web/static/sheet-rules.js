// The form for rules. Each rule is a row of a sheet of rules, and the server reads it as one.

import { byId, el, fill, sentence } from "./dom.js";
import { changed, onChange, order } from "./sheet-order.js";
import { reading } from "./sheet-reading.js";

/** For each common rule, its cells, and the one that is left to fill in. */
const PRESETS = {
  "Most lots for one bidder": [{ measure: "lots", per: "bidder" }, "at_most"],
  "Number of winners": [{ measure: "winners" }, "at_most"],
  "Largest share of the money": [{ measure: "spend", per: "bidder", at_most: "50%" }, "at_most"],
  "Leave a bidder out": [{ measure: "lots", at_most: "0" }, "bidders"],
  "Another rule": [{ measure: "units" }, "measure"],
};
const MEASURES = { lots: "Lots", units: "Units", spend: "Money", winners: "Winners" };
const PER = {
  "": "All together",
  bidder: "Each bidder",
  winner: "Each winner",
  lot: "Each lot",
  "bidder and lot": "Each bidder on each lot",
  "winner and lot": "Each winner on each lot",
};
const FIELDS = {
  measure: ["Count"],
  per: ["For"],
  at_least: ["At least", "No limit"],
  at_most: ["At most", "No limit"],
  bidders: ["Of the bidders", "All"],
  lots: ["On the lots", "All"],
  name: ["Name", "None"],
  scenarios: ["Only in the scenario", "Always"],
};
let drawn = null;
let attributes = [];

function choices(key, rule) {
  const own = [...attributes, rule.measure].filter(
    (name) => name && !Object.hasOwn(MEASURES, name),
  );
  const all =
    key === "per"
      ? Object.entries(PER)
      : [...Object.entries(MEASURES), ...[...new Set(own)].map((name) => [name, name])];
  return all.map(([value, label]) =>
    el("option", { value, selected: value === (rule[key] ?? "") }, label),
  );
}

function ruleView(rule, position) {
  const said = el("output", { id: `rule-${position}` });
  const fields = Object.entries(FIELDS).map(([key, [label, placeholder]]) => {
    const list = byId(`names-${key}`)?.id;
    const common = {
      "data-key": key,
      "aria-describedby": said.id,
      oninput: (event) => {
        rule[key] = event.target.value;
        changed();
      },
    };
    const text = { value: rule[key] ?? "", placeholder, list, autocomplete: "off" };
    return el(
      "label",
      {},
      label,
      placeholder ? el("input", { ...common, ...text }) : el("select", common, choices(key, rule)),
    );
  });
  const remove = () => {
    order.rules = order.rules.filter((other) => other !== rule);
    changed();
    byId("presets").querySelector("button").focus();
  };
  return el(
    "div",
    { class: "rule stack", role: "group", "aria-label": `Rule ${position + 1}` },
    el("div", { class: "columns fields" }, fields),
    el(
      "div",
      { class: "row" },
      said,
      el(
        "button",
        { class: "small push", "aria-label": `Remove rule ${position + 1}`, onclick: remove },
        "Remove",
      ),
    ),
  );
}

function add(cells, first) {
  order.rules = [...order.rules, { ...cells }];
  changed();
  const field = byId("rules").lastChild.querySelector(`[data-key=${first}]`);
  field.focus();
  field.select?.();
}

const applying = (scenarios) =>
  scenarios.length ? `Only in ${scenarios.map((name) => `“${name}”`).join(" and ")}` : "Always";

/** Under each rule stands its sentence, as the server understood it, or else what is wrong. */
function showReading() {
  const { auction, ruleProblems = [], readable } = reading ?? {};
  const rules = auction?.rules ?? [];
  const typed = readable ? order.rules.length : 0;
  fill(
    byId("own-rules"),
    rules
      .slice(0, rules.length - typed)
      .map((rule) =>
        el(
          "li",
          {},
          rule.name && el("b", {}, `${rule.name}:`),
          sentence(rule.sentence),
          el("span", { class: "hint push" }, applying(rule.scenarios)),
        ),
      ),
  );
  const names = {
    bidders: [],
    lots: [],
    measures: [],
    ...auction?.names,
    scenarios: auction?.scenarios ?? [],
  };
  for (const kind of ["bidders", "lots", "scenarios"])
    fill(
      byId(`names-${kind}`),
      names[kind].map((value) => el("option", { value })),
    );
  const isNew = String(attributes) !== String(names.measures);
  attributes = names.measures;
  [...byId("rules").children].forEach((box, position) => {
    const own = ruleProblems.filter(({ cell }) => !cell || cell.row === position + 1);
    const errors = own.filter((problem) => problem.is_error);
    for (const field of box.querySelectorAll("[data-key]")) {
      field.ariaInvalid = errors.some(
        ({ cell }) => cell?.heading === field.dataset.key.replace("_", " "),
      );
    }
    if (isNew)
      fill(box.querySelector("[data-key=measure]"), choices("measure", order.rules[position]));
    const understood = readable ? [rules.at(position - typed).sentence] : [];
    fill(
      box.querySelector("output"),
      [...understood, ...own.map(({ text }) => text)].map(sentence).join(" "),
    ).classList.toggle("wrong", errors.length > 0);
  });
}

export function setUpRules() {
  fill(
    byId("presets"),
    el("span", { class: "hint" }, "Add a rule:"),
    Object.entries(PRESETS).map(([label, preset]) =>
      el("button", { class: "small", onclick: () => add(...preset) }, label),
    ),
  );
  // The list is replaced when a rule comes or goes. Typing leaves the fields where they are.
  onChange("input", () => {
    if (drawn === order.rules) return;
    drawn = order.rules;
    fill(byId("rules"), drawn.map(ruleView));
  });
  onChange("reading", showReading);
}
