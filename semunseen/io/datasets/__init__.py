"""Question sets. Each has a `path`, and a `load()` that gives all its questions in the source's order."""

from semunseen.io.datasets.public import (
    BioAsq,
    DemoQuestions,
    Gsm8k,
    HotpotQa,
    Math500,
    Mmlu,
    NaturalQuestions,
    PubMedQa,
    QuestionFile,
    SimpleQa,
    Squad,
    Svamp,
    TriviaQa,
    TruthfulQa,
)

__all__ = [
    "BioAsq",
    "DemoQuestions",
    "Gsm8k",
    "HotpotQa",
    "Math500",
    "Mmlu",
    "NaturalQuestions",
    "PubMedQa",
    "QuestionFile",
    "SimpleQa",
    "Squad",
    "Svamp",
    "TriviaQa",
    "TruthfulQa",
]
