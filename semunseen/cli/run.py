"""`semunseen run`."""

import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from semunseen.cli.console import progress_bar, say
from semunseen.cli.options import ConfigDir, require_a_score, resumable
from semunseen.errors import RunError, SemunseenError
from semunseen.records import RunData

if TYPE_CHECKING:
    from semunseen.config.schema import Settings


def command(
    settings: Annotated[
        list[str] | None,
        typer.Argument(metavar="KEY=VALUE", help="Presets and settings.", show_default=False),
    ] = None,
    multirun: Annotated[
        bool, typer.Option("--multirun", "-m", help="Run every combination of values separated by commas.")
    ] = False,
    config_dir: ConfigDir = None,
    show: Annotated[bool, typer.Option("--show", help="Print every setting, and run nothing.")] = False,
) -> None:
    """Evaluate how well each score detects a model's hallucinations on a dataset.

    \b
    semunseen run model=qwen dataset=bioasq
    semunseen run dataset=squad dataset.path=dev-v2.0.json questions=200 out=runs/squad
    semunseen run model=openai model.name=gpt-4o-mini dataset=file dataset.path=mine.csv
    semunseen run -m model=llama,qwen dataset=squad,nq

    Without settings: flan-t5-base on the demo questions. `semunseen list` shows the presets.
    """
    from semunseen.config.loading import load_settings
    from semunseen.config.overrides import single
    from semunseen.pipeline.jobs import check_parts
    from semunseen.pipeline.sweeps import plan_sweep

    arguments = settings or []
    cells = plan_sweep(arguments, config_dir) if multirun else [load_settings(single(arguments), config_dir)]
    for cell in cells:
        check_parts(cell)
    if show:
        _show(cells)
    elif multirun:
        _sweep(cells)
    else:
        _run(cells[0])


def _show(cells: list["Settings"]) -> None:
    import yaml

    from semunseen.credentials import redacted

    documents = (redacted(cell.model_dump(exclude={"choices"})) for cell in cells)
    yaml.safe_dump_all(documents, sys.stdout, sort_keys=False, allow_unicode=True)


def _run(settings: "Settings") -> RunData:
    from semunseen.pipeline.jobs import evaluate_model
    from semunseen.report.terminal import print_run

    with resumable(settings.cache):
        run, folder = evaluate_model(settings, progress_bar)
    print_run(run)
    say(f"Saved in {folder}. Open {Path(folder, 'report.html')} to browse the questions.")
    require_a_score(run.results)
    return run


def _sweep(cells: list["Settings"]) -> None:
    from semunseen.pipeline.jobs import names_of
    from semunseen.report.comparison import FailedRun, comparison_table

    runs, failed = [], []
    for number, cell in enumerate(cells, start=1):
        names = names_of(cell)
        say(f"Run {number} of {len(cells)}: {names['model']} on {names['dataset']}")
        try:
            runs.append(_run(cell))
        except typer.Exit:
            raise
        except Exception as error:
            reason = str(error) if isinstance(error, SemunseenError) else f"{type(error).__name__}: {error}"
            say(f"Error: {reason}")
            failed.append(FailedRun(names["model"], names["dataset"], reason))
        # Free this model's memory before the next one loads.
        gc.collect()
    sys.stdout.write(comparison_table(runs, "text", failed=failed))
    if failed:
        raise RunError(
            f"{len(failed)} of {len(cells)} runs failed. The same command repeats only what is missing."
        )
