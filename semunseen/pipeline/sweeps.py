"""The runs that `-m` stands for."""

from collections.abc import Sequence
from pathlib import Path

from semunseen.config.loading import default_sweep, load_settings
from semunseen.config.overrides import combinations, parse
from semunseen.config.schema import Settings
from semunseen.errors import InputError
from semunseen.pipeline.jobs import slug


def plan_sweep(arguments: Sequence[str], config_dir: Path | None) -> list[Settings]:
    """Every run's settings, so that a misspelt name is refused before the first run starts."""
    values = parse(arguments, sweeping=True)
    experiments = values.get("experiment", [])
    if len(experiments) == 1:
        values = default_sweep(experiments[0], config_dir) | values
    swept = [key for key, choices in values.items() if len(choices) > 1]
    cells: list[Settings] = []
    for overrides in combinations(values):
        cell = load_settings(overrides, config_dir)
        if cell.out and swept and "${" not in overrides.get("out", ""):
            name = slug(
                *(
                    value if key in cell.choices else f"{key}_{value}"
                    for key in swept
                    for value in [overrides[key]]
                )
            )
            cell = cell.model_copy(update={"out": str(Path(cell.out, name))})
        if cell.out and any(cell.out == other.out for other in cells):
            raise InputError(f"Two runs of the sweep would share the folder {cell.out}. Leave `out` unset.")
        cells.append(cell)
    return cells
