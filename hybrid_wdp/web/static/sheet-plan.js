// The form for the payments and the search, and starting a clearing.

import { call } from "./api.js";
import { byId, el, fill, matching, sentence } from "./dom.js";
import { API, attempt, changed, input, onChange, order, put } from "./sheet-order.js";
import { reading, settledReading } from "./sheet-reading.js";

const form = byId("plan");
let payments;
let isStarting = false;

const scenarios = () => reading?.auction?.scenarios ?? [];
const scenario = () => (scenarios().includes(order.plan.scenario) ? order.plan.scenario : null);
const hasRules = () =>
  Boolean(
    reading?.auction?.rules.some(
      (rule) => !rule.scenarios.length || rule.scenarios.includes(scenario()),
    ),
  );

/** The body of a clearing. A choice whose control is hidden has no say. */
export function clearingBody(comparing) {
  const { plan } = order;
  const search = { ties: plan.ties, time_limit: plan.time_limit ?? null };
  const single = {
    ...(plan.payments !== "bid" && {
      payments: plan.payments,
      payment_step: plan.payment_step ?? null,
    }),
    scenario: scenario(),
    verify: Boolean(plan.verify),
    rule_costs: hasRules() && Boolean(plan.rule_costs),
    top: plan.top ?? null,
    certificate: Boolean(plan.certificate),
  };
  return { ...input(), plan: { ...search, ...(comparing ? { compare_scenarios: true } : single) } };
}

function show() {
  const side = reading?.auction?.side ?? order.options.side ?? "sell";
  for (const hint of form.querySelectorAll("[data-payment]"))
    fill(hint, sentence(payments[side][hint.dataset.payment].replace(/^\w+: /, "")));
  matching("[data-side]")[0].hidden = side !== "buy";
  const select = form.elements.scenario;
  if (
    String([...select.options].map(({ value }) => value)) !== String(["", ...scenarios()]) ||
    !select.length
  ) {
    fill(
      select,
      el("option", { value: "" }, "The baseline"),
      scenarios().map((value) => el("option", { value }, value)),
    );
  }
  const plan = { ...order.plan, scenario: scenario() };
  for (const control of form.querySelectorAll("[name]")) {
    if (control.type === "radio") control.checked = plan.payments === control.value;
    else if (control.type === "checkbox") control.checked = Boolean(plan[control.name]);
    else if (control !== document.activeElement) control.value = plan[control.name] ?? "";
  }
  byId("step-box").hidden = plan.payments === "bid";
  byId("scenario-box").hidden = byId("compare").hidden = !scenarios().length;
  byId("unsettled").hidden = !reading?.doubt_count;
  byId("costs-box").hidden = !hasRules();
}

function note({ target }) {
  const number =
    target.type === "number" && target.value !== "" ? target.valueAsNumber : target.value;
  put(order.plan, target.name, target.type === "checkbox" ? target.checked : number);
  changed("plan");
}

async function start(comparing) {
  const read = await settledReading();
  if (!read?.readable || read.doubt_count)
    return (document.querySelector("#rules [aria-invalid=true]") ?? byId("verdict")).focus();
  order.clearing = (await call("POST", `${API}/clearings`, clearingBody(comparing))).id;
  changed("clearing");
}

export function setUpPlan(offered) {
  payments = offered.payments;
  form.oninput = note;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (isStarting) return;
    isStarting = true;
    await attempt(start)(event.submitter === byId("compare"));
    isStarting = false;
  };
  for (const what of ["plan", "reading"]) onChange(what, show);
}
