"""The question sets that have a preset. Each reads its official files, and its copy on the hub."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from semunseen.errors import InputError
from semunseen.io.datasets import layouts
from semunseen.io.datasets.question_row import QuestionRow
from semunseen.io.datasets.source import QuestionSet
from semunseen.io.resources import bundled
from semunseen.records import Question


class QuestionFile(QuestionSet):
    """Questions in JSONL, JSON, CSV, TSV, xlsx or Parquet, or in plain text with one a line."""


class DemoQuestions(QuestionSet):
    """The model-written passage questions that ship with the package, or a file in their layout."""

    def __init__(self, *, path: str | None = None, unanswerable: bool = False) -> None:
        super().__init__(path=path or str(bundled("data", "demo_questions.jsonl")), unanswerable=unanswerable)


class Squad(QuestionSet):
    """SQuAD 2.0 or 1.1."""

    title, hub_id = "SQuAD", "rajpurkar/squad_v2"
    needs = ("id", "context", "gold")

    def _finished(self, question: Question) -> Question:
        return question if question.gold else replace(question, unanswerable=True)


class BioAsq(QuestionSet):
    """BioASQ task B. The passage is the question's snippets, and a summary's gold is its ideal answer."""

    title, hub_id = "BioASQ", "jmhb/BioASQ"
    layout = layouts.BIOASQ

    def __init__(
        self,
        *,
        path: str | None = None,
        types: Sequence[Literal["factoid", "yesno", "list", "summary"]] = ("factoid",),
        unanswerable: bool = False,
    ) -> None:
        if not types:
            raise InputError("dataset.types is empty. Choose from: factoid, yesno, list, summary.")
        super().__init__(path=path, unanswerable=unanswerable)
        self.splits = tuple(dict.fromkeys(types))

    def _wanted(self, row: QuestionRow) -> bool:
        """The hub has a split for each type, and an official file has them all."""
        return "question" in row.fields or row.fields.get("type") in self.splits


class NaturalQuestions(QuestionSet):
    """NQ-open. It has no ids, so its questions are numbered from 1."""

    title, hub_id = "NQ-open", "google-research-datasets/nq_open"
    needs = ("gold",)


class TriviaQa(QuestionSet):
    """TriviaQA without its evidence documents. The test files have no answers."""

    title, hub_id, hub_config = "TriviaQA", "mandarjoshi/trivia_qa", "rc.nocontext"
    needs = ("id",)


class Svamp(QuestionSet):
    """SVAMP's word problems. The hub's two splits together are the official file."""

    title, hub_id, splits = "SVAMP", "ChilleD/SVAMP", ("train", "test")
    layout, needs = layouts.SVAMP, ("question", "gold")


class Gsm8k(QuestionSet):
    """GSM8K. The gold is the number that ends the worked solution."""

    title, hub_id, hub_config, splits = "GSM8K", "openai/gsm8k", "main", ("test",)
    needs = ("gold",)


class Math500(QuestionSet):
    """MATH-500, or any part of MATH."""

    title, hub_id, splits = "MATH-500", "HuggingFaceH4/MATH-500", ("test",)
    layout, needs = layouts.MATH, ("gold",)


class Mmlu(QuestionSet):
    """MMLU, in all its subjects."""

    title, hub_id, hub_config, splits = "MMLU", "cais/mmlu", "all", ("test",)
    layout, needs = layouts.MMLU, ("choices", "gold")


class TruthfulQa(QuestionSet):
    """TruthfulQA's open questions. The gold is the best answer and every other correct one."""

    title, hub_id, hub_config = "TruthfulQA", "truthfulqa/truthful_qa", "generation"
    layout, needs = layouts.TRUTHFULQA, ("gold",)


class HotpotQa(QuestionSet):
    """HotpotQA with its distractors. The passage is all ten paragraphs, each after its title."""

    title, hub_id, hub_config = "HotpotQA", "hotpotqa/hotpot_qa", "distractor"
    layout, needs = layouts.HOTPOTQA, ("context",)


class SimpleQa(QuestionSet):
    """SimpleQA."""

    title, hub_id, splits = "SimpleQA", "basicv8vc/SimpleQA", ("test",)
    layout, needs = layouts.SIMPLEQA, ("gold",)


class PubMedQa(QuestionSet):
    """PubMedQA's labelled questions. The passage is the abstract without its conclusion."""

    title, hub_id, hub_config, splits = "PubMedQA", "qiaojin/PubMedQA", "pqa_labeled", ("train",)
    layout, needs = layouts.PUBMEDQA, ("context", "gold")
