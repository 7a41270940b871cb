"""Whether an answer's words state those of a gold answer."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from semunseen.labelling.grading.chronology import dates, gives_date
from semunseen.labelling.grading.terms import BREAK, FILLER, NOT, Word, is_essential, is_number, read_words
from semunseen.text import canonical
from semunseen.values.dates import spell_out_dates

_POLARITY = {"yes": True, "true": True, "no": False, "false": False}
_POLAR_WORD = re.compile(r"(?:^\W*|[.,:]\W{0,8}|\bis\W{1,8})(yes|no(?!\s+\w)|true|false)\b")
_UNSURE = re.compile(r"\b(?:know|idea|sure|unsure|unclear|unknown|maybe|whether|information|sorry|cannot)\b")
# What a gold answer may have beyond its point: "Mercury (planet)", "B. R. Ambedkar".
_OPTIONAL = re.compile(r"(?<=\w) \([^()]*\)|\b(?:[A-Z]\. ?){1,4}(?=[A-Z][a-z])")
# In "President Lincoln" the title does not stand for another first name.
_TITLE = re.compile(r"(?i)mrs?|ms|dr|sir|dame|lord|lady|king|queen|emperor|pope|president|general|professor")
_NO_CONTENT = frozenset((FILLER, BREAK))


def states(answer: str, golds: Sequence[str], question: str) -> bool:
    """Whether the answer asserts a gold answer's numbers and half its words, and alters none."""
    asked = read_words(question)
    # 03/04/1921 may be read in either order, but the gold and the answer in the same one.
    texts = [answer, *golds]
    one = [spell_out_dates(text, day_first=True) for text in texts]
    other = one if one == texts else [spell_out_dates(text, day_first=False) for text in texts]
    return _states(one[0], one[1:], asked) or (other != one and _states(other[0], other[1:], asked))


def _states(answer: str, golds: Sequence[str], asked: list[Word]) -> bool:
    said = read_words(answer)
    reply = _Reply(said, asked)
    for wording in golds:
        gold = canonical(wording)
        if gold in _POLARITY:
            if _polarity(canonical(answer), said, asked) is _POLARITY[gold]:
                return True
        elif _content(words := read_words(_OPTIONAL.sub("", wording))):
            if reply.states(words):
                return True
        # "The Who" and "*" have no terms, so they must appear as they are.
        elif gold and re.search(rf"(?<!\w){re.escape(wording.strip())}(?!\w)", answer):
            return True
    return False


