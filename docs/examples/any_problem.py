"""Cyclic proximal descent that knows no formula, and so runs on any loss and penalty."""

from collections.abc import Iterator
from typing import Any

import cdlab


def cyclic_descent(problem: cdlab.Problem, _settings: dict[str, Any]) -> Iterator[cdlab.Vector]:
    x = problem.start
    while True:
        for block, members in enumerate(problem.blocks):
            step = 1 / max(problem.lipschitz[block], 1e-100)
            moved = [x[j] - step * problem.partial(x, j) for j in members]
            x[members] = problem.prox(moved, step, block)
        yield x


cdlab.serve(cyclic_descent)
