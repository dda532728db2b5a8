"""How `.xlsx` spells the characters that XML cannot hold: a carriage return is `_x000D_`."""

import re

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}[_\0-\x1f\ufffe\uffff])")


def escaped(text: str) -> str:
    return _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    # The escapes are UTF-16, so two of them can make one character.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
