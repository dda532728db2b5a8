"""The pages of a live sale, in a real browser."""

import threading
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from hybrid_wdp.web import readiness
from tests.web.serving import PATIENCE, Site, running

pytestmark = pytest.mark.slow

PHONE = (390, 800)
MARKUP = "<img src=x onerror=alert(1)>"


def enter(page, *fields):
    """Type into the field that has the focus, with Enter after each text."""
    for text in fields:
        page.keyboard.type(text)
        page.keyboard.press("Enter")


def place(phone, lots, price):
    for lot in lots:
        phone.get_by_role("checkbox", name=lot, exact=True).check()
    phone.get_by_label("Your price").fill(price)
    phone.get_by_label("Your price").press("Enter")


def link_for(clerk, name):
    clerk.get_by_label("Name", exact=True).focus()
    enter(clerk, name)
    clerk.get_by_role("button", name=f"Give a link: {name}").click()
    link = clerk.get_by_label("The link", exact=True).input_value()
    clerk.keyboard.press("Escape")
    return link


def test_a_sale_with_a_clerk_a_board_and_two_bidders(site, visit):
    clerk = visit(site.link())
    clerk.get_by_role("link", name="New live sale").click()
    assert site.token not in clerk.url
    expect(clerk.get_by_label("Name of lot 4")).to_be_visible()
    clerk.get_by_label("Name of the sale").focus()
    enter(clerk, "Miller farm", "3", "acre")
    for lot, acres in enumerate(["80", "20", "15"], 1):
        clerk.get_by_label(f"Size of lot {lot}").fill(acres)
    clerk.get_by_role("button", name="Create the sale").press("Enter")
    expect(clerk.get_by_label("Bidder", exact=True)).to_be_focused()

    ann, bob = (visit(link_for(clerk, name), size=PHONE) for name in ("Ann", "Bob"))
    board = visit(site.url + clerk.get_by_role("link", name="Open the board").get_attribute("href"))
    place(ann, "12", "700,000")
    expect(ann.locator("#answer")).to_have_text("Your bid of 700,000 is winning.")
    expect(board.locator(".lot").first).to_contain_text("#1")
    expect(board.locator("body")).not_to_contain_text("Ann")

    bob.get_by_role("checkbox", name="2", exact=True).check()
    expect(bob.locator("#quote")).to_contain_text("To win now: over 700,000 35,000 per acre")
    place(bob, "3", "200000")
    expect(bob.locator("#answer")).to_contain_text("is pending")

    clerk.keyboard.press("Escape")
    enter(clerk, "Cy", "1", "8200/")
    expect(board.locator("#total")).to_have_text("856,000")
    expect(ann.get_by_role("alert")).to_contain_text("You are outbid on lots 1, 2")
    ann.reload()
    expect(ann.get_by_role("alert")).to_contain_text("You are outbid on lots 1, 2")
    expect(bob.locator("#answer")).to_contain_text("is winning")

    clerk.get_by_role("button", name="Void bid 3").press("Enter")
    enter(clerk, "misheard")
    expect(board.locator("#total")).to_have_text("700,000")
    expect(ann.get_by_text("You are outbid")).to_have_count(0)
    clerk.get_by_label("Show names").check()
    expect(board.locator(".lot").first).to_contain_text("#1 Ann")

    clerk.get_by_role("button", name="End the sale").click()
    clerk.get_by_role("dialog").get_by_role("button", name="End the sale").click()
    expect(ann.locator(".lot").first).to_contain_text("You won")
    for button, content in [
        ("Download the report", "700,000"),
        ("Download the record", "misheard"),
    ]:
        with clerk.expect_download() as saved:
            clerk.get_by_role("button", name=button).click()
        assert content in saved.value.path().read_text()


def test_the_clerk_is_asked_once_about_a_slip_and_loses_no_refused_bid(site, visit):
    sale = site.new_sale()
    sale.post("bids", bidder="Ann", goods="1-3,5", price=1000)
    clerk = visit(sale.clerk)
    expect(clerk.get_by_label("Bidder", exact=True)).to_be_focused()
    enter(clerk, "Bob", "1-3,5", "110000")
    expect(clerk.get_by_role("dialog")).to_contain_text("Bob offers 110,000")
    clerk.keyboard.press("Tab")
    enter(clerk, "5")  # Typing on without looking up does not agree.
    expect(clerk.locator("#unsettled")).to_contain_text("Not taken (Bob, 1-3,5, 110000)")
    expect(clerk.get_by_label("Price", exact=True)).to_be_empty()
    clerk.keyboard.press("ArrowUp")
    enter(clerk, "1100")
    expect(clerk.locator("#total")).to_have_text("1,100")

    enter(clerk, "1", "9", "5000")
    expect(clerk.locator("#unsettled")).to_contain_text("Not taken (1, 9, 5000)")
    clerk.keyboard.press("ArrowUp")
    enter(clerk, "1-5")
    expect(clerk.get_by_role("dialog")).to_contain_text("#1 Ann offers 5,000")
    clerk.keyboard.press("Tab")
    clerk.keyboard.press("Enter")
    expect(clerk.locator("#total")).to_have_text("5,000")
    enter(clerk, "1", "4", "12,50")
    expect(clerk.locator("#unsettled")).to_contain_text('"12,50" is not an amount')
    enter(clerk, "22", "1-5", "6000")  # The next bid's paddle does not become the last one's price.
    expect(clerk.locator("#answer")).to_contain_text("#22 offers 6,000")
    assert len(sale.status()["states"]) == 4


