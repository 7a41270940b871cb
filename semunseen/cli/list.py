"""`semunseen list`."""

from typing import Annotated

import typer

from semunseen.cli.console import print_table
from semunseen.cli.options import ConfigDir
from semunseen.errors import unknown


def command(
    group: Annotated[
        str | None, typer.Argument(help="Only this: model, dataset, judge, estimator, …")
    ] = None,
    config_dir: ConfigDir = None,
) -> None:
    """Show every model, dataset, judge and estimator, with what it needs and costs."""
    from semunseen.config.catalogue import LISTED, entries

    chosen = LISTED if group is None else [each for each in LISTED if group in (each, f"{each}s")]
    if not chosen:
        raise unknown("group", str(group), LISTED)
    for each in chosen:
        print_table((each, "what", "needs", "costs"), entries(each, config_dir))
