"""What the page is told of a file. These run the child's task in this process."""

import io
import json

import openpyxl
import pytest

from hybrid_wdp.formats.source import Upload
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.mapping_file import REMEDY_KEYS
from hybrid_wdp.sheets.template import template_workbook
from hybrid_wdp.web.sheets import tasks
from hybrid_wdp.web.sheets.orders import order_in
from tests.web.sheets.sheets import DOUBTFUL, TENDER, UNCOUNTED

pytestmark = pytest.mark.filterwarnings("always::hybrid_wdp.AuctionWarning")


def read(text, options=None, rules=(), edits=(), **files):
    texts = {"bids": text, **files}
    body = {"files": {kind: kind for kind in texts}, "options": options or {}, "rules": list(rules)}
    body["edits"] = list(edits)
    data = {kind: own if isinstance(own, bytes) else own.encode() for kind, own in texts.items()}
    order = order_in(body, lambda kind: Upload("export.csv", data[kind]))
    return json.loads(tasks.read(order, None))


def cell_of(problem, reading):
    cell = problem["cell"]
    (sheet,) = (own for own in reading["sheets"] if own["file"] == cell["file"])
    (row,) = (own for own in sheet["rows"] if own["number"] == cell["row"])
    return row["cells"][sheet["columns"].index(cell["column"])]


def test_a_problem_far_down_or_far_right_comes_with_its_cell():
    goods = [f"Good {n}" for n in range(60)]
    rows = [["Bidder", "Price", *goods], ["Supply", "", *"1" * 60]]
    rows += [[f"B{n}", str(n + 5), "1", *[""] * 59] for n in range(300)]
    rows[250][1], rows[5][55] = "ten", "lots"
    reading = read("\n".join(map(",".join, rows)))
    assert [cell_of(problem, reading) for problem in reading["problems"]] == ["lots", "ten"]
    assert (reading["readable"], len(reading["sheets"][0]["rows"])) == (False, 101)


def test_all_the_problems_are_counted_though_not_all_are_listed():
    reading = read("bidder,price,goods\n" + "Ash,ten,a\n" * 1200)
    assert (reading["error_count"], len(reading["problems"])) == (1200, 1000)


def test_a_workbook_opens_at_its_bids():
    reading = read(template_workbook(buying=True, name="t.xlsx"))
    assert [sheet["sheet"] for sheet in reading["sheets"]][:3] == ["Bids", "Read me", "Lots"]


def test_a_lots_measure_is_not_shown_as_money():
    reading = read("Lot,km,Ash,Elm\nR1,120,$70,$80\nR2,85,$60,$50\n", {"side": "buy"})
    lots = reading["auction"]["listings"][0]
    assert [row[lots["header"].index("km")] for row in lots["rows"]] == ["120", "85"]


def test_two_files_of_one_name_keep_their_own_problems():
    reading = read("bidder,price,goods\nAsh,5,a\n", lots="good,supply\na,many\n")
    assert [cell_of(problem, reading) for problem in reading["problems"]] == ["many"]


@pytest.mark.parametrize(
    ("text", "label", "heading"),
    [
        (TENDER, "Buying", None),
        ("bidder;price;goods\nAsh;1.250;a\nElm;2.500;b\n", "Decimal comma", None),
        (UNCOUNTED, "Column for the quantity", "Zeta"),
        ("bidder,price,Pitch\nAsh,5,12\nElm,7,14\nOak,6,17\n", 'Read "Pitch" as the goods', None),
        ("bidder,price,goods,Notes\nAsh,5,a,withdrawn\nElm,7,b,\n", 'Ignore "Notes"', None),
        ("bidder,price,goods\nŁódź,5,a\n".encode("cp1250"), "Central European", None),
        (
            "Only one bid per bidder may win\nbidder,price,goods\nA,5,a\nA,7,b\n",
            "One winning",
            None,
        ),
    ],
)
def test_the_remedy_of_a_refusal_settles_it(text, label, heading):
    options = {"prices": "unit"} if heading else {}
    refused = read(text, options)
    problem = refused["problems"][0]
    assert not refused["readable"] and "--" not in problem["text"]
    assert heading is None or heading in [column["heading"] for column in refused["columns"]]
    remedy = next(own for own in problem["remedies"] if own["label"].startswith(label))
    value = heading or remedy["value"]
    given = {"columns": {remedy["role"]: value}}
    given["ignore_columns"] = [value]
    assert read(text, {remedy["option"]: given.get(remedy["option"], value)})["readable"]


