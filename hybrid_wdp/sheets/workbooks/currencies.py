"""The currency in the text that a number format prints."""

import locale
import re
import unicodedata
from collections.abc import Iterable, Sequence

from hybrid_wdp.sheets.numbers import currencies_of, currency_named, is_currency

#: ISO 4217, without the codes that are more often words or units: ALL, CUP, KGS, SOS and TOP.
_CODES = """
AED AFN AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD
CDF CHF CLP CNY COP CRC CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ
GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KHR KMF KPW KRW KWD KYD KZT LAK LBP
LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR
PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SRD SSP STN SYP SZL
THB TJS TMT TND TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XOF XPF YER ZAR ZMW ZWG
"""
#: Signs that are known only as the whole of the text, and in this case: `Sq Ft` is no forint.
_ABBREVIATIONS = {
    **{"Ft": "HUF", "lei": "RON", "Lei": "RON", "kn": "HRK", "TL": "TRY", "SFr": "CHF"},
    **{"Rp": "IDR", "RM": "MYR", "RMB": "CNY", "S/": "PEN", "KSh": "KES", "Ksh": "KES"},
    **{"лв": "BGN", "грн": "UAH", "р": "RUB", "дин": "RSD", "din": "RSD"},  # noqa: RUF001
}
_SPELLED_OUT = {"DOLLARS": "$", "EUROS": "EUR", "POUNDS": ""}
#: Besides the United States, these countries mean its dollar by `$`.
_US_DOLLAR_COUNTRIES = ("EC", "PA", "PR", "SV")
_WORD = re.compile(r"[^\s\d/()\[\],;:+*=-]+")
_DOLLAR = re.compile(r"([A-Z]{1,3})\$|\$([A-Z]{2})")


def currency_among(texts: Iterable[str], signs: Sequence[str] = ()) -> str:
    """The most exact of these signs and of those in the texts: `$5 CAD` is in `CAD`."""
    found = [currency_named(sign) for sign in signs]
    for text in texts:
        found.append(_ABBREVIATIONS.get(text.strip().strip("-()."), ""))
        found += map(_sign_in, _WORD.findall(text))
    return min(filter(None, found), key=lambda sign: len(currencies_of(sign)), default="")


def in_country(sign: str, country: str) -> str:
    """What a sign that several currencies share means in this country, if that is known."""
    if not country:
        return sign
    if sign == "$":
        return "US$" if country in _US_DOLLAR_COUNTRIES else f"{country}$"
    if len(codes := currencies_of(sign)) > 1:
        return next((code for code in codes if code.startswith(country)), sign)
    return _ABBREVIATIONS.get(sign.rstrip("."), sign)


def country_of(format_locale: str) -> str:
    """`CA` for `1009`, which is Windows' number for Canadian English, and for `en-CA`."""
    if re.fullmatch("[0-9A-Fa-f]{1,8}", format_locale):
        # The higher digits choose a calendar and numerals.
        format_locale = locale.windows_locale.get(int(format_locale[-4:], 16), "")
    country = re.search(r"[-_]([A-Z]{2})\b", format_locale)
    return country[1] if country else ""


def _sign_in(word: str) -> str:
    for spelling in (word, word.rstrip("."), f"{word}."):
        if is_currency(spelling):
            name = currency_named(spelling)
            return _SPELLED_OUT.get(name, name)
    if word in _CODES.split():
        return word
    if dollar := _DOLLAR.fullmatch(word):
        letters = dollar[1] or dollar[2]
        if letters not in ("K", "M", "MM"):  # Those are thousands and millions.
            return letters if is_currency(letters) and len(letters) == 3 else f"{letters}$"
    return next((letter for letter in word if unicodedata.category(letter) == "Sc"), "")
