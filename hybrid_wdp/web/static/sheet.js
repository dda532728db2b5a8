// Clearing a sheet: the start, and the parts of the page together.

import { actAsOwner, call, download } from "./api.js";
import { byId, el, fill, matching } from "./dom.js";
import { followClearing } from "./sheet-clearing.js";
import { setUpFiles } from "./sheet-files.js";
import { setUpOptions } from "./sheet-options.js";
import { API, attempt, changed, onChange, order, startOver } from "./sheet-order.js";
import { setUpPlan } from "./sheet-plan.js";
import { setUpReading } from "./sheet-reading.js";
import { setUpRules } from "./sheet-rules.js";

const STATES = { running: "Searching", stopping: "Stopping", done: "Finished", failed: "Failed" };

async function showRecent() {
  const { clearings } = await call("GET", API);
  byId("recent").hidden = !clearings.length;
  fill(
    byId("recent-list"),
    clearings.map(({ id, name, state, started, plan }) => {
      const time = new Date(started * 1000).toLocaleString([], {
        dateStyle: "medium",
        timeStyle: "medium",
      });
      const about = [
        time,
        plan.compare_scenarios && "all scenarios",
        plan.scenario,
        plan.payments && `${plan.payments} payments`,
      ];
      const open = {
        class: "small push",
        "aria-label": `Open ${name} of ${time}`,
        onclick: attempt(() => reopen(id)),
      };
      return el(
        "li",
        {},
        el("b", {}, name),
        el("span", { class: "hint" }, about.filter(Boolean).join(" · ")),
        el("span", { class: "badge" }, STATES[state]),
        el("button", open, "Open"),
      );
    }),
  );
}

async function reopen(id) {
  const {
    files,
    names,
    options = {},
    edits = [],
    rules = [],
    plan = {},
  } = (await call("GET", `${API}/clearings/${id}`)).order;
  const given = Object.entries(files).filter(([, file]) => file);
  const named = given.map(([kind, file]) => [kind, { id: file, name: names[file] }]);
  const { compare_scenarios: _, ...rest } = plan;
  startOver({
    files: Object.fromEntries(named),
    options,
    edits,
    rules,
    plan: { payments: "bid", ties: "check", ...rest },
    clearing: id,
  });
}

function showStage() {
  const begun = "bids" in order.files;
  const wasAtStart = !byId("start").hidden;
  byId("start").hidden = begun;
  byId("work").hidden = !begun;
  if (begun && wasAtStart) byId("verdict").focus({ preventScroll: true });
  if (!begun && !wasAtStart) attempt(showRecent)();
}

async function setUp() {
  const offered = await call("GET", API);
  for (const part of [setUpFiles, setUpOptions, setUpReading, setUpRules, setUpPlan]) part(offered);
  onChange("input", showStage);
  onChange("clearing", attempt(followClearing));
  for (const button of matching("[data-example]")) {
    button.onclick = attempt(async () =>
      startOver(await call("POST", `${API}/examples/${button.dataset.example}`)),
    );
  }
  for (const button of matching("[data-template]")) {
    const kind = button.dataset.template;
    button.onclick = attempt(() => download(`${API}/templates/${kind}`, `${kind}.xlsx`));
  }
  byId("restart").onclick = () => {
    startOver();
    byId("choose").focus();
  };
  changed();
  changed("clearing");
}

actAsOwner();
attempt(setUp)();
