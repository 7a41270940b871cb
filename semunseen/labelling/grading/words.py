"""Grade with no model: by the option chosen, by value, and then by words."""

import re

from semunseen.labelling.grading.letters import as_letter, named_letters, options_of
from semunseen.labelling.grading.results import is_compound, maths_in, result_of
from semunseen.labelling.grading.statements import states
from semunseen.records import Question
from semunseen.values import MATHS, Value, compare, read_value, same_value
from semunseen.values.notation import plain
from semunseen.values.reading import MAX_LENGTH, items_of

_CODE = re.compile(r"[vV]?\d+(?:\.\d+)*")
_STAND_IN = "70707"
_MAY_CONVERT = re.compile(r"%|\d[eEk]|half|third|quarter")
_ALGEBRA = re.compile(r"[=<>≤≥+]|\b[a-z] ?[-/]|[-/] ?[a-z]\b")


class WordGrader:
    """An answer is correct if it chooses the right option, has a gold answer's value, or states its words."""

    free = True

    def is_correct(self, question: Question, answer: str) -> bool:
        if not answer.strip():
            return False
        golds = [gold for gold in question.gold if gold.strip()]
        letters = {letter for gold in golds if (letter := as_letter(gold))}
        options = options_of(question) if letters or question.choices else {}
        if right := _right_options(options, letters, golds):
            return _chosen(answer, options, question.text) in right
        if letters:
            named, outright = named_letters(answer)
            if len(named) == 1 and named <= letters:
                return True
            if outright and as_letter(golds[0]) and answer not in golds:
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
    by_words = []
    for gold in golds:
        wanted = read_value(gold, question)
        verdict = compare(value, wanted)
        if verdict is None and wanted.kind == MATHS:
            verdict = value.kind != "code" and _gives_maths(answer, gold, wanted, question)
        elif verdict is None and wanted.kind == "code":
            verdict = any(same_value(code, gold, question) for code in _CODE.findall(answer))
        elif verdict is None and (wanted.kind == "json" or _replaces_an_item(answer, gold)):
            verdict = False
        if verdict:
            return True
        if verdict is None:
            by_words.append(plain(gold) if "\\" in gold and len(gold) <= MAX_LENGTH else gold)
    return bool(by_words) and states(answer, by_words, question)


def _gives_maths(answer: str, gold: str, wanted: Value, question: str) -> bool:
    """Whether the result of a sentence has the gold's value."""
    result, compound = result_of(answer, question), is_compound(gold) or _ALGEBRA.search(gold)
    if compound or wanted.label or "." in gold or _MAY_CONVERT.search(result) or is_compound(result):
        for span, value in maths_in(result, question):
            same = compare(value, wanted)
            if same is not False and value.barest == wanted.barest and not (compound or is_compound(span)):
                continue
            # Words tell whether it is denied, so a plain number takes its place.
            if same and states(_in_place(result, span, _STAND_IN), [_STAND_IN], ""):
                return True
            if is_compound(span) or value.label == wanted.label == "unit":
                result = _in_place(result, span, "")
    return not compound and states(result, [gold], question)


def _in_place(text: str, span: str, replacement: str) -> str:
    return " ".join(text.split()).replace(span, f" {replacement} ", 1)


def _replaces_an_item(answer: str, gold: str) -> bool:
    """Whether both are lists, and the answer has another item in the place of one of the gold's."""
    if max(len(answer), len(gold)) > MAX_LENGTH or len(wanted := items_of(gold)) < 3:
        return False
    given = items_of(answer)
    missing = any(not states(answer, [item], "") for item in wanted)
    return missing and any(not any(states(item, [each], "") for each in wanted) for item in given)
