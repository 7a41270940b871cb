"""`semunseen calibrate`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="The folder of a run with labels.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("calibration.json"),
    score: Annotated[str, typer.Option(metavar="NAME", help="The score to decide by.")] = "risk",
    label: Annotated[
        str | None,
        typer.Option(
            metavar="KIND", help="The kind of label. By default given, else correctness, else consistency."
        ),
    ] = None,
    max_share: Annotated[
        float, typer.Option(help="The share of hallucinations allowed among accepted answers.")
    ] = 0.1,
    confidence: Annotated[float, typer.Option(help="How sure that guarantee must be.")] = 0.95,
) -> None:
    """Turn a labelled run into probabilities, and a threshold for accepting answers."""
    from semunseen.evaluation.calibration import calibrate
    from semunseen.evaluation.columns import Columns
    from semunseen.io.calibration_file import Calibration, save_calibration
    from semunseen.io.run_folder import read_run
    from semunseen.report.terminal import print_calibration

    manifest, rows, _ = read_run(run)
    # An abstention is never accepted, so it says nothing of the answers that are.
    columns = Columns.of(row for row in rows if not row.abstained)
    fields = calibrate(manifest, columns, score=score, kind=label, max_share=max_share, confidence=confidence)
    save_calibration(Calibration.model_validate(fields), out)
    print_calibration(fields, out)
