"""Time and peak memory of `semunseen score --judge exact` and of `run` as the number of questions grows."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_RUN = (
    *("run", "model._target_=benchmarks.scale.Instant", "embedder._target_=benchmarks.scale.Instant"),
    *("judge=exact", "dataset=file"),
)


class Instant:
    """A backend and an embedder that cost nothing, so that what is measured is the pipeline and the cache."""

    def generate(self, prompt, *, n, temperature, seed):
        return random.Random(seed).choices(["red", "green", "blue"], weights=[len(prompt) % 30, 2, 1], k=n)

    def embed(self, texts):
        return [[1, len(text) - 3] for text in texts]


def resampled(source: Path, count: int):
    """Real rows. Each copy gets its own texts, so that nothing is saved by remembering them."""
    rows = [json.loads(line) for line in source.read_text(encoding="utf-8").splitlines()]
    draw = random.Random(0)
    for number in range(count):
        row = draw.choice(rows)
        # In letters, since digits would make each answer look like a formula.
        tag = str(number).translate(str.maketrans("0123456789", "bcdfghjklp")) + "ville"
        samples = [text and f"{tag} {text}" for text in draw.choices(row["samples"], k=10)]
        texts = {key: f"{tag} {row[key]}" for key in ("question", "answer")}
        yield row | texts | {"id": number, "samples": samples}


def one_sample_a_row(rows):
    return ({"question": row["question"], "response": text} for row in rows for text in row["samples"])


def measure(*arguments: object, cache: Path) -> str:
    """The time and the peak memory of one cold start. On Ray, those of the driver."""
    # The driver reports its own peak, as that of a process includes its children's.
    script = (
        "import resource, sys; from semunseen.cli.main import main; status = main(sys.argv[1:]);"
        "used = resource.getrusage(resource.RUSAGE_SELF);"
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss); sys.exit(status)"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)],
        env=os.environ | {"SEMUNSEEN_CACHE": str(cache)},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        sys.exit(done.stderr)
    cpu, peak = map(float, done.stdout.split()[-2:])
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{time.perf_counter() - start:.1f} s, {cpu:.1f} CPU s, {megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="labelled rows in the native layout")
    parser.add_argument("--sizes", type=int, nargs="*", default=[500, 30_000, 300_000])
    parser.add_argument("--job", choices=["score", "score-long", "run"], default="score")
    parser.add_argument("--set", nargs="*", default=[], help="settings of run, such as executor=ray")
    options = parser.parse_args()
    for size in options.sizes:
        with tempfile.TemporaryDirectory() as folder:
            file, out = Path(folder, "rows.jsonl"), Path(folder, "run")
            rows = resampled(options.file, size)
            with file.open("w", encoding="utf-8") as lines:
                for row in one_sample_a_row(rows) if options.job == "score-long" else rows:
                    lines.write(json.dumps(row) + "\n")
            arguments = ("score", file, "--judge", "exact", "--out", out)
            if options.job == "run":
                arguments = (*_RUN, f"dataset.path={file}", f"questions={size}", f"out={out}", *options.set)
            figures = measure(*arguments, cache=Path(folder))
        print(f"{options.job}, {size:,} questions: {figures}", flush=True)


if __name__ == "__main__":
    main()
