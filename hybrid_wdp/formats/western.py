"""Whether text that was read as Windows-1252 is spelled like a Western language."""

import re

_ACCENTED = "À-ÖØ-öø-ÿŠšŒœŽžŸ"
_LETTER = f"A-Za-z{_ACCENTED}"
_CONSONANT = "b-df-hj-np-tv-z"
_NOT_ASCII = "[^\0-\x7f\xa0]"
#: Signs that no word touches.
_SIGN = "\u0192\u201a„†‡\u02c6‰\u2039\u203a\u02dc¢¤¥¦¨¬¯±¶\u00b8¹¼¾÷"

#: What other code pages leave when they are misread, each with an example.
_TRACES = (
    # A byte that has no meaning in Windows-1252.
    "\ufffd",
    # Another script: Иванов as Èâàíîâ.
    f"[{_ACCENTED}]{{3}}|{_NOT_ASCII}{{4}}|(?<![{_LETTER}])[{_ACCENTED}]{{2}}(?![{_LETTER}])",
    # Two bytes to a character: 洪 as ºé.
    f"[{_SIGN}¡¿](?![{_ACCENTED}]){_NOT_ASCII}|{_NOT_ASCII}[{_SIGN}¡¿]|[ªº²³½][{_ACCENTED}]",
    f"[“”•™¡¿][{_ACCENTED}](?![{_LETTER}\\s])|{_NOT_ASCII}[@^`{{}}~]|[¡-¿]_|^[^“”„]*“[^”]*$",
    # UTF-8: Müller as MÃ¼ller.
    f"[ÂÃ][^\0-\x7f{_ACCENTED}]",
    # A capital inside a word: José as JosŽ. Irish has Ó hÉalaí.
    r"[a-zß-ÿ](?<!\b[hnt])[À-ÖØ-ÞŠŒŽŸ]",
    # A sign for a letter: Wałęsa as Wa³êsa.
    f"[{_LETTER}][{_SIGN}¡¿]|(?!„)[{_SIGN}][{_LETTER}]|[{_LETTER}][“”«»£§©ªº°²³µ½][{_LETTER}]",
    f"£[{_LETTER}]{{3}}|[a-z]{{2}}(?<!ft|[cdkm]m)³|(?<![{_LETTER}])[ªº³½][a-z]{{3}}",
    # The Macintosh's vowels: Müller as MŸller.
    f"(?i:[{_CONSONANT}][šÿž][{_CONSONANT}])",
    # Central European and Baltic letters: Dvořák as Dvoøák, Gdańsk as Gdañsk.
    rf"(?i:ø[áíéì]|[áí]ø|[aeiu]ø[aei]|è[aeiouáíýk]|[ìù][a-z]|ò[aeioš]|ie?æ\b|ñ([{_CONSONANT}]|\b))",
    r"(?i:œ(?![uil])|ã[b-df-hj-np-rtv-z]|ê[bdgk]|(ien|ait|yt)ë\b)|\bÈ[a-uw-z]",
    # Hungarian: Győző as Gyõzõ. Estonian has õ in the first syllable, and Portuguese before e.
    f"(?i:[aeiouyáéíóöü][{_CONSONANT}]+õ(?!e)|[áöó][{_CONSONANT}]+û|[áéí].{{0,30}}õ(?!e)|õ(?!e).{{0,30}}[áéí])",
)
_TRACE = re.compile("|".join(_TRACES))
#: Turkish gives Doğan as Doðan. Icelandic has these letters too, and spellings that Turkish lacks.
_TURKISH = re.compile("(?i)[ðþý]")
_ICELANDIC = re.compile(r"(?i)[áéíóúæ]|ður\b|sson\b|guð|r[ei]?ð|að[ae]l")


def looks_western(text: str) -> bool:
    is_turkish = _TURKISH.search(text) and not _ICELANDIC.search(text)
    return not is_turkish and not _TRACE.search(text)
