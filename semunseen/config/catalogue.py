"""What there is to choose from, with what each needs and costs."""

import inspect
import re
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from semunseen.config.presets import ESTIMATORS, GROUPS, installed, preset_files

LISTED = (
    "model",
    "dataset",
    "judge",
    "estimator",
    *(g for g in GROUPS if g not in ("model", "dataset", "judge")),
)

_COST_OF_NEED = {
    "verdicts": "every pair of distinct samples judged",
    "cosines": "an embedding a distinct sample",
    "p_true": "one more model call",
}


class Entry(NamedTuple):
    name: str
    what: str
    needs: str = ""
    costs: str = ""


def entries(group: str, config_dir: Path | None) -> list[Entry]:
    built_in = (
        [_estimator(name, target) for name, target in ESTIMATORS.items()] if group == "estimator" else []
    )
    presets = [_preset(name, file) for name, file in sorted(preset_files(group, config_dir).items())]
    return (
        built_in + presets + [Entry(name, f"Plug-in {target}") for name, target in installed(group).items()]
    )


def _estimator(name: str, target: str) -> Entry:
    estimator = resolve_name(target)
    needs = getattr(estimator, "needs", ("clusters",))
    costs = ", ".join(_COST_OF_NEED[need] for need in needs if need in _COST_OF_NEED) or "nothing more"
    return Entry(
        name, (inspect.getdoc(estimator) or "").partition("\n")[0], ", ".join(needs) or "text", costs
    )


def _preset(name: str, file: Path) -> Entry:
    """A preset describes itself in its first comment, and in comments that start `Needs:` and `Costs:`."""
    comments = re.findall(r"^# (?!@)(.*)", file.read_text(encoding="utf-8"), flags=re.MULTILINE)

    def tagged(tag: str) -> str:
        return next((line.removeprefix(tag).strip() for line in comments if line.startswith(tag)), "")

    return Entry(name, comments[0] if comments else str(file), tagged("Needs:"), tagged("Costs:"))
