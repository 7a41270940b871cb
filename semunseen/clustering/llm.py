"""The paper's judge: a language model asked for entailment, contradiction or neutral."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from semunseen.models.api.choosing import ChoosingModel
from semunseen.records import CONTRADICTION, ENTAILMENT, NEUTRAL, Pair, Verdict

_VERDICTS = {"entailment": ENTAILMENT, "contradiction": CONTRADICTION, "neutral": NEUTRAL}


class LlmJudge(ChoosingModel):
    _role = "judge"
    _places = ("premise", "hypothesis")
    _labels: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("entailment", "entails", "entail", "entailed"), "entailment"),
        **dict.fromkeys(("contradiction", "contradicts", "contradictory"), "contradiction"),
        "neutral": "neutral",
    }
    _denials: ClassVar[Mapping[str, str]] = {"entailment": "neutral"}

    def judge(self, pairs: Sequence[Pair]) -> list[Verdict]:
        return [_VERDICTS[self._choose(**pair._asdict())] for pair in pairs]
