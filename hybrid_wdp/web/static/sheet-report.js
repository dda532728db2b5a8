// The result: its report, the downloads, and why a bid lost.

import { call, download } from "./api.js";
import { byId, el, fill, inPage, sentence } from "./dom.js";
import { attempt, counted } from "./sheet-order.js";
import { listingView, part } from "./sheet-tables.js";

const DOWNLOADS = { html: "Report (HTML)", xlsx: "Workbook", json: "JSON", csv: "CSV" };
const EVIDENCE = { "proof.vipr.gz": "Certificate", "auction.json": "The auction that it is about" };
/** Stepping round the colour wheel by this angle keeps successive hues far apart. */
const GOLDEN_ANGLE = 137.5;
const FIRST_GOODS = 25;

const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const figuresView = (figures) =>
  figures.map(([label, text, tone]) =>
    el("div", { class: tone }, el("dt", {}, label), el("dd", {}, text)),
  );

function styled(node, properties) {
  for (const [name, value] of Object.entries(properties))
    node.style.setProperty(`--${name}`, value);
  return node;
}

function notesView(notes, tone) {
  const line = (note) =>
    note.startsWith("- ")
      ? el("p", { class: "indented" }, `• ${capital(note.slice(2))}`)
      : el("p", {}, note.endsWith(":") ? capital(note) : sentence(note));
  return notes.length > 0 && el("div", { class: `notice stack ${tone}` }, notes.map(line));
}

export function showResult(
  path,
  { name },
  { error, notes, report, lacks_payments, can_explain, evidence },
) {
  byId("result").hidden = false;
  fill(byId("result-title"), report?.title ?? "No result");
  if (!report)
    return fill(
      byId("report"),
      notesView(error ? [error] : notes, "bad"),
      evidenceView(path, evidence),
    );
  const stem = `${name.replace(/\.\w+$/, "")}-${report.title === "Scenarios" ? "scenarios" : "result"}`;
  const ask = can_explain ? (bid) => explain(path, bid) : null;
  fill(
    byId("report"),
    el("p", { class: "faint" }, report.source),
    notesView(notes, "warn"),
    el(
      "dl",
      { class: "figures" },
      figuresView([
        ...report.figures,
        ["Status", capital(report.status), report.proved ? "good" : "warn"],
      ]),
    ),
    report.summary ? el("p", {}, report.summary) : null,
    downloadsView(path, stem, lacks_payments),
    evidenceView(path, evidence),
    report.sections.map((section) => SECTIONS[section.kind](section, ask)),
  );
}

function evidenceView(path, names) {
  if (!names?.length) return null;
  const buttons = names.map((name) =>
    el(
      "button",
      { onclick: attempt(() => download(`${path}/evidence/${name}`, name)) },
      EVIDENCE[name],
    ),
  );
  return el(
    "div",
    { class: "row", role: "group", "aria-label": "Download the proof" },
    el("b", {}, "For an auditor:"),
    buttons,
  );
}

function downloadsView(path, stem, lacksPayments) {
  const buttons = Object.entries(DOWNLOADS).map(([kind, label]) => {
    const save = attempt(async ({ target }) => {
      if (target.ariaBusy === "true") return;
      fill(target, "Writing…").ariaBusy = true;
      await download(
        `${path}/result.${kind}?bids_as_payments=${lacksPayments}`,
        `${stem}.${kind}`,
      ).finally(() => (fill(target, label).ariaBusy = false));
    });
    return el("button", { class: kind === "html" && "primary", onclick: save }, label);
  });
  const row = el(
    "div",
    { class: "row", role: "group", "aria-label": "Download", hidden: lacksPayments },
    el("b", {}, "Download:"),
    buttons,
  );
  const accept = ({ target }) => {
    row.hidden = false;
    target.remove();
    buttons[0].focus();
  };
  const caution =
    "The payments that you asked for were not worked out. The amounts here are the bids.";
  return [
    lacksPayments &&
      el(
        "div",
        { class: "notice warn row" },
        el("p", {}, caution),
        el("button", { class: "small", onclick: accept }, "Download it with the bids as payments"),
      ),
    row,
  ];
}

