"""Question sets. Each has a `path`, and a `load()` that gives all its questions in the source's order."""

from semunseen.io.datasets.file import DemoQuestions, QuestionFile
from semunseen.io.datasets.public import BioAsq, NaturalQuestions, Squad, Svamp, TriviaQa

__all__ = ["BioAsq", "DemoQuestions", "NaturalQuestions", "QuestionFile", "Squad", "Svamp", "TriviaQa"]
