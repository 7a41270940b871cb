"""The number or expression that a worked solution arrives at."""

import re

from semunseen.extraction.calculation import AMOUNT, ARITHMETIC
from semunseen.extraction.final import CONCLUDES, is_finished, is_one_remark, stated_answer
from semunseen.extraction.found import BOLD, Finder, Found, last_sentences, sentence_end, unwrapped
from semunseen.extraction.statements import statements
from semunseen.records import Question

_WHOLE = r"\d{1,3}(?:(?:,|\{,\}|,\\!|\\,)\d{3}){1,9}(?!\d)|\d{1,99}"
_DIGITS = rf"(?:{_WHOLE})(?:[.,]\d{{1,2}}(?![\d,])|\.\d{{1,99}})?"
_NUMBER = re.compile(
    r"-?\\[dt]?frac\{\d{1,99}\}\{\d{1,99}\}|[½⅓⅔¼¾⅛⅜⅝⅞]|"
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
# A number may be only a piece of the value, as in 5√2, (1, 2) or x > 3.
_SYMBOL = r"(?:[\d()\[\]{}+*/^<>≤≥√π²³±-]|[.,](?= ?-?\d)|\\?(?:sqrt|pi\b)|(?<![A-Za-z'’])[b-z](?![A-Za-z]))"
_SYMBOLS = re.compile(rf"{_SYMBOL}(?:(?<!\d) {_SYMBOL}| (?=[-+*/<>≤≥±] ){_SYMBOL}|{_SYMBOL}){{0,80}}")
_COMPOUND = re.compile(r"[√π]|sqrt|pi|[b-z] ?[<>≤≥] ?-?\d|^\(-?[\d./]+, -?[\d./]+\)$")
_EQUALS = re.compile(r"(?<![<>!])=|≈|\\approx|(?<=\d )equals\b")
_AFTERTHOUGHT = re.compile(
    r"\W{0,4}(?:let me know|i hope|hope th|feel free|would you like|do you|is there|note\b"
    r"|(?:to )?(?:(?:double.|quick |sanity )?check\b|verif|confirm\b)"
    r"|this (?:matches|confirms|checks|is consistent|assumes))",
    re.IGNORECASE,
)
_GOES_ON = re.compile(
    r"\b(?:let['’]s|let me|we (?:need|must|should|will)|I need|next,|first,)", re.IGNORECASE
)
_ARRIVES = re.compile(
    r"(?:=|>>|\b(?:so|therefore|thus)\b[^=\d]{0,150}(?=[\d,.]{1,20} [a-z]{3})) ?\$?-?\d[\d,.]{0,20}%?"
    r"(?:(?: \d{1,9})?[ /'’-][a-z]{1,15}){0,12}(?<! the)(?<! and)(?<! of)(?<! to)(?<! so)(?<! is)$"
    r"|\b(?:result|total)\b[^=\d]{0,30}\d[\d,.]{0,20}%?$",
    re.IGNORECASE,
)
# The same value in other terms, as in "3/8 (or 37.5%)".
_RESTATED = re.compile(r" \((?:or |about|approx|roughly|i\.e\.)|,? or (?:about|approx|roughly|[\d.]{1,9}%)")
_ROOTS = re.compile(
    r"\b([a-z]) ?= ?-?[\d./]{1,20}(?<!\.)"
    r"(?:[\s*$\\(),]{1,9}(?:(?:and|or)[\s*$\\(]{1,9})?\1 ?= ?-?[\d./]{1,20}(?<!\.)){1,9}"
)


class MathAnswer(Finder):
    """The value that a reply boxes or states; failing that, the one in its last sentence."""

    name = "math"

    def find(self, question: Question, reply: str) -> Found | None:
        found = stated_answer(reply)
        # "Answer:" may only open the working.
        if found and (len(found.text.split()) < 4 or not ARITHMETIC.search(reply, found.end)):
            if is_formula(found.text) and any(
                s.enclosed and s.start <= found.start < s.end for s in statements(reply)
            ):
                return found
            return _value_in(question, reply, found) or found
        first = unwrapped(reply, 0, len(reply.partition("\n")[0]), stated=False)
        if (
            first
            and is_formula(first.text)
            and (first.end > len(reply) - 5 or _NUMBER.fullmatch(first.text.lstrip("$€£")))
        ):
            return _value_in(question, reply, first)
        last = [span for span in last_sentences(reply) if not _AFTERTHOUGHT.match(reply, span[0])]
        if not last or _GOES_ON.search(reply, *last[0]) or reply.count("{") > reply.count("}"):
            return None
        sentence = Found(reply[slice(*last[0])], *last[0], stated=False)
        if not CONCLUDES.match(sentence.text) and (headline := _headline(question, reply)):
            return headline
        is_short = is_one_remark(reply) and (len(reply.split()) <= 4 or len(AMOUNT.findall(reply)) == 1)
        if is_finished(reply) or is_short or _ARRIVES.search(sentence.text) or sentence.end < len(reply) - 5:
            return _value_in(question, reply, sentence)
        return None


def is_formula(text: str) -> bool:
    """Whether a text is a number or an expression, with no words around it."""
    return bool(re.search(r"[\d\\π]", text)) and not _WORD.search(_NOT_PROSE.sub("", text))


def _headline(question: Question, reply: str) -> Found | None:
    """The value of a reply that leads with it, and has no other in bold."""
    bold = [each for each in BOLD.finditer(reply) if re.match(r"[-$€£\\]{0,3}\d(?!\. )", each[1])]
    if len(bold) != 1 or bold[0].end() > sentence_end(reply, 0) or bold[0][1] in question.text:
        return None
    return _value_in(question, reply, Found(bold[0][1], *bold[0].span(1), stated=False))


def _value_in(question: Question, reply: str, part: Found) -> Found | None:
    """The value within a sentence: the one in bold, the right side of an equation, or the newest number."""
    start, end = part.start, part.end
    if (roots := _ROOTS.search(reply, start, end)) and not _NUMBER.search(reply, roots.end(), end):
        return Found(", ".join(re.findall(r"-?[\d./]+", roots[0])), *roots.span(), part.stated)
    if (again := _RESTATED.search(reply, start, end)) and _NUMBER.search(reply, start, again.start()):
        end = again.start()
    if bold := [each for each in BOLD.finditer(reply, start, end) if re.search(r"\d(?!:$)", each[1])]:
        start, end = ([each for each in bold if each[1] not in question.text] or bold)[-1].span(1)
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
    for run in _SYMBOLS.finditer(reply, part.start, part.end):
        if run.start() <= number.start() < run.end() and _COMPOUND.search(run[0]):
            return unwrapped(reply, *run.span(), stated=part.stated)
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