def test_the_board_lists_numbered_lots_briefly(site, visit):
    tracts = [f"Tract {number}" for number in range(1, 7)]
    sale = site.new_sale(goods=dict.fromkeys([*tracts, "7", "8", "9", "010", "Barn"], 2))
    lists = {
        "Tract 1-3, 5, 6": tracts[:3] + tracts[4:],
        "lots 7-9": ["7", "8", "9"],
        "lots 8, 9, 010": ["8", "9", "010"],
        "Tract 1, Tract 2, Barn": [*tracts[:2], "Barn"],
    }
    for goods in lists.values():
        sale.post("bids", goods=goods, price=5)
    expect(visit(sale.board).locator("#latest .faint")).to_have_text(list(reversed(lists)))


def test_a_size_or_a_percentage_may_be_typed_with_its_own_unit(site, visit):
    page = visit(site.link("/new"))
    expect(page.get_by_label("Name of lot 4")).to_be_visible()
    page.get_by_label("Name of the sale").focus()
    enter(page, "farm", "1", "acre")
    page.get_by_label("Least raise, in percent").fill("2%")
    page.get_by_label("Size of lot 1").fill("80 ha")
    page.get_by_role("button", name="Create the sale").click()
    expect(page.get_by_role("alert")).to_contain_text('"80 ha" is not an amount')
    page.get_by_label("Size of lot 1").fill("1,120 Acres")
    page.get_by_role("button", name="Create the sale").click()
    page.wait_for_url("**/clerk?sale=farm")
    terms = site.ok("GET", "/api/auctions/farm")["terms"]
    assert (terms["measures"], terms["increment_percent"]) == ({"1": 1120}, 2)


def test_a_bid_whose_answer_is_lost_counts_once(site, visit):
    sale, sent = site.new_sale(), []
    phone = visit(sale.post("bidders", name="Ann")["link"], size=PHONE)

    def lose_the_first_answer(route):
        sent.append(answer := route.fetch())
        route.abort() if len(sent) == 1 else route.fulfill(response=answer)

    phone.route("**/bids", lose_the_first_answer)
    place(phone, "1", "500")
    expect(phone.locator("#answer")).to_have_text("Your bid of 500 is winning.")
    assert (len(sent), len(sale.status()["states"])) == (2, 1)

    sale.post("revoke", name="Ann")
    expect(phone.locator("#connection")).to_contain_text("This link is not valid")


def test_the_board_catches_up_after_a_lost_connection(tmp_path, visit):
    closes = (datetime.now(UTC) + timedelta(hours=3, minutes=30)).isoformat()
    with running(tmp_path) as server, Site(server, tmp_path) as site:
        sale = site.new_sale(goods={str(lot): 1 for lot in range(1, 31)}, closes_at=closes)
        board = visit(sale.board, size=(1024, 768))
        expect(board.get_by_role("timer")).to_contain_text("Closes in 3 h 2")
    expect(board.locator("#connection")).to_contain_text("The connection is lost")
    with running(tmp_path, server.address.port) as server, Site(server, tmp_path) as sale.site:
        sale.post("bids", goods="1-30", price="1234567890123.456")
        expect(board.locator("#total")).to_have_text("1,234,567,890,123.456")
        expect(board.locator("#connection")).to_be_empty()
        expect(board.locator(".lot").last).to_be_in_viewport(ratio=0.9)


def test_a_users_text_stays_text_on_every_page(site, visit):
    sale = site.new_sale(goods={MARKUP: 1}, measures={MARKUP: 2}, measure_name=MARKUP)
    bidder = sale.post("bidders", name=MARKUP)
    sale.post("board", names=True)
    sale.post("bids", bidder["token"], goods=[MARKUP], price=5)
    for link in (sale.clerk, sale.board, bidder["link"]):
        page = visit(link)
        expect(page.locator("#sale")).to_contain_text(f"#1 {MARKUP}")
        expect(page.locator("img")).to_have_count(0)


def test_pasted_lots_keep_their_order(site, visit):
    page = visit(site.link("/new"))
    page.get_by_label("Name of the sale").fill("farm")
    page.get_by_label("Name of lot 1").evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "1\t$4,000\r\n2A\t\r\n3\t1,5\r\n",
    )
    page.get_by_role("button", name="Create the sale").click()
    expect(page.get_by_role("alert")).to_contain_text('Reserve of lot 3: "1,5" is not an amount')
    page.get_by_label("Reserve of lot 3").fill("")
    page.get_by_role("button", name="Create the sale").click()
    page.wait_for_url("**/clerk?sale=farm")
    status = site.ok("GET", "/api/auctions/farm")
    assert (list(status["supply"]), status["value"]) == (["1", "2A", "3"], 4000)


def test_without_the_owners_link_the_first_page_says_where_to_find_it(site, visit):
    expect(visit(site.url).get_by_role("alert")).to_contain_text("printed in its terminal")


def test_the_terminal_and_the_pages_say_that_the_search_is_being_compiled(site, visit, monkeypatch):
    compiled, told = threading.Event(), []
    monkeypatch.setattr(readiness, "_rehearse", lambda: compiled.wait(PATIENCE))
    monkeypatch.setattr(readiness, "QUIET_SECONDS", 0)
    site.app.state.preparation = readiness.Preparation()
    site.app.state.preparation.start(told.append)
    board = visit(site.new_sale().board)
    expect(board.locator("#connection")).to_contain_text("getting its search ready")
    expect(board.locator(".lot").last).to_be_in_viewport(ratio=0.99)
    notice, below = (board.locator(part).bounding_box() for part in ("#connection", "#sale"))
    assert notice["y"] + notice["height"] <= below["y"] + 1
    compiled.set()
    expect(board.locator("#connection")).to_be_empty()
    assert "first start" in told[0] and told[1:] == ["The search is ready."]
