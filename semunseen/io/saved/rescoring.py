"""A run's own results, as JSONL or CSV, on their way to being scored again."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import takewhile
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.literals import list_or_text, looks_like_list, structure_or_text
from semunseen.io.values import label_of, text_of
from semunseen.records import OK, Failure, Record, ResultRow

RESULT_FIELDS = frozenset(ResultRow.__dataclass_fields__)
# The apostrophe that keeps a spreadsheet from running a cell.
_GUARD = re.compile(r"""^'(?=\s*[-=+@＝＋－＠])|([;\n][ "]*)'(?=[-=+@＝＋－＠])""")


def is_result(row: Mapping[str, Any]) -> bool:
    return "usable" in row and "status" in row and looks_like_list(row.get("clusters"))


def from_spreadsheet(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row of `score --format csv` without what the run computed, and with its metadata only once."""
    cells = {name: _GUARD.sub(r"\1", cell) if isinstance(cell, str) else cell for name, cell in row.items()}
    names = list(cells)
    computed = takewhile("samples".__ne__, names[names.index("meanings") :]) if "meanings" in names else ()
    metadata = structure_or_text(cells.get("metadata"))
    keys = metadata if isinstance(metadata, dict) else ()
    repeated = {f"metadata_{key}" if f"metadata_{key}" in cells else key for key in keys}
    dropped = {*computed, *repeated} - RESULT_FIELDS - {"hallucinated_given"}
    # A blank may stand for a key of the metadata that only other rows have.
    kept = {name: cell for name, cell in cells.items() if name in RESULT_FIELDS or cell != ""}
    return {name: cell for name, cell in kept.items() if name not in dropped}


def as_it_ended(sampled: Record, row: Mapping[str, Any], where: str) -> Record:
    """A run stores only a sample's text: its cluster tells whether it was an answer."""
    status = text_of(row["status"], where, "the status") or OK
    samples, clusters = sampled.samples, list_or_text(row["clusters"])
    if isinstance(clusters, list) and len(clusters) == len(samples):
        samples = tuple(
            replace(sample, finish="refusal") if cluster is None and sample.usable else sample
            for sample, cluster in zip(samples, clusters, strict=True)
        )
    elif status == OK:
        raise InputError(f"{where}: 'clusters' must have one entry a sample. Fix or remove it.")
    labels, given = row.get("labels"), sampled.hallucinated
    if given is None and isinstance(labels, Mapping):
        given = label_of(labels.get("given"), where, true_is_hallucination=True)
    failure = None if status == OK else Failure("reading", "saved", status)
    return replace(sampled, samples=samples, hallucinated=given, failure=failure)
