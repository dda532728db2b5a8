"""A sheet in any usual encoding gives its names as they were written, or is refused."""

import itertools
import re
import warnings

import pytest

import hybrid_wdp as wdp


def names(listing):
    return [name.strip() for name in listing.split(",")]


WESTERN = names(
    """Nörd, Müller GmbH, Société Générale, José Muñoz, São João Lda, Søren Ørsted, Åkesson AB,
    Þórður Guðmundsson, Großhändler, L\u2019Oréal, Conceição, Hämäläinen Oy, Café Zoë, Niccolò,
    Ærø Færge, Peña, François, Ångström, Ñandú SA, Œuvre, Jääskeläinen, Ó Súilleabháin, Nº 5,
    20 m², 3 m³, Smith \u2013 Jones, “Big” barn, „Groß“, «\xa0Été\xa0», ½ acre, Acme®, Weiß, ÉTÉ,
    Île à Vache, Gonçalves, Hôtel du Château, Škoda, Öl, MÜLLER, Brontë, Crème brûlée, Simões,
    Coöperatie, Ísafjörður, Größe, Harboøre, Põld, de hÓra, ¡Olé!, 1ª planta, Août, Lot Å, CAFÉ®"""
)
RUSSIAN = names("Северная компания, Южный порт, Восточный завод, Иванов, Первый склад")
JAPANESE = names("山田商事株式会社, さくら運輸, 東京トレーディング, 田中建設, 北の倉庫")
FOREIGN = {
    "cp932": JAPANESE,
    "euc-jp": JAPANESE,
    "gbk": names("北京贸易有限公司, 上海港务集团, 张伟, 东方物流, 一号仓库"),
    "big5": names("台北貿易有限公司, 高雄港務, 陳志明, 中華電信, 一號倉庫"),
    "cp949": names("삼성물산, 현대건설, 김민수, 부산항만공사, 북쪽 창고"),
    "cp1251": RUSSIAN,
    "koi8-r": RUSSIAN,
    "cp866": RUSSIAN,
    "cp1253": names("Παπαδόπουλος, Ελληνικά Πετρέλαια, Νίκος, Λιμάνι Πειραιά, Βόρεια αποθήκη"),
    "cp1255": names("כהן, חברת החשמל, לוי ובניו, נמל חיפה, מחסן צפוני"),
    "cp1256": names("شركة النور, محمد علي, ميناء جدة, مؤسسة الخليج, المستودع الشمالي"),
    "cp874": names("บริษัท สยาม จำกัด, สมชาย, ท่าเรือกรุงเทพ, วิชัย, คลังสินค้าเหนือ"),
    "cp1250": names("Łukasz Wałęsa, Dvořák, Kovács Győző, Gdańsk, Kučera"),
    "cp1254": names("Güneş Ltd, Y\u0131lmaz, İstanbul, Doğan Holding, Şahin"),
    "mac-roman": names("Nörd, Müller GmbH, Société Générale, José Muñoz, Café"),
}


def as_list(bidders, good="Quay", separator=","):
    rows = [["Bidder", "Price", "Goods"], *([name, "5", good] for name in bidders)]
    return "".join(f"{separator.join(row)}\n" for row in rows)


def as_grid(bidders, good="Quay", separator=","):
    rows = [["Bidder", "Price", good, "Crane"], *([name, "5", "1", "1"] for name in bidders)]
    return "".join(f"{separator.join(row)}\r\n" for row in rows)


@pytest.fixture
def read(read_text):
    """The bidders and the first good, and the warnings."""

    def read(content, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            auction = read_text(content, **options)
        found = [*(bid.bidder for bid in auction.bids), auction.goods[0]]
        return found, "\n".join(str(warning.message) for warning in caught)

    return read


@pytest.mark.parametrize("name", WESTERN, ids=ascii)
def test_one_western_name_is_read_as_windows_1252(read, name):
    found, warned = read(as_list([name, "Peña"]).encode("cp1252"))
    assert found == [name.replace("\xa0", " "), "Peña", "Quay"]
    assert "read as Windows-1252" in warned and "--encoding NAME" in warned


@pytest.mark.slow
@pytest.mark.parametrize("code_page", FOREIGN)
def test_no_name_is_garbled_however_few_there_are(read, code_page):
    *bidders, good = FOREIGN[code_page]
    for count, layout, separator in itertools.product((1, 2, 4), (as_list, as_grid), ",;\t"):
        for chosen, wanted in itertools.product(
            itertools.combinations(bidders, count), (good, "Quay")
        ):
            data = layout(chosen, wanted, separator).encode(code_page)
            try:
                found, _ = read(data)
            except wdp.InputError as error:
                assert "--encoding" in str(error)
                found, _ = read(data, encoding=code_page)
            assert found == [*chosen, wanted]


@pytest.mark.parametrize("code_page", ["cp932", "big5", "cp949", "cp1251", "koi8-r", "cp1253"])
def test_a_few_names_are_enough_to_recognise_another_script(read, code_page):
    *bidders, good = FOREIGN[code_page]
    found, warned = read(as_list(bidders, good).encode(code_page))
    assert found == [*bidders, good]
    assert "--encoding NAME" in warned


def test_a_refusal_shows_the_likeliest_readings_and_its_advice_works(read):
    data = as_list(["Иванов"]).encode("cp1251")
    with pytest.raises(wdp.InputError) as refused:
        read(data)
    advised = re.search(r'says "Иванов", [^;]*--encoding ([\w-]+)', str(refused.value))[1]
    assert read(data, encoding=advised) == (["Иванов", "Quay"], "")


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("bidders", [["Müller"], JAPANESE, RUSSIAN], ids=len)
def test_a_western_row_in_a_utf8_file_garbles_no_other_name(read, mark, bidders):
    found, warned = read(mark + as_list(bidders).encode() + "Café,5,Quay\n".encode("cp1252"))
    assert found == [*bidders, "Café", "Quay"]
    assert f"line {len(bidders) + 2}: the file is UTF-8, but a byte" in warned


@pytest.mark.parametrize("name", ["北の倉庫".encode()[:-1], b"Caf\xc3", "Иванов".encode("cp1251")])
def test_a_broken_name_in_a_utf8_file_is_refused_with_its_line(read, name):
    with pytest.raises(wdp.InputError, match="line 7: most of the file is UTF-8"):
        read(as_list(JAPANESE).encode() + b"Bob,5," + name + b"\n")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("title", ["Заявки", "一般競争入札", "Été", "Bids"])
def test_utf16_needs_no_mark_whatever_it_begins_with(read, encoding, title):
    data = f"{title}\n{as_list(JAPANESE)}".encode(encoding)
    assert read(data) == ([*JAPANESE, "Quay"], "")


def test_a_comment_in_an_unclear_code_page_does_no_harm(read_text):
    data = "% Иванов\ngoods 1\nbids 1\ndummy 0\n0 5 0 #\n".encode("cp1251")
    assert read_text(data).bids[0].price == 5
