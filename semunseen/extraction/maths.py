"""The number or expression that a worked solution arrives at."""

import re

from semunseen.extraction.final import CONCLUDES, is_finished, is_one_remark, stated_answer
from semunseen.extraction.found import BOLD, Finder, Found, last_sentences, unwrapped
from semunseen.extraction.statements import statements
from semunseen.records import Question

_WHOLE = r"\d{1,3}(?:(?:,|\{,\}|,\\!|\\,)\d{3}){1,9}(?!\d)|\d{1,99}"
_DIGITS = rf"(?:{_WHOLE})(?:[.,]\d{{1,2}}(?![\d,])|\.\d{{1,99}})?"
_NUMBER = re.compile(
    rf"(?<![A-Za-z\d.^_/])(?:(?<![)\]])[-−](?:\\?\$)?)?"
    rf"(?:(?:\d{{1,9}} (?=\d{{1,3}}/\d))?{_DIGITS}|\.\d{{1,99}})"
    rf"(?:[/:^]\d{{1,99}}|[eE][-+]?\d{{1,3}}| ?[x×] ?10\^-?\d{{1,3}})?(?!\d)"
    r"(?: ?\\?%| (?:thousand|million|billion|trillion)\b| ?[ap]\.?m\b)?"
)
_UNIT = re.compile(
    r" ?(?:(?:[kcm]?m|[km]?g|m?[lL]|m?s|[kmM]?[WJVN]|[kMG]?Hz|[KMGT]B|ft|lbs?|oz|mph|°[CF])(?:/[a-z]{1,2})?"
    r"(?:\^?[23²³])?|(?:kilo|centi|milli)?(?:met(?:er|re)|gram|lit(?:er|re))s?|(?:second|minute|hour|day|week"
    r"|month|year|mile|yard|cent|ounce)s?|feet|inches)(?![\w'’])"
)
_FORMULA = re.compile(
    r"\\\((.{1,300}?)\\\)|\\\[(.{1,300}?)\\\]|\$\$?([^$\s](?:[^$]{0,300}[^$\s])?)\$(?!\d)", re.S
)
_NOT_PROSE = re.compile(
    r"\\(?:text|mathrm|begin|end)\{[^{}]{0,40}\}|\\[a-zA-Z]+|\b(?:sqrt|sin|cos|tan|log|and|exp)\b"
)
_WORD = re.compile(r"[^\W\d_]{3}|[\u3040-\u9fff]|\b(?:is|so|to|of|it|he|we)\b", re.IGNORECASE)
_EQUALS = re.compile(r"(?<![<>!])=|≈|\\approx")
_ARITHMETIC = re.compile(
    r"\d[^\n=\d]{0,20}(?:[-+*/×÷x]|\\times|\\cdot|\\div|\}\{)[^\n=\d]{0,6}\d[^\n=]{0,30}="
)
_ASKS_AMOUNT = re.compile(
    r"\b(?:how (?:many|much|long|far|old|fast)|calculate|compute|solve|evaluate|simplify|find"
    r"|what(?:['’]s| is| was| will| percent\w*| fraction)"
    r"|cuánt\w+|combien|wie ?viele?|quant[oaie]s?|сколько)\b|多少",
    re.IGNORECASE,
)
_AMOUNT = re.compile(
    r"\d+(?:[.,]\d+)?|\b(?:two|three|four|five|six|seven|eight|nine|ten|twelve|twenty|half|twice|dozen)\b",
    re.I,
)
_AFTERTHOUGHT = re.compile(
    r"\W{0,4}(?:let me know|i hope|hope th|feel free|would you like|do you|is there|note\b|check\b|verif"
    r"|this (?:matches|confirms|checks|is consistent))",
    re.IGNORECASE,
)
_GOES_ON = re.compile(
    r"\b(?:let['’]s|let me|we (?:need|must|should|will)|I need|next,|first,)", re.IGNORECASE
)
_ARRIVES = re.compile(
    r"(?:=|>>|\b(?:so|therefore|thus)\b[^=\d]{0,150}(?=[\d,.]{1,20} [a-z]{3})) ?\$?-?\d[\d,.]{0,20}%?"
    r"(?:[ /'’][a-z]{1,15}){0,12}(?<! the)(?<! and)(?<! of)(?<! to)(?<! so)(?<! is)$",
    re.IGNORECASE,
)


