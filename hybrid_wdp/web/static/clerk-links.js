// The bidders, and the links that the clerk hands to them and to the board.
import { call } from "./api.js";
import { confirmed, dialog, drawList } from "./dialogs.js";
import { byId, el, ownerTrouble, tell } from "./dom.js";
import { salePath } from "./sale.js";

/** The blank border that a QR code needs, in its own squares. */
const MARGIN = 4;
const news = byId("bidder-news");
let bidders = [];

const post = (route, body) => call("POST", `${salePath}/${route}`, body);
const reporting = (notice, act) => (event) =>
  act(event).catch((error) => tell(notice, ownerTrouble(error), "bad"));

function qrCode(rows) {
  const side = rows.length + 2 * MARGIN;
  const canvas = el("canvas", {
    class: "code",
    width: side,
    height: side,
    role: "img",
    "aria-label": "QR code",
  });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, side, side);
  pen.fillStyle = "#000";
  for (const [y, row] of rows.entries()) {
    for (const [x, dark] of [...row].entries()) {
      if (dark === "1") pen.fillRect(x + MARGIN, y + MARGIN, 1, 1);
    }
  }
  return canvas;
}

function showLink(title, { link, code }, advice, ...actions) {
  const field = el("input", {
    readonly: true,
    value: link,
    "aria-label": "The link",
    onfocus: () => field.select(),
  });
  // The newer clipboard interface needs HTTPS, which a room's network seldom has.
  const copy = ({ target }) => {
    field.select();
    if (document.execCommand("copy")) target.textContent = "Copied";
  };
  const isLocal = /^(127\.|localhost$|\[::1\]$)/.test(new URL(link).hostname);
  const warning =
    "This link works only on this computer. To let phones in, start the server with --host 0.0.0.0.";
  return dialog(
    title,
    isLocal && el("p", { class: "notice warn" }, warning),
    qrCode(code),
    field,
    el("p", { class: "hint" }, advice),
    el(
      "div",
      { class: "row" },
      el("button", { type: "button", onclick: copy }, "Copy"),
      el("button", { class: "primary" }, "Done"),
      actions,
    ),
  );
}

async function giveLink({ name, link }) {
  const warning = el("p", {}, "The link that they have now will stop working.");
  if (link && !(await confirmed(`A new link for ${name}?`, warning, "Make a new link"))) return;
  const advice =
    "Whoever has this link can bid as them. It is shown only now, but you can make another.";
  await showLink(`The link for ${name}`, await post("bidders", { name }), advice);
  byId("bidder-name").focus();
}

async function revoke({ name }) {
  const effect = el("p", {}, "Their link will stop working. Their bids stand.");
  if (!(await confirmed(`Revoke the link of ${name}?`, effect, "Revoke"))) return;
  await post("revoke", { name });
  tell(news, `The link of ${name} is revoked.`);
  byId("bidder-name").focus();
}

async function addBidder(event) {
  event.preventDefault();
  const [name, paddle] = [byId("bidder-name").value.trim(), byId("bidder-paddle").value];
  const known = bidders.find((bidder) => bidder.name.toLowerCase() === name.toLowerCase());
  if (known) return tell(news, `${known.name} has paddle ${known.paddle} already.`, "bad");
  const added = await post("bidders", {
    name,
    link: false,
    ...(paddle && { paddle: Number(paddle) }),
  });
  tell(news, `${added.name} has paddle ${added.paddle}.`, "good");
  event.target.reset();
  byId("bidder-name").focus();
}

function bidderRow(bidder) {
  const action = (label, act) => {
    const attributes = {
      class: "small",
      id: `${act.name}-${bidder.paddle}`,
      "aria-label": `${label}: ${bidder.name}`,
    };
    return el("button", { ...attributes, onclick: reporting(news, () => act(bidder)) }, label);
  };
  const actions = bidder.link
    ? [action("New link", giveLink), " ", action("Revoke", revoke)]
    : action("Give a link", giveLink);
  return el(
    "tr",
    {},
    el("td", { class: "number" }, `#${bidder.paddle}`),
    el("td", {}, bidder.name),
    el("td", { class: "action" }, actions),
  );
}

async function board(changes) {
  const answer = await post("board", changes);
  const { pathname, search, hash } = new URL(answer.link);
  byId("open-board").href = pathname + search + hash;
  return answer;
}

async function shareBoard(changes = {}) {
  let isUnwanted = false;
  const replace = el(
    "button",
    { class: "danger push", onclick: () => (isUnwanted = true) },
    "Replace it",
  );
  const advice = "Whoever has this link can watch, but cannot bid.";
  await showLink("The board's link", await board(changes), advice, replace);
  if (!isUnwanted) return;
  const effect = el(
    "p",
    {},
    "Every board that is open now will stop, until it is given the new link.",
  );
  if (await confirmed("Replace the board's link?", effect, "Replace it"))
    await shareBoard({ new_link: true });
}

export function drawLinks(state) {
  bidders = state.bidders;
  drawList(byId("bidders"), bidders, bidderRow);
  byId("names").checked = state.board.names;
  if (!byId("open-board").href) board({}).catch(() => {});
}

byId("new-bidder").addEventListener("submit", reporting(news, addBidder));
byId("share-board").addEventListener(
  "click",
  reporting(byId("trouble"), () => shareBoard()),
);
byId("names").addEventListener(
  "change",
  reporting(byId("trouble"), ({ target }) => board({ names: target.checked })),
);
