"""Which column of a file of saved outputs holds what."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from semunseen.io.formats import names
from semunseen.io.formats.literals import list_or_text
from semunseen.io.formats.names import named_column, no_column, plain_name, usual_column
from semunseen.io.saved.sample_columns import (
    CERTAIN,
    FLAG,
    REPLY,
    SAMPLE,
    SAMPLE_NAMES,
    STEMS,
    Preview,
    holds_lists,
    refuse_gold,
    rows_by_question,
    sample_columns,
    stem,
)

_ANSWERS = ("answer", "answers", "ans")
_PROMPTS = (*names.QUESTION, "system", "systemprompt")
_INDEX = ("unnamed0", "indexlevel0", "index")  # what pandas calls an index without a name
_LOGPROBS = ("logprobs", "tokenlogprobs", "samplelogprobs")
_UNCLEAR_LABELS = ("label", "labels")
_USUAL = {
    "id": names.ID,
    "question": names.QUESTION,
    "gold": names.GOLD,
    "hallucinated": names.HALLUCINATED,
    "correct": names.CORRECT,
    "answer": (*REPLY, "answer"),
}
# A provider's own keys, such as `id`, `input` and `response`, must not be taken for the user's.
_ADDED = {**_USUAL, "id": (), "question": ("question",), "answer": ("answer",)}
_KNOWN = SAMPLE_NAMES.union(*_USUAL.values())


@dataclass(frozen=True, slots=True)
class Columns:
    """The names that the user gave. None leaves a column to be recognised, and "" says that there is none."""

    id: str | None = None
    question: str | None = None
    samples: str | Sequence[str] | None = None
    answer: str | None = None
    gold: str | None = None
    hallucinated: str | None = None
    correct: str | None = None

    @property
    def sample_names(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.samples] if isinstance(self.samples, str) else self.samples or ()))

    @property
    def given(self) -> list[tuple[str, str]]:
        """Each role that has a name, with that name."""
        single = [(role, name) for role in _USUAL if (name := getattr(self, role))]
        return single + [("samples", name) for name in self.sample_names]

    def is_heading(self, cell: str) -> bool:
        name = plain_name(cell[:200])
        if name in _KNOWN or any(name == plain_name(given) for _, given in self.given):
            return True
        return stem(cell[:200]) in (*STEMS, "answer")


@dataclass(frozen=True, slots=True)
class Layout:
    """`roles` maps a native key to its column. `samples` is one column of lists, or one column a sample,
    or, in a `long` table, the column that holds one sample a row. `prompts` are the other columns
    that hold some of what the model was shown."""

    roles: dict[str, str]
    samples: tuple[str, ...]
    listed: bool
    long: bool
    prompts: tuple[str, ...]
    doubts: tuple[str, ...]


def find_layout(
    header: Collection[str], preview: Preview, columns: Columns, where: str, *, tabular: bool
) -> Layout:
    """`preview` is the file's first rows."""
    roles = _named_roles(header, columns)
    free = [column for column in header if column not in roles.values()]
    if columns.sample_names:
        samples = [found for name in columns.sample_names if (found := named_column(header, name))]
    else:
        samples = sample_columns(free, preview, where)
    if not samples:
        raise no_column(header, where, "samples", FLAG)
    taken = set(samples)
    free = [column for column in free if column not in taken]
    roles |= _usual_roles(free, _USUAL, columns, where)
    roles |= _other_roles(free, roles, samples[0], columns)
    single = len(samples) == 1 and (stem(samples[0]) is None or len(columns.sample_names) == 1)
    listed = single and holds_lists(samples[0], roles.get("question"), preview)
    if not (listed or tabular or columns.samples) and samples == ["samples"]:
        # Our own layout wants a list, so text is a mistake unless its question comes again.
        listed = len(rows_by_question(header, preview)) == len(preview)
    long = single and not listed
    if columns.id is None and not long and "id" in free:
        roles["id"] = "id"
    if columns.answer is None:
        _settle_answer(roles, free, samples[0], preview, long)
    unused = [column for column in free if column not in roles.values()]
    if not columns.sample_names and _is_answer(samples[0]) and (long or "gold" not in roles):
        rivals = [column for column in unused if plain_name(column) not in _PROMPTS]
        refuse_gold(samples, rivals, rows_by_question(header, preview), where)
    doubts = _doubts(roles, unused, columns, native=plain_name(samples[0]) == "samples", long=long)
    if "question" not in roles and columns.question is None:
        doubts += _without_question(roles, unused, preview, columns, tabular)
    prompts = [c for c in unused if plain_name(c) in _PROMPTS] if long and columns.question is None else []
    return Layout(roles, tuple(samples), listed, long, tuple(prompts), tuple(doubts))


