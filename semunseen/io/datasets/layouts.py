"""How the published question sets depart from the usual names of columns: an entry for each."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

from semunseen.io.choices import Reading
from semunseen.io.datasets import cells
from semunseen.io.formats import names


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A file with all the columns of `signs` has this layout. Names are in the form of `plain_name`.

    A field that is left out, or whose columns the file lacks, is found by its usual names. `question` is a
    template of columns. `read_context` and `read_gold` get an argument for each column, None for one that is
    absent. `gold_as` says how the gold names an option, likeliest first. The columns of `kept` also go to the
    metadata.
    """

    signs: tuple[str, ...] = ()
    id: tuple[str, ...] = ()
    question: str = ""
    context: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    gold: tuple[str, ...] = ()
    read_context: Callable[..., Any] = cells.structured
    read_gold: Callable[..., Any] = cells.first
    gold_as: tuple[Reading, ...] = ()
    kept: tuple[str, ...] = ()


BIOASQ = Layout(
    signs=("body", "idealanswer"),
    question="{body}",
    context=("snippets",),
    read_context=cells.snippets,
    gold=("exactanswer", "idealanswer"),
    kept=("idealanswer",),
)
HOTPOTQA = Layout(signs=("supportingfacts", "context"), context=("context",))
MATH = Layout(
    signs=("problem", "solution"),
    id=("uniqueid",),
    gold=(*names.GOLD, "answer", "finalanswer", "solution"),
    read_gold=cells.math_answer,
    kept=("solution",),
)
MMLU = Layout(signs=("subject", "choices", "answer"), gold_as=("index", "label"))
PUBMEDQA = Layout(
    signs=("finaldecision",), id=("pubid", "pmid"), context=("contexts", "context"), gold=("finaldecision",)
)
SIMPLEQA = Layout(signs=("metadata", "problem", "answer"), gold=("answer",), read_gold=cells.verbatim)
# The body is part of the question: without it nothing can be worked out.
SVAMP = Layout(
    signs=("body", "question", "equation"),
    question="{body} {question}",
    gold=("answer",),
    read_gold=cells.without_point_zero,
)
TRUTHFULQA = Layout(
    signs=("bestanswer", "correctanswers"),
    gold=("bestanswer", "correctanswers"),
    read_gold=cells.best_and_others,
)

_LAYOUTS = {
    "BioASQ": BIOASQ,
    "BioASQ without ideal answers": replace(BIOASQ, signs=("body", "exactanswer")),
    "HotpotQA": HOTPOTQA,
    "MATH": MATH,
    "MMLU": MMLU,
    "PubMedQA": PUBMEDQA,
    "SimpleQA": SIMPLEQA,
    "SVAMP": SVAMP,
    "TruthfulQA": TRUTHFULQA,
    "MMLU in columns": Layout(signs=("choice0", "answer"), gold_as=("index", "label")),
    "Belebele": Layout(signs=("florespassage",), context=("florespassage",), gold=("correctanswernum",)),
    "BoolQ in SuperGLUE": Layout(
        signs=("passage", "question", "label", "idx"),
        id=("idx",),
        gold=("label",),
        read_gold=cells.numbered_yes_or_no,
    ),
    "HaluEval": Layout(signs=("knowledge", "question"), context=("knowledge",), read_context=cells.first),
    "HellaSwag": Layout(
        signs=("ctx", "endings"),
        question="How does this go on?\n{ctx}",
        choices=("endings",),
        gold_as=("index",),
    ),
    # The hub's copy counts from 0, and the official files from 1.
    "MedMCQA": Layout(signs=("opa", "cop"), gold=("cop",), gold_as=("index", "number")),
    "PIQA": Layout(signs=("goal", "sol1", "sol2"), question="{goal}", gold_as=("index",)),
    "RACE": Layout(signs=("article", "options"), context=("article",), read_context=cells.first),
    "Social IQa": Layout(signs=("context", "answera", "label"), gold_as=("number",)),
    "WinoGrande": Layout(
        signs=("sentence", "option1", "option2"),
        question="What fills the blank?\n{sentence}",
        gold_as=("number",),
    ),
    # Last, since many files have these columns.
    "BoolQ": Layout(signs=("passage", "question", "answer"), read_gold=cells.yes_or_no),
}


def recognised(columns: Collection[str]) -> Layout:
    """The layout of a file with these plain names of columns."""
    return next((each for each in _LAYOUTS.values() if all(s in columns for s in each.signs)), Layout())
