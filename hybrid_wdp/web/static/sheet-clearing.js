// Following a clearing: the value and the bound as they close, stopping it, and then its result.

import { call } from "./api.js";
import { byId, fill } from "./dom.js";
import { API, attempt, changed, counted, onChange, order } from "./sheet-order.js";
import { clearingBody } from "./sheet-plan.js";
import { reading } from "./sheet-reading.js";
import { figuresView, showResult } from "./sheet-report.js";

const POLL_SECONDS = 0.25;
const RETRY_MS = 1000;
/** The chart leaves out what is further off than so many times the present gap. */
const GAPS_SHOWN = 6;

let current = new AbortController();
/** The body that the result on the page came from. */
let asked = null;

export async function followClearing() {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  const path = `${API}/clearings/${order.clearing}`;
  byId("result").hidden = true;
  showBusy(Boolean(order.clearing));
  if (!order.clearing) return;
  showProgress({
    state: "running",
    progress: { step: "Starting" },
    points: [],
    order: { plan: null },
  });
  byId("stop").onclick = attempt(() => call("POST", `${path}/stop`));
  byId("discard").onclick = attempt(async () => {
    forget();
    byId("solve").focus();
    await call("DELETE", path);
  });
  byId("progress").scrollIntoView({ block: "nearest" });
  byId("progress-title").focus({ preventScroll: true });
  try {
    const status = await ending(path, signal);
    const view = await call("GET", `${path}/view`, undefined, signal).catch((error) => ({
      error: error.message,
    }));
    if (signal.aborted) return;
    asked = status.order;
    const wasWatched = byId("progress").contains(document.activeElement);
    showBusy(false);
    showResult(path, status, view);
    showIfStale();
    if (wasWatched) byId("result-title").focus({ preventScroll: true });
    if (wasWatched) byId("result-title").scrollIntoView();
  } catch (error) {
    if (signal.aborted) return;
    forget();
    throw error;
  }
}

function forget() {
  order.clearing = null;
  changed("clearing");
}

/** The last status. A lost connection does not end the search, so it is waited out. */
async function ending(path, signal) {
  for (;;) {
    try {
      const status = await call("GET", `${path}?wait=${POLL_SECONDS}`, undefined, signal);
      if (!["running", "stopping"].includes(status.state)) return status;
      showProgress(status);
    } catch (error) {
      if (error.status !== 0 || signal.aborted) throw error;
      announce("The server cannot be reached. Trying again…");
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

function showBusy(busy) {
  byId("progress").hidden = !busy;
  byId("solve").disabled = byId("compare").disabled = busy;
}

function announce(text) {
  if (byId("progress-title").textContent !== text) fill(byId("progress-title"), text);
}

function showProgress({ state, progress, points, order: { plan } }) {
  const { step, done, total, bound, side, measure } = progress;
  announce(state === "stopping" ? "Stopping…" : `${step}…`);
  byId("stop").hidden = Boolean(plan?.compare_scenarios);
  byId("compiling").hidden = !progress.compiling;
  byId("closing").hidden = !points.length;
  byId("meter").hidden = points.length > 0;
  if (total) byId("meter").value = done / total;
  else byId("meter").removeAttribute("value");
  const gap = Number(progress.gap) * 100;
  const figures =
    bound === undefined
      ? []
      : [
          [`Best ${measure} so far`, progress.value_text ?? "None yet"],
          ...(progress.short ? [["Short by", counted(progress.short, "unit")]] : []),
          [side === "buy" ? "Lower bound" : "Upper bound", progress.bound_text],
          ["Gap", gap > 0 && gap < 0.001 ? "Under 0.001%" : `${gap.toFixed(gap < 1 ? 3 : 1)}%`],
          ["Time", `${Number(progress.seconds).toFixed(0)} s`],
        ];
  if (done !== undefined) figures.push(["Done", total ? `${done} of ${total}` : String(done)]);
  fill(byId("standing"), figuresView(figures));
  if (points.length) drawClosing([...points, [progress.seconds, progress.value, bound]]);
}

function drawClosing(points) {
  const [now, value, bound] = points.at(-1);
  const ends = [value ?? bound, bound].map(Number);
  const reach = GAPS_SHOWN * Math.abs(ends[0] - ends[1]) || Infinity;
  const all = points
    .flatMap((point) => point.slice(1))
    .filter((amount) => amount !== null)
    .map(Number);
  const low = Math.max(Math.min(...all), Math.min(...ends) - reach);
  const high = Math.min(Math.max(...all), Math.max(...ends) + reach);
  const x = (seconds) => (100 * seconds) / (Number(now) || 1);
  const y = (amount) =>
    Math.max(-5, Math.min(105, high > low ? 90 - (80 * (amount - low)) / (high - low) : 50));
  const steps = (column) =>
    points
      .filter((point) => point[column] !== null)
      .flatMap((point, at, own) =>
        [own[Math.max(at - 1, 0)], point].map((level) => `${x(point[0])},${y(level[column])}`),
      );
  const lines = {
    "value-line": steps(1),
    "bound-line": steps(2),
    "gap-area": value === null ? [] : [...steps(1), ...steps(2).reverse()],
  };
  for (const [id, corners] of Object.entries(lines))
    byId(id).setAttribute("points", corners.join(" "));
}

function showIfStale() {
  const spelled = ({ files, options = {}, edits = [], rules = [], plan }) =>
    JSON.stringify([files, options, edits, rules, plan]);
  const now = asked && spelled(clearingBody(asked.plan?.compare_scenarios));
  // Until the files are read, it is not known which of the plan's choices have a say.
  byId("stale").hidden =
    !asked || now === spelled(asked) || (!reading && byId("reading").ariaBusy === "true");
}

for (const what of ["input", "plan", "reading"]) onChange(what, showIfStale);
