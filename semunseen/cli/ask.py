"""`semunseen ask`."""

from enum import Enum
from typing import Annotated

import typer

from semunseen.cli import options
from semunseen.cli.console import write_utf8


class Format(str, Enum):
    table = "table"
    jsonl = "jsonl"


def command(
    question: Annotated[str, typer.Argument(metavar="QUESTION", show_default=False)],
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="A preset of `semunseen list`.", show_default="flan-t5")
    ] = None,
    context: Annotated[str | None, typer.Option(metavar="TEXT", help="A passage to answer from.")] = None,
    samples: Annotated[int | None, typer.Option(help="How many answers to draw.", show_default="10")] = None,
    extract: options.Extract = None,
    judge: options.Judge = None,
    estimators: options.Estimators = None,
    output_format: Annotated[
        Format, typer.Option("--format", help="What standard output gets.")
    ] = Format.table,
    calibration: options.Calibration = None,
    assignments: options.Set = None,
    config_dir: options.ConfigDir = None,
) -> None:
    """Ask a model one question, and see its answer, the meanings that it samples, and the scores.

    \b
    semunseen ask "Who wrote Middlemarch?" --model openai --set model.name=gpt-4o-mini
    """
    from semunseen.detector import Detector
    from semunseen.io.run_folder import result_lines
    from semunseen.report.terminal import print_result

    flags = {"model": model, "judge": judge, "estimators": estimators, "samples.observed": samples}
    overrides = options.overrides_of(
        assignments, unused=("dataset", "questions", "out"), extract=extract, calibration=calibration, **flags
    )
    if "model._target_" not in overrides:
        overrides.setdefault("model", "flan-t5")
    with options.resumable(overrides.get("cache", True)):
        result = Detector(settings=overrides, config_dir=config_dir).ask(question, context=context)
    if output_format is Format.jsonl:
        write_utf8(result_lines([result]))
    else:
        print_result(result)
    options.conclude([result])