class MathAnswer(Finder):
    """The value that a reply boxes or states; failing that, the one in its last sentence."""

    name = "math"

    def find(self, question: Question, reply: str) -> Found | None:
        found = stated_answer(reply)
        # "Answer:" may only open the working.
        if found and (len(found.text.split()) < 4 or not _ARITHMETIC.search(reply, found.end)):
            if is_formula(found.text) and any(
                s.enclosed and s.start <= found.start < s.end for s in statements(reply)
            ):
                return found
            return _value_in(question, reply, found) or found
        first = unwrapped(reply, 0, len(reply.partition("\n")[0]), stated=False)
        if first and is_formula(first.text) and (first.end > len(reply) - 5 or _NUMBER.fullmatch(first.text)):
            return _value_in(question, reply, first)
        last = [span for span in last_sentences(reply) if not _AFTERTHOUGHT.match(reply, span[0])]
        if not last or _GOES_ON.search(reply, *last[0]) or reply.count("{") > reply.count("}"):
            return None
        sentence = Found(reply[slice(*last[0])], *last[0], stated=False)
        is_short = is_one_remark(reply) and len(reply.split()) <= 4
        if is_finished(reply) or is_short or _ARRIVES.search(sentence.text) or sentence.end < len(reply) - 5:
            return _value_in(question, reply, sentence)
        return None


def is_formula(text: str) -> bool:
    """Whether a text is a number or an expression, with no words around it."""
    return bool(re.search(r"[\d\\π]", text)) and not _WORD.search(_NOT_PROSE.sub("", text))


def is_calculation(question: Question, reply: str) -> bool:
    """Whether the reply works a value out, as against mentioning numbers."""
    if len(reply) < 12 or not _AMOUNT.search(question.text):
        return False
    asks = _ASKS_AMOUNT.search(question.text)
    if "=" in reply and _ARITHMETIC.search(reply):
        return bool(asks) or len(_AMOUNT.findall(question.text)) > 1
    if not asks or (asks[0].lower().startswith(("what", "find")) and "=" not in reply):
        return False
    given, used = (set(_AMOUNT.findall(text.lower())) for text in (question.text, reply))
    sentences = last_sentences(reply)
    if len(given) < 2 or len(used) < 3 or len(sentences) < 2:
        return False
    return len(given & used) > 1 or bool(CONCLUDES.match(reply, sentences[0][0]))


def _value_in(question: Question, reply: str, part: Found) -> Found | None:
    """The value within a sentence: the one in bold, the right side of an equation, or the newest number."""
    start, end = part.start, part.end
    if bold := [each for each in BOLD.finditer(reply, start, end) if re.search(r"\d(?!:$)", each[1])]:
        start, end = bold[-1].span(1)
    if not is_formula(reply[start:end]):
        formulas = [each.span(each.lastindex or 0) for each in _FORMULA.finditer(reply, start, end)]
        formulas = [span for span in formulas if is_formula(reply[slice(*span)])]
        if formulas and not _NUMBER.search(reply, formulas[-1][1], end):
            start, end = formulas[-1]
    inner = unwrapped(reply, start, end, stated=part.stated)
    if inner is None:
        return None
    equals = list(_EQUALS.finditer(reply, inner.start, inner.end))
    # A stated "y = 2x + 1" or "x = 1, y = 2" is the answer as it stands.
    if equals and not (part.stated and is_formula(inner.text) and re.match(r"[a-z]\b", inner.text)):
        inner = unwrapped(reply, equals[-1].end(), inner.end, stated=part.stated) or inner
    if is_formula(inner.text) and not re.search(r">>|\\text|\\\$", inner.text):
        return inner
    return _number_in(question, reply, inner, leading=bool(equals) or part.stated)


def _number_in(question: Question, reply: str, part: Found, *, leading: bool) -> Found | None:
    numbers = list(_NUMBER.finditer(reply, part.start, part.end))
    if not numbers:
        return None
    if leading and numbers[0].start() - part.start < 3:
        number = numbers[0]
    else:
        given = {each[0] for each in _NUMBER.finditer(question.text)}
        first_seen = {each[0]: each.start() for each in reversed(list(_NUMBER.finditer(reply)))}
        number = max(numbers, key=lambda each: (each[0] not in given, first_seen.get(each[0], 0)))
    end = number.end()
    if unit := _UNIT.match(reply, end, part.end):
        end = unit.end()
        # As in "2 hours and 30 minutes".
        rest = next(
            (n for n in numbers if reply[end : n.start()] in (" ", " and ") and n.start() > end), None
        )
        end = more.end() if rest and (more := _UNIT.match(reply, rest.end(), part.end)) else end
    return Found(
        reply[number.start() : end].replace("\\$", "").replace("$", ""), number.start(), end, part.stated
    )
