"""One notation for LaTeX, Markdown and Unicode: all that is only decoration goes."""

import re
import unicodedata

_SAME: dict[int, int | str] = {
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **str.maketrans("−–—‐‑⁄∕“”„‘’µº\u2126\u212a、", '-----//"""\'\'μ°ΩK,'),
    **str.maketrans({"℃": "°C", "℉": "°F", "⩽": "≤", "⩾": "≥"}),
}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ", "0123456789-+n")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ]+")
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_DIGIT = re.compile(r"[^\D0-9]")
_COMMANDS = {
    **dict.fromkeys(("left", "right", "big", "Big", "bigl", "bigr", "displaystyle", "!"), ""),
    **dict.fromkeys(("quad", "qquad", ",", ";", ":", " "), " "),
    **dict.fromkeys(("dfrac", "tfrac", "cfrac"), r"\frac"),
    **dict.fromkeys(("dbinom", "tbinom"), r"\binom"),
    **dict.fromkeys(("le", "leq", "leqslant"), "≤"),
    **dict.fromkeys(("ge", "geq", "geqslant"), "≥"),
    **dict.fromkeys(("emptyset", "varnothing"), "∅"),
    **dict.fromkeys(("lvert", "rvert", "vert"), "|"),
    **dict.fromkeys("()[]", ""),
    **{"times": "×", "cdot": "·", "div": "÷", "pm": "±", "infty": "∞", "cup": "∪", "in": "∈", "pi": "π"},
    **{"lt": "<", "gt": ">", "%": "%", "$": "$", "circ": "°", "degree": "°", "approx": "≈", "mu": "μ"},
    **{"lfloor": "⌊", "rfloor": "⌋", "lceil": "⌈", "rceil": "⌉", "Omega": "Ω", "pounds": "£", "euro": "€"},
    **{"{": "{", "}": "}", "lbrace": "{", "rbrace": "}", "langle": "(", "rangle": ")"},
}
_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_FONT = re.compile(r"\\(text(?:bf|it|rm|normal)?|mbox|math(?:rm|bf|it)|operatorname) ?\{([^{}]*)\}")
# As in Pandoc, so that "$5 and $6" are prices.
_DOLLARS = re.compile(r"(?<![\\\d])\$\$?([^$]*(?:\\\$[^$]*)?[^\s\\$])\$\$?(?!\d)")
_WRAPPED = re.compile(
    r"""(\*{1,3}|_{1,2}|`|\$\$?|["'])(?P<a>(?:(?!\1).)+)\1|\\(?:boxed|fbox) ?\{(?P<b>.+)\}|«(?P<c>.+)»"""
)
_FENCE = re.compile(r"\A```\w*\n|\n?```\Z")


def plain(text: str) -> str:
    """A short text on one line, without its emphasis, quotation marks, maths delimiters and final stop."""
    text = _unwrapped(" ".join(same_signs(unfenced(text)).split()))
    if "$" in text:
        text = _DOLLARS.sub(r"\1", text)
    if "\\" in text or "{" in text:
        text = text.replace("{,}", ",").replace(",\\! ", ",")
        text = _FONT.sub(lambda font: font[2] if font[1][1] in "ap" else f" {font[2]}", text)
        text = _COMMAND.sub(lambda command: _COMMANDS.get(command[1], command[0]), text)
        text = text.replace("^{°}", "°").replace("^°", "°")
    return _unwrapped(" ".join(text.split()))


def unfenced(text: str) -> str:
    text = text.strip()
    return _FENCE.sub("", text).strip() if text.startswith("```") else text


def same_signs(text: str) -> str:
    """Unlike NFKC, this keeps 2³ from 23 and 1½ from 11/2."""
    if text.isascii():
        return text
    text = _DIGIT.sub(lambda digit: str(int(digit[0])), text.translate(_SAME))
    text = _SUPERSCRIPT.sub(lambda power: f"^{{{power[0].translate(_RAISED)}}}", text)
    return _VULGAR.sub(lambda part: " " + unicodedata.normalize("NFKC", part[0]).replace("⁄", "/"), text)


def _unwrapped(text: str) -> str:
    for _ in range(6):
        # After a number, "!" is a factorial and "..." says that there is more.
        if text.endswith((".", "。")) and not text.endswith(".."):
            text = text[:-1].rstrip() or text
        elif text.endswith("!") and len(word := text.rstrip("!")) > 1 and word[-1].isalpha():
            text = word if word[-2].isalpha() else text
        if not (wrapped := _WRAPPED.fullmatch(text)):
            break
        inner = (wrapped["a"] or wrapped["b"] or wrapped["c"]).strip()
        # Underscores belong to a name such as __init__, and two boxes are not one.
        if not inner or (text[0] == "_" and inner.islower()) or inner.find("}") < inner.find("{"):
            break
        text = inner
    return text
