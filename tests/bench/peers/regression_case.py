"""The problem that bench_regression leaves in a folder, and the way a peer answers.

A peer prints its CPU seconds and its settings, and leaves its point in the file `x`, which the
benchmark checks. A peer that gave up at a cap prints the seconds that it had used by then.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Case:
    folder: Path
    a: Array
    b: Array
    ridge: float
    lasso: float
    target: float  # the objective to reach

    def penalty(self, x: Array) -> float:
        return float(self.ridge * (x @ x) + self.lasso * np.abs(x).sum())

    def answer(self, x: Array, seconds: float, settings: str) -> None:
        x.tofile(self.folder / "x")
        print(seconds, settings)


def load(folder: Path) -> Case:
    ridge, lasso, target = (float(value) for value in np.fromfile(folder / "numbers"))
    b: Array = np.fromfile(folder / "b")
    a: Array = np.fromfile(folder / "a").reshape((len(b), -1), order="F")
    return Case(folder, a, b, ridge, lasso, target)
