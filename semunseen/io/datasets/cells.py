"""Passages and gold answers in the forms that question sets give them."""

import re
from collections.abc import Mapping
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.literals import list_or_text, structure_or_text
from semunseen.io.values import describe, gold_of, text_of
from semunseen.text import last_box

_PASSAGE_KEYS = ("text", "contexts", "sentences", "paragraph_text", "content", "page_content")
_YES_OR_NO = {"true": ("yes", "true"), "false": ("no", "false")}


def first(*values: Any) -> Any:
    return next((value for value in values if value not in (None, "", [])), None)


def structured(*values: Any) -> Any:
    """For a column of lists or objects, which a table holds as text."""
    return structure_or_text(first(*values))


def passage_of(value: Any, where: str) -> str:
    """One text from a passage, or from several, each of which may have a title and a list of sentences."""
    if isinstance(value, Mapping):
        body = next((value[key] for key in _PASSAGE_KEYS if key in value), None)
        if body is None:
            raise InputError(
                f"{where}: the context must be text or a list of texts, not {describe(value)}. "
                'Ignore the column with dataset.context_column="".'
            )
        title = value.get("title")
        if isinstance(title, list) and isinstance(body, list) and len(title) == len(body):
            return passage_of([{"title": t, "text": b} for t, b in zip(title, body, strict=True)], where)
        if not title:
            return passage_of(body, where)
        sentences = (passage_of(each, where) for each in (body if isinstance(body, list) else [body]))
        return f"{text_of(title, where, 'a title')}: {' '.join(filter(None, map(str.strip, sentences)))}"
    if not isinstance(value, list):
        return text_of(value, where, "the context")
    if len(value) == 2 and isinstance(value[0], str) and isinstance(value[1], list):
        return passage_of({"title": value[0], "text": value[1]}, where)
    return "\n\n".join(passage_of(each, where) for each in value)


def snippets(value: Any) -> Any:
    """BioASQ's, which repeat."""
    if not isinstance(listed := list_or_text(value), list):
        return listed
    texts = (each.get("text") if isinstance(each, dict) else each for each in listed)
    return "\n".join(dict.fromkeys(str(text).strip() for text in texts if text))


def open_gold(value: Any, where: str) -> tuple[str, ...]:
    """The gold of a question without options: one answer, a list, or a list written as text."""
    if isinstance(value, bool):
        return _YES_OR_NO[str(value).lower()]
    if isinstance(value, str):
        solution, _, final = value.strip().rpartition("####")
        if solution.strip("# ") and final.strip() and "\n" not in final:  # as GSM8K's worked solutions end
            value = [final]
        elif not re.fullmatch(r"\s*\[[^\[\]]*\)\s*", value):  # a half-open interval is no list
            value = structure_or_text(value) if _is_answer_object(value) else list_or_text(value)
    return gold_of(value, where)


def _is_answer_object(cell: str) -> bool:
    """Whether a cell spells the answers of SQuAD or of TriviaQA, and not a gold answer that is JSON."""
    parsed = structure_or_text(cell)
    return isinstance(parsed, dict) and isinstance(parsed.get("text", parsed.get("aliases")), list)


def verbatim(answer: Any) -> Any:
    """One answer, even where it looks like a list, as the interval [-2, 7] does."""
    return answer if isinstance(answer, list) else [answer]


def math_answer(*values: Any) -> Any:
    """MATH itself has no column of answers: each is in the last box of its solution."""
    answer, solution = first(*values[:-1]), values[-1]
    if answer is not None or not isinstance(solution, str):
        return verbatim(answer if answer is not None else solution)
    if (boxed := last_box(solution)) is not None:
        return [boxed]
    if not re.search(r"\\(?:boxed|fbox)", solution) and ("####" in solution or len(solution.split()) < 10):
        return solution if "####" in solution else [solution]
    raise InputError(
        "the solution has no answer in \\boxed{...}. Add a column `answer`, or name another with "
        'dataset.gold_column, or none with dataset.gold_column="".'
    )


def best_and_others(best: Any, others: Any) -> Any:
    """TruthfulQA's own file separates answers with semicolons."""
    others = list_or_text(others)
    return [best, others.split(";") if isinstance(others, str) else others]


def without_point_zero(answer: Any) -> Any:
    return re.sub(r"\.0+$", "", str(answer)) if answer is not None else None


def yes_or_no(answer: Any) -> Any:
    """BoolQ stores true and false, and a model replies yes or no."""
    return _YES_OR_NO.get(str(answer).lower(), answer)


def numbered_yes_or_no(label: Any) -> Any:
    return yes_or_no({"1": "true", "0": "false", "-1": None}.get(str(label), label))
