import json
import subprocess
import sys

import pytest

from semunseen import load_run
from semunseen.cli.main import COMMANDS, main
from semunseen.config.presets import ESTIMATORS
from semunseen.io.resources import bundled

SAVED = str(bundled("data", "saved_answers.jsonl"))


def test_jsonl_is_the_rows_of_the_run_folder_and_nothing_else(tmp_path, capsys):
    assert main(["score", SAVED, "--judge", "exact", "--format", "jsonl", "--out", str(tmp_path)]) == 0
    assert capsys.readouterr().out == (tmp_path / "results.jsonl").read_text()
    assert load_run(tmp_path).metrics["auc"].keys() == {"given", "correctness"}


def test_odd_text_survives_the_run_folder(tmp_path):
    samples = ["a\u2028b", "\x1b[31m", "NA", "007"]
    (tmp_path / "odd.jsonl").write_text(json.dumps({"samples": samples}))
    assert (
        main(["score", str(tmp_path / "odd.jsonl"), "--judge", "exact", "--out", str(tmp_path / "out")]) == 0
    )
    assert load_run(tmp_path / "out").results[0].samples == samples


@pytest.mark.parametrize(
    ("rows", "status", "message"),
    [
        ([["a"], ["b"]], 2, "one sample a question is not enough"),
        ([["", ""]], 1, "No question could be scored"),
        ([["a", "a"], ["b", "b"]], 0, "sampling may be off"),
    ],
)
def test_exit_status_and_message(rows, status, message, tmp_path, capsys):
    (tmp_path / "rows.jsonl").write_text("\n".join(json.dumps({"samples": row}) for row in rows))
    assert main(["score", str(tmp_path / "rows.jsonl"), "--judge", "exact"]) == status
    assert message in capsys.readouterr().err


def test_someone_elses_files_are_not_overwritten(tmp_path):
    (tmp_path / "metrics.json").write_text("mine")
    assert main(["score", SAVED, "--judge", "exact", "--out", str(tmp_path)]) == 2
    assert (tmp_path / "metrics.json").read_text() == "mine"


def test_a_traceback_needs_debug():
    with pytest.raises(ValueError, match="missing"):
        main(["score", "missing.jsonl", "--debug"])


def test_help_lists_and_exact_scoring_import_nothing_heavy():
    program = f"""
import sys
from semunseen.cli.main import main
assert main(["--help"]) == main(["list"]) == main(["score", {SAVED!r}, "--judge", "exact"]) == 0
assert not {{"torch", "transformers", "openai", "cvxpy", "matplotlib", "ray"}} & set(sys.modules)
"""
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    assert all(name in finished.stdout for name in (*COMMANDS, *ESTIMATORS, "qwen", "bioasq"))
