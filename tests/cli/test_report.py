import pytest

from semunseen.cli.main import main
from semunseen.io.run_folder import save_run
from tests.support.runs import make_run, noisy_results


@pytest.fixture
def sweep(tmp_path):
    for model in ("llama", "qwen"):
        save_run(tmp_path / model, make_run(noisy_results(40, np=2), model=model), {"report.html": b"page"})
    return tmp_path


def test_a_folder_of_runs_gives_a_row_each(sweep, capsys):
    assert main(["report", str(sweep), str(sweep / "qwen"), "--format", "csv"]) == 0
    assert [line.split(",")[1] for line in capsys.readouterr().out.splitlines()] == ["model", "llama", "qwen"]


@pytest.mark.parametrize(
    ("name", "mark"), [("t.tex", r"\toprule"), ("t.md", "| llama |"), ("t.html", "<table>")]
)
def test_the_format_follows_the_name_of_the_file(sweep, name, mark):
    assert main(["report", str(sweep), "--out", str(sweep / name)]) == 0
    assert mark in (sweep / name).read_text(encoding="utf-8")


def test_bad_input_is_named_and_a_run_is_never_overwritten(sweep, capsys):
    assert main(["report", str(sweep / "missing")]) == 2
    assert "missing is not a run folder" in capsys.readouterr().err
    assert main(["report", str(sweep), "--out", str(sweep / "qwen" / "report.html")]) == 2
    assert (sweep / "qwen" / "report.html").read_bytes() == b"page"
    (sweep / "qwen" / "metrics.json").write_text('{"auc": {"given": 3}}')
    assert main(["report", str(sweep)]) == 2
    assert "qwen: metrics.json" in capsys.readouterr().err
