"""What the public sets share: their records come from the hub, or from a file."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar

from semunseen.errors import InputError, RunError
from semunseen.io.formats.entries import Entry, read_entries
from semunseen.io.formats.literals import list_or_text
from semunseen.io.formats.names import ID, QUESTION, plain_name
from semunseen.io.values import gold_of, text_of
from semunseen.records import Question

# An official file is one JSON object, and TriviaQA's reach hundreds of megabytes.
_MAX_DOCUMENT = 2**30


class PublicSet(ABC):
    """A published question set. `path` names its official file, or an export of the hub's copy."""

    title: ClassVar[str]
    hub_id: ClassVar[str]
    hub_config: ClassVar[str | None] = None

    def __init__(self, *, path: str | None = None) -> None:
        self.path = path

    def load(self) -> list[Question]:
        questions: list[Question] = []
        for where, record in self._from_file(Path(self.path).expanduser()) if self.path else self._from_hub():
            try:
                for fields in self._questions(_lower_keys(record)):
                    questions.append(make_question(where, str(len(questions) + 1), **fields))
            except (AttributeError, LookupError, TypeError) as error:
                lack = (
                    f"the field {error} is missing"
                    if isinstance(error, KeyError)
                    else "a field has another type"
                )
                raise InputError(
                    f"{where}: this is not the layout of {self.title}: {lack}. "
                    "For questions in a layout of your own, use dataset=file."
                ) from error
        if not questions:
            raise InputError(
                f"{self.path or self.hub_id} holds no {self.title} questions of the kind asked for."
            )
        return questions

    @abstractmethod
    def _questions(self, record: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """The arguments of `make_question` for each question of a record, whose keys are in lower case."""

    def _splits(self) -> Iterable[str]:
        return ["validation"]

    def _from_file(self, path: Path) -> Iterator[Entry]:
        return read_entries(path, lambda name: plain_name(name) in (*ID, *QUESTION), _MAX_DOCUMENT)

    def _from_hub(self) -> Iterator[Entry]:
        import datasets

        for split in self._splits():
            try:
                rows = datasets.load_dataset(self.hub_id, self.hub_config, split=split)
            except (
                Exception
            ) as error:  # the library has no common class for network, access and layout faults
                cause = (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")
                raise RunError(
                    f"Cannot load {self.title} from the Hugging Face hub ({self.hub_id}): {cause}. "
                    "Check the network, or download the official file and name it with dataset.path=FILE."
                ) from error
            yield from (
                Entry(f"{self.hub_id}, {split} row {number}", row) for number, row in enumerate(rows, 1)
            )


def make_question(
    where: str, default_id: str, *, text: Any, id: Any = None, context: Any = None, gold: Any = None
) -> Question:
    """`gold` may be one answer, a list, or a list written as text."""
    identifier = text_of(id, where, "the id").strip() or default_id
    asked = text_of(text, where, "the question").strip()
    if not asked:
        raise InputError(f"{where}: the question is blank. Write it, or remove the row.")
    passage = text_of(context, where, "the context").strip()
    return Question(identifier, asked, passage or None, gold_of(list_or_text(gold), where))


def _lower_keys(record: Mapping[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in record.items()}
