"""`semunseen estimate`."""

import json
from enum import Enum
from pathlib import Path
from typing import Annotated, Any

import typer

from semunseen.cli.console import progress_bar, say
from semunseen.errors import InputError

_READ_AS = {
    "counts": "one count for each category",
    "table": "a table of category and count",
    "fingerprint": "a fingerprint",
    "labels": "one label for each observation",
    "text": "the words of a text",
}
_TITLES = {
    "entropy": "Entropy in nats",
    "renyi": "Renyi entropy of order {alpha:g} in nats",
    "power-sum": "Power sum of order {alpha:g}",
    "support": "Support size",
    "unseen": "New categories in {t:g} times as much further data",
}


class Format(str, Enum):
    text = "text"
    json = "json"


def _option(metavar: str, explanation: str, default: str | bool = True) -> Any:
    return typer.Option(metavar=metavar, help=explanation, show_default=default)


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Text, CSV, TSV, JSON, xlsx or Parquet.")],
    functional: Annotated[str, _option("NAME", "entropy, renyi, power-sum, support or unseen.")] = "entropy",
    method: Annotated[
        str,
        _option(
            "NAME",
            "np, np-l, or a baseline: emp, mm, jvhw, wy, vv, pml, good-turing, good-toulmin, sgt-poisson, "
            "sgt-binomial.",
        ),
    ] = "np",
    k: Annotated[
        int | None,
        typer.Option("--k", "-k", help="The number of categories, seen or not.", show_default="estimated"),
    ] = None,
    alpha: Annotated[float | None, _option("ORDER", "For renyi and power-sum.", "0.5")] = None,
    t: Annotated[
        float | None,
        typer.Option("--t", "-t", help="For unseen: the further data, as a multiple of n.", show_default="1"),
    ] = None,
    min_probability: Annotated[float, _option("P", "A lower bound on the probabilities above zero.")] = 0.0,
    interval: Annotated[
        float | None, _option("LEVEL", "Add a bootstrap interval, as 0.95; at most 0.995.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="For the bootstrap.")] = 0,
    solver: Annotated[str, _option("NAME", "newton, or cvxpy as a check.")] = "newton",
    layout: Annotated[
        str | None, _option("NAME", "counts, table, fingerprint, labels or text.", "recognised")
    ] = None,
    column: Annotated[
        str | None, _option("NAME", "The column of counts or labels: a name or a position.")
    ] = None,
    output_format: Annotated[
        Format, typer.Option("--format", help="What standard output gets.")
    ] = Format.text,
) -> None:
    """Estimate entropy, support size or the number of unseen categories from a histogram."""
    from semunseen import histogram
    from semunseen.histogram import estimates
    from semunseen.histogram.fit import evaluate
    from semunseen.histogram.functionals import Quantity
    from semunseen.histogram.readers.count_files import read_counts

    quantity = Quantity(functional, 0.5 if alpha is None else alpha, 1.0 if t is None else t)
    estimates.check_method(quantity, method)
    fitted = method in estimates.NPMLE_METHODS
    takes_alpha, takes_t = functional in ("renyi", "power-sum"), functional == "unseen"
    _refuse_idle("--alpha", alpha is not None and not takes_alpha, "--functional renyi or power-sum")
    _refuse_idle("--t", t is not None and not takes_t, "--functional unseen")
    _refuse_idle("--interval", interval is not None and not fitted, "--method np or np-l")
    _refuse_idle("--solver", solver != "newton" and not fitted, "--method np or np-l")

    data = read_counts(file, layout, column)
    sample = data.sample
    if data.zeros and k is None and fitted:
        say(f"The file lists {data.zeros} unseen categories. If no more, add --k {sample.seen + data.zeros}.")
    result: dict[str, Any] = {
        "format": 1,
        "functional": functional,
        "method": method,
        "alpha": quantity.alpha if takes_alpha else None,
        "t": quantity.t if takes_t else None,
        "layout": data.layout,
        "n": sample.n,
        "seen": sample.seen,
        "k": k,
        "k_estimated": fitted and k is None,
        "gap": None,
        "interval": None,
    }
    if fitted:
        options: dict[str, Any] = {"min_probability": min_probability, "solver": solver}
        fit = histogram.npmle(sample, k, localized=method == "np-l", **options)
        result |= {"k": fit.k, "gap": fit.gap, "estimate": evaluate(fit, quantity)}
        if interval is not None:
            options = {"alpha": quantity.alpha, "t": quantity.t, "rng": seed, "progress": progress_bar}
            found = histogram.bootstrap(fit, functional, confidence_level=interval, **options)
            result["interval"] = {"level": interval, "low": found.low, "high": found.high}
    else:
        result["estimate"] = estimates.estimate(sample, quantity, method, k, min_probability)
    typer.echo(json.dumps(result, allow_nan=False) if output_format is Format.json else _text(result))


def _refuse_idle(flag: str, idle: bool, needs: str) -> None:
    if idle:
        raise InputError(f"{flag} has no effect here: it goes with {needs}.")


def _text(result: dict[str, Any]) -> str:
    lines = [
        f"{_TITLES[result['functional']].format(**result)} ({result['method']}): {result['estimate']:.6g}"
    ]
    if result["interval"]:
        lines.append(
            "{:g}% bootstrap interval: {low:.6g} to {high:.6g}".format(
                100 * result["interval"]["level"], **result["interval"]
            )
        )
    lines.append(
        f"Read as {_READ_AS[result['layout']]}: {result['n']:,} observations of {result['seen']:,} categories"
    )
    if result["gap"] is not None:
        origin = "estimated" if result["k_estimated"] else "given"
        lines.append(
            f"Fit: k = {result['k']:,} ({origin}), certified optimal to a gap of {result['gap']:.1g}"
        )
    return "\n".join(lines)
