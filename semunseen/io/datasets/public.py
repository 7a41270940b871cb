"""The published question sets, each in its official layout and in that of its copy on the hub."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

from semunseen.errors import InputError
from semunseen.io.datasets.source import PublicSet
from semunseen.io.formats.literals import list_or_text
from semunseen.records import Question

Fields = Iterator[dict[str, Any]]


class Squad(PublicSet):
    """SQuAD 2.0 or 1.1. Unanswerable questions are left out, as any answer to them is made up."""

    title = "SQuAD"
    hub_id = "rajpurkar/squad_v2"

    def load(self) -> list[Question]:
        return [question for question in super().load() if question.gold]

    def _questions(self, record: dict[str, Any]) -> Fields:
        on_hub = "question" in record
        for paragraph in (
            [{"context": record["context"], "qas": [record]}] if on_hub else record["paragraphs"]
        ):
            for qa in paragraph["qas"]:
                yield {
                    "id": qa["id"],
                    "text": qa["question"],
                    "context": paragraph["context"],
                    "gold": qa["answers"],
                }


class BioAsq(PublicSet):
    """BioASQ task B. The passage is the question's snippets, and a summary's gold is its ideal answer."""

    title = "BioASQ"
    hub_id = "jmhb/BioASQ"

    def __init__(
        self,
        *,
        path: str | None = None,
        types: Sequence[Literal["factoid", "yesno", "list", "summary"]] = ("factoid",),
    ) -> None:
        if not types:
            raise InputError("dataset.types is empty. Choose from: factoid, yesno, list, summary.")
        super().__init__(path=path)
        self.types = tuple(dict.fromkeys(types))

    def _splits(self) -> Iterable[str]:
        return self.types

    def _questions(self, record: dict[str, Any]) -> Fields:
        official = "question" not in record
        text = record["body" if official else "question"]
        if official and record["type"] not in self.types:
            return
        gold = record.get("exact_answer") or record.get("ideal_answer") if official else record["answer"]
        snippets = list_or_text(record.get("snippets")) or []
        if not isinstance(snippets, str):
            texts = (snippet["text"] if isinstance(snippet, dict) else snippet for snippet in snippets)
            snippets = "\n".join(dict.fromkeys(map(str.strip, texts)))
        yield {"id": record.get("id"), "text": text, "context": snippets, "gold": gold}


class NaturalQuestions(PublicSet):
    """NQ-open. It has no ids, so its questions are numbered from 1."""

    title = "NQ-open"
    hub_id = "google-research-datasets/nq_open"

    def _questions(self, record: dict[str, Any]) -> Fields:
        gold = record["answers"] if "answers" in record else record["answer"]
        yield {"id": record.get("id"), "text": record["question"], "gold": gold}


class TriviaQa(PublicSet):
    """TriviaQA without its evidence documents. The test files have no answers."""

    title = "TriviaQA"
    hub_id = "mandarjoshi/trivia_qa"
    hub_config = "rc.nocontext"

    def _questions(self, record: dict[str, Any]) -> Fields:
        identifier = record["questionid"] if "questionid" in record else record["question_id"]
        yield {"id": identifier, "text": record["question"], "gold": record.get("answer")}


class Svamp(PublicSet):
    """SVAMP's word problems. The body is part of the question: without it nothing can be worked out."""

    title = "SVAMP"
    hub_id = "ChilleD/SVAMP"

    def _splits(self) -> Iterable[str]:
        return ["train", "test"]  # together they are the official file

    def _questions(self, record: dict[str, Any]) -> Fields:
        text = f"{record['body'].strip()} {record['question'].strip()}"
        yield {"id": record["id"], "text": text, "gold": re.sub(r"\.0+$", "", str(record["answer"]))}
