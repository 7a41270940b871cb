"""`semunseen report`."""

from pathlib import Path
from typing import Annotated, cast

import typer

from semunseen.cli.console import say
from semunseen.errors import InputError
from semunseen.records import RunData

_BY_SUFFIX = {".html": "html", ".htm": "html", ".md": "markdown", ".csv": "csv", ".tex": "latex"}
_RUN_FILES = ("run.json", "results.jsonl", "metrics.json", "report.html", "roc.png")


def command(
    runs: Annotated[
        list[Path], typer.Argument(metavar="RUN...", help="Run folders, or a folder that holds several.")
    ],
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="text, html, markdown, csv or latex. By default the ending of --out decides.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, in place of standard output.")
    ] = None,
) -> None:
    """Put runs into one table of AUCs: models by datasets by estimators."""
    from semunseen.io.atomic import write_whole
    from semunseen.report.comparison import Format, comparison_table

    if out and (out.is_dir() or (out.name in _RUN_FILES and (out.parent / "run.json").exists())):
        raise InputError(f"--out {out} is a folder or a run's own file. Name a new file, such as table.md.")
    chosen = format or (_BY_SUFFIX.get(out.suffix.lower()) if out else None) or "text"
    folders = {folder.resolve(): folder for path in runs for folder in _run_folders(path)}
    table = comparison_table([_summary(folder) for folder in folders.values()], cast(Format, chosen.lower()))
    if out is None:
        typer.echo(table, nl=False)
    else:
        write_whole(out, table)
        say(f"Wrote {out}")


def _run_folders(path: Path) -> list[Path]:
    if (path / "run.json").exists():
        return [path]
    manifests = [*path.glob("*/run.json"), *path.glob("*/*/run.json")]
    return sorted(manifest.parent for manifest in manifests) or [path]


def _summary(folder: Path) -> RunData:
    """A run without its rows, since those of many large runs would not fit in memory together."""
    from semunseen.io.run_folder import read_run
    from semunseen.report.comparison import comparison_table

    manifest, rows, metrics = read_run(folder)
    for _ in rows:  # Reading a row checks it.
        pass
    run = RunData(manifest, [], metrics)
    try:
        comparison_table([run])
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{folder}: metrics.json or run.json is damaged ({error!r}). Restore it, or run again."
        ) from error
    return run
