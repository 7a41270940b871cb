"""Grade by asking a language model."""

from collections.abc import Mapping
from typing import ClassVar

from semunseen.io.choices import lettered
from semunseen.models.api.choosing import ChoosingModel
from semunseen.models.messages import transcript
from semunseen.records import Question


class LlmGrader(ChoosingModel):
    _role = "grader"
    _places = ("gold", "answer")
    _labels: ClassVar[Mapping[str, str]] = {
        "correct": "correct",
        "incorrect": "incorrect",
        "wrong": "incorrect",
    }
    _denials: ClassVar[Mapping[str, str]] = {"correct": "incorrect"}

    def is_correct(self, question: Question, answer: str) -> bool:
        gold = "\n".join(f"- {wording}" for wording in question.gold)
        asked = transcript(question.messages) or question.text
        if question.choices:
            asked += f"\n{lettered(question.choices)}"
        return self._choose(question=asked, gold=gold, answer=answer) == "correct"
