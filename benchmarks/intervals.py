"""How often the intervals of an AUC and of a paired difference hold the truth, and how wide they are.

python -m benchmarks.intervals
"""

from itertools import product

import numpy as np

from tests.support.simulated_scores import REPEATS, SHAPES, coverage

AUCS = (0.6, 0.8, 0.9, 0.95, 0.99)
SIZES = ((16, 0.4), (40, 0.4), (100, 0.1), (200, 0.4))


def main(trials=500):
    cases = list(product(SIZES, SHAPES, REPEATS))
    found = {
        (case, auc): coverage(*case[0], auc, *case[1:], trials=trials, seed=seed)
        for seed, (case, auc) in enumerate(product(cases, AUCS))
    }
    single = [case for case in cases if case[2] == "none"]
    groups = {
        **{
            f"{n} questions, {share:.0%} hallucinated": [c for c in single if c[0] == (n, share)]
            for n, share in SIZES
        },
        **{f"scores: {shape}": [case for case in single if case[1] == shape] for shape in SHAPES},
        **{f"repeats: {kind}": [case for case in cases if case[2] == kind] for kind in REPEATS},
    }
    print("| true AUC |", " | ".join(map(str, AUCS)), "| worst | paired | paired, worst |")
    for name, group in groups.items():
        by_auc = [[found[case, auc] for case in group] for auc in AUCS]
        cells = [
            f"{np.mean([c.held for c in same]):.1%} ({np.mean([c.width for c in same]):.2f})"
            for same in by_auc
        ]
        every = [cell for same in by_auc for cell in same]
        cells.append(f"{min(cell.held for cell in every):.1%}")
        # Where a class is mostly too small for a paired interval, the few that there are say little.
        paired = [np.mean(cell.paired) for cell in every if len(cell.paired) > trials / 4]
        cells += [f"{np.mean(paired):.1%}", f"{min(paired):.1%}"] if paired else ["", ""]
        print(f"| {name} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
