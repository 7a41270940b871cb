import io
import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from semunseen.evaluation.columns import Columns
from semunseen.report.browser import browser
from semunseen.report.charts import charts
from semunseen.report.files import report_files
from semunseen.report.findings import findings
from semunseen.report.terminal import print_run
from tests.support.runs import make_result, make_results, make_run, noisy_results, with_columns


@pytest.mark.parametrize(
    ("results", "has_curves"),
    [
        (noisy_results(50, **{f"$s_{n}$": 1 for n in range(19)}), True),
        (make_results([0, 1], a=[1, 1]), True),
        (make_results([0, 1], **{r"_$\nosuch{$ 語": [0, 1]}), True),
        (make_results([0, 0], a=[0, 1]), False),
        (make_results([None], a=[1]), False),
        ([], False),
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_picture_has_curves_or_a_message(results, has_curves):
    pixels = np.array(
        Image.open(io.BytesIO(report_files(*with_columns(make_run(results)))["roc.png"])).convert("RGB"),
        dtype=int,
    )
    assert pixels.min() < 100
    assert (np.ptp(pixels, axis=2).max() > 100) == has_curves


def test_thinned_curves_keep_their_area():
    results = noisy_results(5000, a=1)
    run = make_run(results + make_results([1] * 2000 + [0] * 1000, a=[0.5] * 3000))
    x, y = np.array(charts(Columns.of(run.results), findings(run.metrics)[0]).roc.lines[0].points).T
    assert len(x) < 1000
    assert np.diff(x) @ (y[1:] + y[:-1]) / 2 == pytest.approx(
        run.metrics["auc"]["given"]["a"]["value"], abs=1e-3
    )


def test_reports_fetch_only_the_rows_that_they_show(capsys):
    class OnDisk(list):
        def __iter__(self):
            raise AssertionError("scanned")

    run, columns = with_columns(make_run(make_results([None] * 30, risk=range(30))))
    run = replace(run, results=OnDisk(run.results))
    assert b"number 29?" in report_files(run, columns)["report.html"]
    print_run(run, columns)
    assert "number 29?" in capsys.readouterr().out


def test_long_answers_do_not_make_a_huge_page():
    samples = [f"{number} " + "語" * 3000 for number in range(10)]
    results = [make_result({"risk": 0.5}, samples=samples, clusters=[0] * 10, usable=10)] * 2000
    data = browser(results, Columns.of(results))
    assert 100 < data.shown == len(json.loads(data.data)["rows"])
    assert len(data.data.encode()) < 10_000_000