function losersView(listing, ask) {
  if (!listing.losers?.length) return listingView(listing);
  if (!ask)
    return listingView({
      ...listing,
      note: "The price at which a bid would have won can be found only once the result is proved.",
    });
  const view = listingView(listing, (at) => {
    const bid = listing.losers[at];
    return el(
      "button",
      { class: "small", "aria-label": `Why did bid ${bid} lose?`, onclick: () => ask(bid) },
      "Why?",
    );
  });
  if (listing.count > listing.rows.length) {
    const field = el("input", {
      required: true,
      "aria-label": "Any bid",
      placeholder: "Any bid, by its name",
    });
    view.append(
      el(
        "form",
        { class: "row", onsubmit: inPage(() => ask(field.value)) },
        field,
        el("button", {}, "Ask why it lost"),
      ),
    );
  }
  return view;
}

function pictureView({ title, goods, count }) {
  const shareView = ({ name, units, winner }, _, shares) => {
    const label = shares.length > 1 || units > 1 ? `${name} ×${units}` : name;
    const size = units / shares.reduce((sum, share) => sum + Number(share.units), 0);
    return styled(
      el("span", { class: winner === null ? "share nobody" : "share", title: label }, label),
      { size, hue: 210 + winner * GOLDEN_ANGLE },
    );
  };
  const rows = (own) =>
    own.map(({ name, shares }) => [el("dt", {}, name), el("dd", {}, shares.map(shareView))]);
  const list = el("dl", { class: "shares", tabindex: -1 }, rows(goods.slice(0, FIRST_GOODS)));
  const showAll = ({ target }) => {
    fill(list, rows(goods)).focus({ preventScroll: true });
    target.remove();
  };
  const label =
    count > goods.length
      ? `Show ${goods.length} of the ${counted(count, "lot")}`
      : `Show all ${count}`;
  return part(
    title,
    list,
    goods.length > FIRST_GOODS &&
      el("p", {}, el("button", { class: "small", onclick: showAll }, label)),
  );
}

function chartView({ title, bars }) {
  const longest = Math.max(...bars.map(({ size }) => Number(size))) || 1;
  return part(
    title,
    bars.map(({ name, size, label, remark }) =>
      el(
        "div",
        {},
        el("b", {}, name),
        " ",
        [label, remark].filter(Boolean).join(", "),
        size !== null && styled(el("div", { class: "bar" }), { size: Math.max(size / longest, 0) }),
      ),
    ),
  );
}

const SECTIONS = {
  listing: losersView,
  facts: ({ title, rows }) =>
    part(
      title,
      el(
        "dl",
        { class: "facts" },
        rows.map(([label, fact]) => [el("dt", {}, label), el("dd", {}, fact)]),
      ),
    ),
  picture: pictureView,
  chart: chartView,
};

/** Closing the dialog ends the search for the answer. */
async function explain(path, bid) {
  const dialog = byId("why");
  const asking = new AbortController();
  fill(byId("why-title"), `Why did bid ${bid} lose?`);
  fill(
    byId("why-lines"),
    el("p", { class: "faint" }, "Finding the price at which it would have won…"),
  );
  byId("why-close").onclick = () => dialog.close();
  dialog.onclose = () => asking.abort();
  dialog.showModal();
  const answer = await call("POST", `${path}/explanations`, { bid }, asking.signal).catch(
    (error) => error,
  );
  if (asking.signal.aborted) return;
  const lines = answer.lines?.map((line) =>
    el("p", { class: line.startsWith(" ") && "indented" }, line.trim()),
  );
  fill(byId("why-lines"), lines ?? notesView([answer.message], "bad"));
}
