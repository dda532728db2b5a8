// The owner's first page.
import { actAsOwner, call } from "./api.js";
import { byId, el, fill, ownerTrouble, tell } from "./dom.js";

function saleRow({ name, changed }) {
  const link = el("a", { href: `/clerk?sale=${encodeURIComponent(name)}` }, name);
  const time = new Date(changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return el("tr", {}, el("td", {}, link), el("td", {}, time));
}

actAsOwner();
try {
  const { auctions } = await call("GET", "/api/auctions");
  fill(byId("sale-rows"), auctions.map(saleRow));
  byId("sales").hidden = auctions.length === 0;
  byId("home").hidden = false;
} catch (error) {
  tell(byId("trouble"), ownerTrouble(error), "bad");
}
