"""What other tools call the columns of their rows, as `plain_name` spells them."""

from collections.abc import Sequence
from typing import NamedTuple

from semunseen.io.formats import names


class Vocabulary(NamedTuple):
    """A tool's names that are not among the usual ones. `more` says how to get several samples from it."""

    samples: tuple[str, ...] = ()
    reply: tuple[str, ...] = ()
    gold: tuple[str, ...] = ()
    context: tuple[str, ...] = ()
    logprobs: tuple[str, ...] = ()
    more: str = ""


VOCABULARIES = {
    "ragas": Vocabulary(samples=("multiresponses",), context=("retrievedcontexts", "contexts")),
    "deepeval": Vocabulary(
        reply=("actualoutput",),
        context=("retrievalcontext",),
        more="Call your application about ten times for each input, and save a test case for each call.",
    ),
    "openai/evals": Vocabulary(samples=("sampled",), gold=("ideal",)),
    "uqlm": Vocabulary(
        samples=("sampledresponses",),
        logprobs=("multiplelogprobs", "multiplelogprob"),
        more="Call uqlm's generate_and_score with num_responses=10.",
    ),
}


def names_for(role: str) -> tuple[str, ...]:
    return tuple(name for tool in VOCABULARIES.values() for name in getattr(tool, role))


def how_to_get_more(column: str) -> str:
    """The advice of the tool that keeps its samples in this column, if any."""
    name = names.plain_name(column)
    return next((tool.more for tool in VOCABULARIES.values() if name in tool.samples + tool.reply), "")


GOLD = (*names.GOLD, *names_for("gold"))
# What was retrieved comes first: deepeval's `context` is what should have been.
CONTEXT = (
    *("retrievalcontext", *names.CONTEXT, *names_for("context"), "retrievedcontext", "retrieveddocuments"),
    *("retrieveddocs", "retrievedpassages", "retrievedchunks", "sourcedocuments", "documents", "docs"),
    *("passages", "chunks", "ctxs"),
)
MODEL = (*names.MODEL, "modelid", "modelversion", "llm", "llmname", "engine", "provider", "checkpoint")
TEMPERATURE = ("temperature", "temp", "samplingtemperature")
LOGPROBS = ("logprobs", "tokenlogprobs", "samplelogprobs")


def first_of(columns: Sequence[str], **usual: Sequence[str]) -> dict[str, str]:
    """For each role, the column with the likeliest of its names."""
    named = {names.plain_name(column): column for column in reversed(columns)}
    return {role: named[name] for role in usual for name in usual[role][::-1] if name in named}
