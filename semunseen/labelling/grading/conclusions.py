"""The part of an answer that gives its result, and the maths that stands there."""

import re
from collections.abc import Iterator
from itertools import accumulate

from semunseen.values import MATHS, Value, read_value
from semunseen.values.notation import same_signs
from semunseen.values.numbers import NUMBER_WORDS, PARTS

_NUMBER = re.compile(
    rf"(?i)[\dπ∞]|\\[a-z]|\b(?:{'|'.join(sorted(NUMBER_WORDS - {'first', 'second', 'one'}))})\b"
)
_STATES = re.compile(r"(?i)\banswer(?: is\b|:)|####|\nA:")
_CONCLUDES = re.compile(
    r"(?i)\b(?:so(?! far| many| much| until)|thus|therefore|hence|leaving|leaves|giving|gives)\b"
)
_WORKS = re.compile(
    r"(?i)\d ?[+*×=] ?\$?\d|\b(?:then|left|remains?|remaining|altogether|in all|minus|plus"
    r"|start(?:s|ed)? with|ends? up|step \d+|initially|at first|first (?:thought|\d+)|is wrong)\b"
)
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z])|\n")
_CLAUSE_END = re.compile(r"(?<=[.!?;])\s|\n|, (?=[a-z]{2})|\b(?:and|then) (?=[a-z]{2})|, and\b")
_REASON = re.compile(r"(?i)\b(?:because|since|after|out of|which is)\b")
_YIELDS = re.compile(r"(?<=\d) (?:is|equals|makes) (?=[-$]?\d)")
_ASKS_TIME = re.compile(r"(?i)when (?:did|was|were|does|is|do|will)\b[^.,]*$|(?:in )?wh\w+ year\b")
_DIGITS = re.compile(r"\d+(?:[.,]\d+)*")
_MATHS_PIECE = re.compile(r"[\d\\^+=<>≤≥π∞√±×·÷∪{}]|^[-*/&]$|^\W*[b-zB-HJ-Z]\W*$|sqrt|^pi\b")
# More than a number and its unit.
_COMPOUND = re.compile(
    r"[\d)] ?[/^*×] ?[\d({]|[\^√π±∞¼-¾⅐-⅞²³]|\\[a-z]|sqrt|[(\[]-?[\d.]+, ?-?\d|\d[ixyz]\b|\d ?pi\b"
)
_IN_OTHER_UNITS = re.compile(r"[A-Za-z] \([\d.,]+ [A-Za-z]{2,}\)")  # 8,849 m (29,032 ft)
_NUMBER_WORDS = frozenset((*NUMBER_WORDS, *PARTS, "minus", "negative"))
_MAX_PIECES, _MAX_UNIT_WORDS = 60, 3
_MAX_SPANS = 50


def is_compound(text: str) -> bool:
    return _COMPOUND.search(text) is not None


def result_of(answer: str, question: str) -> str:
    """What is boxed, what follows "the answer is" or "so", or the last step of working; otherwise all."""
    if boxed := _last_box(answer):
        return boxed
    for cue in (_STATES,) if _ASKS_TIME.match(question) else (_STATES, _CONCLUDES):
        for part in reversed(cue.split(answer)[1:]):
            if _NUMBER.search(sentence := _SENTENCE_END.split(part.lstrip(": \n"), maxsplit=1)[0]):
                return _without_working(sentence)
    given = set(_DIGITS.findall(question))
    if _ASKS_TIME.match(question) or not (len(given) > 1 or _WORKS.search(answer)):
        return answer
    steps = [step for step in _CLAUSE_END.split(answer) if _NUMBER.search(step) and not _REASON.match(step)]
    new = [step for step in steps if not set() < set(_DIGITS.findall(step)) <= given]
    return _without_working((new or steps or [answer])[-1])


def _last_box(answer: str) -> str | None:
    _, box, rest = answer.rpartition("\\boxed{")
    depths = accumulate((sign == "{") - (sign == "}") for sign in rest) if box else ()
    return next((rest[:end] for end, depth in enumerate(depths) if depth < 0), None)


def _without_working(sentence: str) -> str:
    claim = _REASON.split(sentence, maxsplit=1)[0]
    claim = claim if _NUMBER.search(claim) else sentence
    return _YIELDS.split(claim)[-1]


def maths_in(text: str, question: str) -> Iterator[tuple[str, Value]]:
    """Each longest run of words that looks like maths, with its unit: 2√3 cm, and not the 2 within it."""
    if (whole := read_value(text, question)).kind == MATHS:
        yield " ".join(text.split()), whole
        return
    pieces = text.split()
    start, spans = 0, 0
    while start < len(pieces) and spans < _MAX_SPANS:
        end = start
        while end < min(len(pieces), start + _MAX_PIECES) and _continues(pieces, start, end):
            end += 1
        if end > start:
            spans += 1
            yield from _longest(pieces[start:end], pieces[end : end + _MAX_UNIT_WORDS], question)
        start = max(end, start + 1)


def _continues(pieces: list[str], start: int, at: int) -> bool:
    if at > start and pieces[at - 1].endswith((".", ":", "?")):
        return False
    if at > start and _IN_OTHER_UNITS.match(" ".join(pieces[at - 1 : at + 2])):
        return False
    if pieces[at] in ("and", "or"):
        return start < at < len(pieces) - 1 and _is_maths(pieces[at + 1])
    return _is_maths(pieces[at])


def _is_maths(piece: str) -> bool:
    words = piece.lower().strip(".,").split("-")
    return bool(_MATHS_PIECE.search(same_signs(piece))) or all(word in _NUMBER_WORDS for word in words)


def _longest(pieces: list[str], following: list[str], question: str) -> Iterator[tuple[str, Value]]:
    # In "5 in all" there are no inches.
    following = following[: following.index("in")] if "in" in following else following
    for count in range(len(following), -1, -1):
        span = " ".join(pieces + following[:count]).rstrip(",;:?")
        value = read_value(span, question)
        if value.kind == MATHS and (count == 0 or value.label == "unit" or "degree" in span):
            yield span, value
            return
    # An aside in brackets, or a run that is several things.
    run = " ".join(pieces)
    parts = re.split(r",? (?:and|or) |, | \((?=[^()]*\)\W*$)", run)
    for part in [run] if re.search(r"[(\[{][^)\]}]{0,80},", run) else parts:
        yield part, read_value(part, question)
