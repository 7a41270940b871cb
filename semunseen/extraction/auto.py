"""Choose the extractor for one question, from its wording, its options and its replies."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from semunseen.extraction.abstention import declines
from semunseen.extraction.calculation import is_calculation
from semunseen.extraction.final import FinalAnswer, Plain, is_one_remark, stated_answer
from semunseen.extraction.found import Finder, Found
from semunseen.extraction.lettering import options_of
from semunseen.extraction.maths import MathAnswer, is_formula
from semunseen.extraction.multiple_choice import ChosenLetter, ChosenOption, names_a_letter
from semunseen.extraction.structured import JsonAnswer, is_json
from semunseen.records import Question


class _MostlyJson(JsonAnswer):
    """A reply that ignores the format of its fellows may still state an answer."""

    def find(self, question: Question, reply: str) -> Found | None:
        found = super().find(question, reply)
        if found is None:
            return _FINAL.find(question, reply) if not is_json(reply) else None
        inner = None if found.text.startswith(("{", "[")) else _PLAIN.find(question, found.text)
        return found._replace(text=inner.text) if inner else found


_PLAIN, _FINAL, _MATH, _JSON = Plain(), FinalAnswer(), MathAnswer(), _MostlyJson()
_OPTION, _LETTER = ChosenOption(), ChosenLetter()


class Auto(Finder):
    """The first of choice, json, math and final that suits half of a question's replies; or else plain."""

    name = "auto"

    def find(self, question: Question, reply: str) -> Found | None:
        return self.choose(question, [reply]).find(question, reply)

    def choose(self, question: Question, replies: Sequence[str]) -> Finder:
        counts = Counter(replies)

        def suits(test: Callable[[str], object], share: float = 0.5) -> bool:
            lacking, left = max(1, share * len(replies)), len(replies)
            for reply, count in counts.items():
                lacking, left = lacking - count * bool(test(reply)), left - count
                if not 0 < lacking <= left:
                    break
            return lacking <= 0

        def leaves_out_a_remark(read: Callable[[str], object]) -> bool:
            return any(is_one_remark(r) and not read(r) and not declines(question, r) for r in counts)

        # Letters in a question's text may also number its parts, each of which a reply answers.
        if options_of(question) and suits(partial(_OPTION.find, question), 0 if question.choices else 0.3):
            return _OPTION
        if question.choices:
            return _PLAIN if suits(lambda r: is_one_remark(r) or declines(question, r)) else _OPTION
        letter = partial(_LETTER.find, question)
        if suits(partial(names_a_letter, question)) and not leaves_out_a_remark(letter):
            return _LETTER
        if suits(is_json):
            return _JSON
        if suits(partial(_works_out_a_value, question)):
            return _MATH
        return _FINAL if suits(stated_answer) and not leaves_out_a_remark(stated_answer) else _PLAIN


def _works_out_a_value(question: Question, reply: str) -> bool:
    found = stated_answer(reply)
    if found and is_formula(found.text):
        return True
    return is_calculation(question, reply) and (not found or any(map(str.isdigit, found.text)))
