"""The usual names of columns, likeliest first, and how one is found among a file's own."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import lru_cache

from semunseen.errors import InputError

ID = ("questionid", "qid", "promptid", "queryid", "id", "uid", "exampleid", "itemid", "taskid", "customid")
QUESTION = (
    *("question", "questions", "questiontext", "query", "prompt", "prompts", "problem"),
    *("input", "inputtext", "userinput", "instruction", "messages", "request"),
)
CONTEXT = ("context", "passage", "paragraph")
MODEL = ("model", "modelname")
GOLD = (
    *("gold", "goldanswers", "goldanswer", "goldenanswers", "groundtruth", "groundtruths", "references"),
    *("reference", "referenceanswers", "referenceanswer", "correctanswers", "correctanswer", "trueanswer"),
    *("expectedanswer", "expectedoutput", "expected", "target", "targets"),
    *("ideal", "rightanswer"),
)
HALLUCINATED = (
    "hallucinated",
    "ishallucinated",
    "hallucination",
    "ishallucination",
    "incorrect",
    "wrong",
    "hallucinatedgiven",
)
CORRECT = ("correct", "iscorrect", "responsecorrect", "answercorrect", "correctness")


@lru_cache(maxsize=2**14)
def plain_name(name: str) -> str:
    """The form in which `Gold Answer`, `gold_answer` and `goldAnswer` coincide."""
    return re.sub(r"[\W_]+", "", name.casefold())


def named_column(columns: Collection[str], name: str) -> str | None:
    """The column that the user means by `name`."""
    if name in columns:
        return name
    return next((column for column in columns if plain_name(column) == plain_name(name)), None)


def usual_column(columns: Collection[str], usual: Sequence[str], where: str, option: str) -> str | None:
    """The column with the likeliest of the `usual` names. `option` is how the user would name it."""
    for name in usual:
        matches = [column for column in columns if plain_name(column) == name]
        if matches:
            matches += [column for column in columns if column == f"{matches[0]}.1"]
            if len(matches) > 1:
                raise InputError(
                    f"{where}: two columns are called {matches[0]!r}. "
                    f"Choose {' or '.join(map(repr, matches))} with {option}."
                )
            return matches[0]
    return None


def no_column(
    columns: Collection[str], where: str, what: str, option: str, name: str | None = None
) -> InputError:
    """The error for a column that was not recognised, or for the `name` that the user gave it."""
    found = ", ".join(repr(column[:40]) for column in list(columns)[:40]) + (", ..." * (len(columns) > 40))
    nearest = get_close_matches(name or what, list(columns), n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    problem = f"there is no column {name!r}" if name else f"no column of {what} was recognised"
    return InputError(f"{where}: {problem}.{hint} Columns found: {found or 'none'}. Name one with {option}.")
