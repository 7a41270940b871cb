"""Grade with no model: by the option chosen, by value, and then by words."""

import re

from semunseen.errors import RequestError
from semunseen.labelling.grading.conclusions import is_compound, maths_in, result_of
from semunseen.labelling.grading.letters import as_letter, named_letters, options_of
from semunseen.labelling.grading.word_matching import states
from semunseen.records import Question
from semunseen.values import MATHS, Value, compare, read_value, same_value
from semunseen.values.notation import plain
from semunseen.values.parsing import MAX_LENGTH, items_of

_SPANS = {
    "code": re.compile(r"\d+(?:\.\d+)*"),
    "time": re.compile(r"(?i)\b\d\d?(?:(?::\d\d)? ?[ap]\.?m\b|:\d\d)"),
}
_PAIR = re.compile(r"(?<!\d)(\d+) ?[-–:] ?(\d+)")  # a score or a ratio
_VERSION = re.compile(r"[a-z]?[A-Z]\w* (\d+\.\d*[1-9]0*)")
_OTHER_VALUE = re.compile(r"\d or \W?\d|^(?:minus|negative) ")
_STAND_IN = "70707"
_ALGEBRA = re.compile(r"[=<>≤≥+]|\b[a-z] ?[-/]|[-/] ?[a-z]\b")


class WordGrader:
    """An answer is correct if it chooses the right option, has a gold answer's value, or states its words."""

    free = True

    def is_correct(self, question: Question, answer: str) -> bool:
        if not answer.strip():
            return False
        if answer in question.gold and not question.choices:
            return True
        golds = [gold for gold in question.gold if gold.strip()]
        letters = {letter for gold in golds if (letter := as_letter(gold))}
        options = options_of(question) if letters or question.choices else {}
        if right := _right_options(options, letters, golds):
            return _chosen(answer, options, question.text) in right
        if letters:
            named, outright = named_letters(answer)
            if len(named) == 1 and named <= letters:
                return True
            if outright and as_letter(golds[0]):
                return False
        return _agrees(answer, [gold for gold in golds if not (letters and as_letter(gold))], question.text)


def _right_options(options: dict[str, str], letters: set[str], golds: list[str]) -> set[str]:
    by_text = {letter for letter, text in options.items() if text in golds}
    # An option's text may itself be a letter.
    return (by_text & letters) or (letters & options.keys()) or by_text


def _chosen(answer: str, options: dict[str, str], question: str) -> str | None:
    """The one option that an answer gives by its letter or by its text."""
    if (letter := as_letter(answer)) in options:
        return letter
    for is_same in (str.__eq__, same_value):
        if same := [letter for letter, text in options.items() if is_same(answer.strip(), text.strip())]:
            return same[0] if len(same) == 1 else None
    named, outright = named_letters(answer)
    if outright and named & options.keys():
        return named.pop() if len(named) == 1 else None
    # The options' words are not the question's own.
    stem = question.partition(options["B"] if len(options) > 1 else "\0")[0].rpartition(options["A"] or "\0")[
        0
    ]
    stated = [letter for letter, text in options.items() if _agrees(answer, [text], stem or question)]
    if len(stated) > 1:
        quoted = [letter for letter in stated if options[letter].casefold() in answer.casefold()]
        # "Carbon dioxide" holds "carbon".
        stated = [
            one
            for one in quoted
            if sum(options[one].casefold() in options[o].casefold() for o in quoted) == 1
        ]
    found = set(stated) or named & options.keys()
    return found.pop() if len(found) == 1 else None


def _agrees(answer: str, golds: list[str], question: str) -> bool:
    value = read_value(answer, question)
    by_words, undecided = [], False
    for gold in golds:
        wanted = read_value(gold, question)
        wording = plain(gold) if ("\\" in gold or "{" in gold) and len(gold) <= MAX_LENGTH else gold
        verdict = compare(value, wanted)
        if verdict is None:
            undecided |= value.label == wanted.label == "too large"
            verdict = _holds(answer, value, wording, wanted, question)
        if verdict:
            return True
        if verdict is None:
            by_words.append(wording)
    if undecided:
        raise RequestError("the answer and the gold answer are too large to work out: use grader=openai")
    return bool(by_words) and states(answer, by_words, question)


def _holds(answer: str, value: Value, gold: str, wanted: Value, question: str) -> bool | None:
    """Whether an answer that is no such value as the gold holds it; None where words must tell."""
    if wanted.kind == MATHS or wanted.label == "too large":
        return (
            value.kind != "code"
            and value.label != "too large"
            and _gives_maths(answer, gold, wanted, question)
        )
    if wanted.kind in _SPANS and (spans := _SPANS[wanted.kind].findall(answer)):
        return any(same_value(span, gold, question) for span in spans)
    if wanted.kind == "json" or _replaces_an_item(answer, gold):
        return False
    if (pair := _PAIR.fullmatch(gold)) and pair[1] != pair[2] and (pair[2], pair[1]) in _PAIR.findall(answer):
        return False
    if (version := _VERSION.fullmatch(gold)) and version[1] not in _SPANS["code"].findall(answer):
        return False
    return None


def _gives_maths(answer: str, gold: str, wanted: Value, question: str) -> bool:
    """Whether the result of a sentence has the gold's value.

    Words tell whether a result is denied or only echoes the question. So maths that they would misread is
    first put in words' reach if it is the gold, and taken away if it is not.
    """
    result = result_of(answer, question)
    wording = _STAND_IN if is_compound(gold) or _ALGEBRA.search(gold) or not wanted.kind else gold
    for span, value in maths_in(result, question):
        if compare(value, wanted):
            if is_compound(span) or not states(span, [wording], ""):
                result = _in_place(result, span, wording)
        elif is_compound(span) or _OTHER_VALUE.search(span) or value.label == wanted.label == "unit":
            result = _in_place(result, span, "")
    return states(result, [wording], question)


def _in_place(text: str, span: str, replacement: str) -> str:
    return " ".join(text.split()).replace(span, f" {replacement} ", 1)


def _replaces_an_item(answer: str, gold: str) -> bool:
    """Whether both are lists, and the answer has another item in the place of one of the gold's."""
    if max(len(answer), len(gold)) > MAX_LENGTH or len(wanted := items_of(gold)) < 3:
        return False
    given = items_of(answer)
    missing = any(not states(answer, [item], "") for item in wanted)
    return missing and any(not any(states(item, [each], "") for each in wanted) for item in given)