def added_roles(header: Collection[str], columns: Columns, where: str) -> tuple[dict[str, str], list[str]]:
    """The roles of the keys that a user added to a provider's reply or request, and the doubts about them."""
    roles = _named_roles(header, columns)
    free = [column for column in header if column not in roles.values()]
    roles |= _usual_roles(free, _ADDED, columns, where)
    return roles, _doubts(roles, [column for column in free if column not in roles.values()], columns)


def _named_roles(header: Collection[str], columns: Columns) -> dict[str, str]:
    named = ((role, named_column(header, name)) for role, name in columns.given if role != "samples")
    return {role: found for role, found in named if found}


def _usual_roles(
    free: list[str], usual: Mapping[str, Sequence[str]], columns: Columns, where: str
) -> dict[str, str]:
    roles = {}
    chose_label = columns.hallucinated or columns.correct
    for role in usual:
        wanted = getattr(columns, role) is None and not (chose_label and role in ("hallucinated", "correct"))
        if wanted and (found := usual_column(free, usual[role], where, f"--{role}-column")):
            roles[role] = found
    return roles | _first_of(free, context=names.CONTEXT, model=names.MODEL)


def _other_roles(free: list[str], roles: dict[str, str], samples: str, columns: Columns) -> dict[str, str]:
    # uqlm's `logprobs` are those of its judged reply.
    others = {} if plain_name(samples) == "sampledresponses" else _first_of(free, logprobs=_LOGPROBS)
    if columns.question is None and plain_name(roles.get("question", "")) == "input":
        others |= _first_of(free, instruction=("instruction",))  # Alpaca's layout asks in two parts
    return others


def _first_of(free: list[str], **usual: Sequence[str]) -> dict[str, str]:
    return {role: column for role in usual for column in free[::-1] if plain_name(column) in usual[role]}


def _is_answer(column: str) -> bool:
    return (stem(column) or plain_name(column)) in _ANSWERS


def _settle_answer(
    roles: dict[str, str], free: list[str], samples: str, preview: Preview, long: bool
) -> None:
    """`answer` is the judged reply in our layout, but the gold answer beside a column such as `response`."""
    if plain_name(samples) == "samples" and "answer" in free:
        roles["answer"] = "answer"
    elif long and plain_name(samples) not in (*SAMPLE, *CERTAIN):
        if "gold" not in roles or all(_repeats_gold(row, roles) for row in preview):
            roles.pop("answer", None)
    elif "answer" not in roles and "responses" in free:  # uqlm's results as a dict
        roles["answer"] = "responses"


def _repeats_gold(row: Mapping[str, object], roles: dict[str, str]) -> bool:
    gold = list_or_text(row.get(roles["gold"]))
    return row.get(roles.get("answer", "")) in (gold if isinstance(gold, list) else [gold])


def _without_question(
    roles: dict[str, str], unused: list[str], preview: Preview, columns: Columns, tabular: bool
) -> list[str]:
    """Takes an index of text, where pandas may have held the questions, for the id."""
    index = _first_of(unused, id=_INDEX).get("id")
    doubt = "no column of questions was recognised, so the answers are judged without them."
    if index and not all(str(row.get(index)).isdecimal() for row in preview):
        if columns.id is None:
            roles.setdefault("id", index)
        return [f"{doubt} If the index holds them, add --question-column {index!r}."]
    return [f"{doubt} Name it with --question-column, or give that ''."] if tabular else []


def _doubts(
    roles: dict[str, str], unused: list[str], columns: Columns, *, native: bool = False, long: bool = False
) -> list[str]:
    """Columns that may matter, but whose meaning their name does not settle."""
    doubts = []
    judged = roles.get("answer", "") if columns.answer is None else ""
    if plain_name(judged) == "answer" and not native:
        doubts.append(
            f"the column {judged!r} was taken for the reply being judged. If it holds gold answers, name it "
            "with --gold-column; if not, --answer-column ends this warning."
        )
    if answers := next(filter(_is_answer, unused), None):
        if "gold" not in roles:
            doubts.append(
                f"the column {answers!r} was not used. If it holds gold answers, name it with --gold-column."
            )
        elif long and columns.answer is None and "answer" not in roles:
            doubts.append(
                f"the column {answers!r} was not used. If it holds the reply being judged, and not gold "
                "answers, name it with --answer-column."
            )
    label = _first_of(unused, label=_UNCLEAR_LABELS).get("label")
    if label and not roles.keys() & {"hallucinated", "correct"}:
        doubts.append(
            f"the column {label!r} was not used, since its name does not say what true means. "
            "Name it with --hallucinated-column or --correct-column."
        )
    if numbered := next((column for column in unused if stem(column) in _LOGPROBS), None):
        doubts.append(
            f"the column {numbered!r} was not used. Put the log-probabilities in one column, 'logprobs', "
            "with a list for each sample."
        )
    return doubts