def test_a_faulty_rule_is_placed_in_the_form_and_hides_nothing():
    rules = [{"measure": "winners", "at_most": "2"}, {"measure": "lots", "at_most": "1"}]
    rules[1]["bidders"] = "Beach"
    reading = read(TENDER, {"side": "buy"}, rules)
    (problem,) = reading["problems"]
    assert (problem["cell"]["row"], problem["cell"]["heading"]) == (2, "bidders")
    assert not reading["readable"]
    assert reading["auction"]["names"]["bidders"] == ["Ash", "Beech", "Cherry"]


def test_the_forms_rules_can_sum_a_sales_measures_and_name_ranges():
    reading = read(
        "bidder,price,goods\nAsh,5,Lot 1\nElm,7,Lot 2\n",
        rules=[{"measure": "acres", "at_most": "90", "lots": "Lots 1-2", "scenarios": "Small"}],
        lots="Lot,Acres\nLot 1,80\nLot 2,20\n",
    )
    assert reading["auction"]["scenarios"] == ["Small"]
    (rule,) = reading["auction"]["rules"]
    assert "90" in rule["sentence"] and "Lot 1 and Lot 2" in rule["sentence"]


def test_a_doubt_is_data_and_is_settled_by_its_last_remedy():
    reading = read(DOUBTFUL)
    (doubt,) = reading["problems"]
    assert (reading["readable"], reading["doubt_count"], doubt["is_error"]) == (True, 1, False)
    assert doubt["cell"]["heading"] == "Zeta" and "--" not in doubt["text"]
    assert doubt["remedies"][-1]["edit"]["value"] == doubt["about"]
    assert read(DOUBTFUL, edits=[doubt["remedies"][-1]["edit"]])["problems"] == []


def test_whether_the_high_or_the_low_prices_win_cannot_be_passed_over():
    (doubt,) = read(TENDER)["problems"]
    assert [remedy["label"] for remedy in doubt["remedies"]] == ["Buying", "Selling"]


def test_a_mapping_keeps_both_open_and_settled_doubts():
    reading = read(DOUBTFUL)
    assert read(DOUBTFUL, mapping=reading["mapping"])["problems"] == reading["problems"]
    settled = read(DOUBTFUL, edits=[reading["problems"][0]["remedies"][-1]["edit"]])
    assert read(DOUBTFUL + "Yew,South,450,5\n", mapping=settled["mapping"])["problems"] == []


@pytest.mark.parametrize("section", ["[lots]\ncolumns.good = 'Lot'\n", "[[bids]]\n"])
def test_a_file_that_a_mapping_names_is_never_opened(section, tmp_path):
    (named := tmp_path / "lots.csv").write_text("Lot,Supply\nNorth,1\nSouth,1\nHidden,1\n")
    mapping = "version = 1\n[[bids]]\ncolumns = {bidder='Bidder', goods='Lot', price='Price'}\n"
    assert "Hidden" not in str(read(DOUBTFUL, mapping=f"{mapping}{section}files = '{named}'\n"))


@pytest.mark.parametrize("encoding", ["zip", "a\\u0000"])
def test_a_mapping_with_an_unknown_encoding_is_a_problem(encoding):
    reading = read(DOUBTFUL, mapping=f'version = 1\nencoding = "{encoding}"\n[[bids]]\n')
    assert "unknown encoding" in reading["problems"][0]["text"]


@pytest.mark.parametrize("key", REMEDY_KEYS)
def test_any_edit_is_read_or_cleanly_refused(key):
    for value in (True, False, "", "x", "note", [], ["x"], ["Zeta", ""]):
        for subject in (None, "Zeta"):
            try:
                read(DOUBTFUL, edits=[{"key": key, "value": value, "subject": subject}])
            except InputError as error:
                assert str(error).startswith(("edits.0", "unknown encoding"))


def test_the_sums_that_agree_are_counted():
    sums = read(f"{TENDER}Total,18500,20000,13100\n", {"side": "buy"})["auction"]["sums"]
    assert (sums["totals"], sums["differences"]) == (2, 1) and "agree with ours" in sums["text"]


def test_a_workbooks_sheets_are_listed_and_chosen():
    book = openpyxl.Workbook()
    for name in ("Ash", "Elm"):
        sheet = book.create_sheet(name)
        sheet.append(["Bidder", "Price", "Goods"])
        sheet.append([name, 5, "North"])
    book.save(data := io.BytesIO())
    reading = read(data.getvalue(), {"sheets": ["Elm"]})
    listed = [(sheet["name"], sheet["is_read"]) for sheet in reading["workbook"]]
    assert (listed, reading["sheets"][0]["sheet"]) == ([("Ash", False), ("Elm", True)], "Elm")
