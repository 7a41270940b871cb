from pkgutil import resolve_name

from semunseen.config.presets import ESTIMATORS
from semunseen.records import Evidence, Question, Sample
from semunseen.text import canonical


def estimator(name, **arguments):
    return resolve_name(ESTIMATORS[name])(**arguments)


def row_of(samples, *, answer=None, clusters=None, drawn=None, question="", **fields):
    """Evidence from texts or Samples. Unless told otherwise, equal texts share a meaning."""
    samples = tuple(Sample(sample) if isinstance(sample, str) else sample for sample in samples)
    numbers = {}
    meanings = clusters or [canonical(sample.text) for sample in samples]
    return Evidence(
        Question("q", question),
        samples[0].text if answer is None else answer,
        samples,
        tuple(numbers.setdefault(meaning, len(numbers)) for meaning in meanings),
        drawn or len(samples),
        **fields,
    )


def row_with_sizes(*sizes):
    return row_of([f"meaning{meaning}" for meaning, size in enumerate(sizes) for _ in range(size)])