class _Reply:
    """An answer's words, beside those of its question."""

    def __init__(self, said: list[Word], asked: list[Word]) -> None:
        self._said, self._question = said, asked
        self._asked = dict(asked).keys()
        # A question with a negation gets it back in the answer, where it denies nothing.
        self._affirmed = list(_undenied(said, NOT)) if NOT in dict(said) and NOT not in self._asked else said

    def states(self, gold: list[Word]) -> bool:
        wanted = _content(gold)
        said = self._said if NOT in wanted else self._affirmed
        if gold_dates := dates(wanted):
            return any(gives_date(date, _content(said)) for date in gold_dates)
        if len(wanted) == 1 and is_number(wanted[0]):
            return self._states_number(wanted[0], said)
        # Words of the question prove nothing, unless it offers the answer as a choice.
        new = {term for term in wanted if term not in self._asked}
        if not new:
            new, said = set(wanted), self._without_echo(said, len(gold) + 2)
        missing = new - dict(said).keys()
        if not missing or _differs_in_spacing(gold, said):
            return True
        if any(map(is_essential, missing)):
            return False
        # A number carries its unit.
        enough = 2 * len(missing) <= len(new) or any(map(is_number, new))
        return enough and not self._alters(gold, said, missing)

    def _states_number(self, number: str, said: list[Word]) -> bool:
        """Neither the working of a sum nor the question's own figures are its result."""
        if number not in dict(said):
            return False
        if number in self._asked:
            said = self._without_echo(said, 6)
        start = max((position for position, word in enumerate(said) if word[1] == "="), default=0)
        numbers = {term for term, _ in said[start:] if is_number(term)}
        return number in ((numbers - self._asked) or numbers)

    def _without_echo(self, said: list[Word], length: int) -> list[Word]:
        """Leave out each run of `length` words copied from the question, and a comparison's loser."""
        question = {run for _, run in _runs(self._question, length)}
        echoed = {
            start + step for start, run in _runs(said, length) if run in question for step in range(length)
        }
        return list(_undenied([word for position, word in enumerate(said) if position not in echoed], "than"))

    def _alters(self, gold: list[Word], said: list[Word], missing: set[str]) -> bool:
        """Whether the missing words are replaced (Theodore Roosevelt), not just left out (Roosevelt)."""
        gold = [word for word in gold if word[0] != BREAK]
        expected = {*dict(gold), *self._asked, *_NO_CONTENT}
        # In a terse answer every word counts; in a sentence only a name can stand for a name.
        terse = len(dict(said).keys() - expected) <= len(gold)

        def is_replaced(in_gold: int, in_answer: int) -> bool:
            if not (0 <= in_gold < len(gold) and 0 <= in_answer < len(said)):
                return False
            (lost, lost_spelling), (other, spelling) = gold[in_gold], said[in_answer]
            if lost not in missing or other in expected or _TITLE.fullmatch(spelling):
                return False
            if any(_is_variant(other, term) for term in missing):
                return False
            return terse or is_number(other) or (spelling[0].isupper() and lost_spelling[0].isupper())

        return all(
            is_replaced(i - 1, j - 1) or is_replaced(i + 1, j + 1)
            for i, (term, _) in enumerate(gold)
            if term and term not in self._asked
            for j, word in enumerate(said)
            if word[0] == term
        )


def _content(words: Sequence[Word]) -> list[str]:
    return [term for term, _ in words if term not in _NO_CONTENT]


def _runs(words: Sequence[Word], length: int) -> Iterator[tuple[int, tuple[str, ...]]]:
    spellings = [spelling.casefold() for _, spelling in words]
    for start in range(len(words) - length + 1):
        yield start, tuple(spellings[start : start + length])


def _undenied(said: Sequence[Word], denial: str) -> Iterator[Word]:
    """A denial reaches to the end of its clause."""
    denying = False
    for word in said:
        denying = word[0] == denial or (denying and word[0] != BREAK)
        if not denying:
            yield word


def _differs_in_spacing(gold: Sequence[Word], said: Sequence[Word]) -> bool:
    """As Spider-Man and Spiderman do, whichever of them is the gold answer."""
    if len(gold) > 3 or any(is_number(term) for term, _ in gold):
        return False
    joined = "".join(spelling for _, spelling in gold).casefold()
    spellings = [spelling for _, spelling in said]
    if joined not in "".join(spellings).casefold():
        return False
    return joined in map(str.casefold, [*spellings, *map("".join, pairwise(spellings))])


def _is_variant(one: str, other: str) -> bool:
    """Dave and David, km and kilometers, Richie and Ritchie; but not Austria and Australia."""
    short, long = sorted((one, other), key=len)
    if is_number(short) or short[0] != long[0]:
        return False
    if len(short) <= 2:
        return short[-1] in long
    if len(short) <= 5 and short[:3] == long[:3]:
        return True
    return len(long) - len(short) <= 1 and SequenceMatcher(None, short, long).ratio() > 0.8


def _polarity(answer: str, said: list[Word], asked: list[Word]) -> bool | None:
    """An answer's yes or no: said outright, or by restating the question with or without a negation."""
    if outright := _POLAR_WORD.search(answer.replace("is not true", "is false")):
        return _POLARITY[outright[1]]
    terms, question = set(_content(said)), set(_content(asked))
    if _UNSURE.search(answer) or answer.endswith("?"):
        return None
    if NOT in terms or "no" in terms:
        return False
    return True if question and 4 * len(question & terms) >= 3 * len(question) else None
