"""LIBLINEAR, on the logistic or squared hinge loss with a ridge or a lasso.

The setting {"dual": true} picks its dual coordinate descent, which needs a ridge, and ends
where the library would switch to its primal solver. The shared library is called directly, so that
no file is written and only `train` is timed. Each outer iteration that it prints is a step; that
and each inner iteration count as a pass.
"""

from __future__ import annotations

import ctypes
import ctypes.util
import re
from functools import lru_cache
from typing import Any

import cdlab
import numpy as np
from scipy.sparse import csr_matrix

# The numbers that `train -s` gives them.
SOLVERS = {
    ("logistic", "primal"): 0,
    ("logistic", "dual"): 7,
    ("logistic", "lasso"): 6,
    ("squared-hinge", "primal"): 2,
    ("squared-hinge", "dual"): 1,
    ("squared-hinge", "lasso"): 5,
    ("hinge", "dual"): 3,
}


class Samples(ctypes.Structure):
    _fields_ = (
        ("rows", ctypes.c_int),
        ("columns", ctypes.c_int),
        ("labels", ctypes.c_void_p),
        ("features", ctypes.c_void_p),
        ("bias", ctypes.c_double),
    )


class Parameter(ctypes.Structure):
    """The fields that differ between versions are all 0 here, but for regularize_bias of 2.40."""

    _fields_ = (
        ("solver", ctypes.c_int),
        ("eps", ctypes.c_double),
        ("cost", ctypes.c_double),
        ("unused", ctypes.c_double * 6),
        ("regularize_bias", ctypes.c_int),
        ("later", ctypes.c_int),
    )


class Trainer:
    """The library, and the data as its lists of (index, value) that end at the index -1."""

    def __init__(self, problem: cdlab.Problem) -> None:
        name = ctypes.util.find_library("linear")
        if not name:
            raise SystemExit("liblinear is not installed")
        self.library = ctypes.CDLL(name)
        self.library.train.restype = ctypes.c_void_p
        self.library.get_decfun_coef.restype = ctypes.c_double
        self.log: list[bytes] = []
        self.printer = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(self.log.append)
        self.library.set_print_string_function(self.printer)

        a = csr_matrix(problem.A)
        rows, columns = a.shape
        node = np.dtype([("index", np.intc), ("value", np.float64)], align=True)
        self.nodes = np.empty(a.nnz + rows, node)
        self.nodes["index"] = np.insert(a.indices + 1, a.indptr[1:], -1)
        self.nodes["value"] = np.insert(a.data, a.indptr[1:], 0)
        firsts = (a.indptr[:-1] + np.arange(rows)).astype(np.uintp)
        self.pointers = firsts * np.uintp(node.itemsize) + np.uintp(self.nodes.ctypes.data)
        self.samples = Samples(rows, columns, problem.b.ctypes.data, self.pointers.ctypes.data, -1)

    def train(self, parameter: Parameter, seed: int) -> cdlab.Step:
        self.log.clear()
        ctypes.CDLL(None).srand(seed)
        model = ctypes.c_void_p(
            self.library.train(ctypes.byref(self.samples), ctypes.byref(parameter))
        )
        # With the labels -1 and +1, the class +1 always comes first.
        x = [self.library.get_decfun_coef(model, j + 1, 0) for j in range(self.samples.columns)]
        self.library.free_and_destroy_model(ctypes.byref(model))

        log = b"".join(self.log)
        if b"Switching to use" in log:
            raise cdlab.Stalled(
                "At any tighter tolerance LIBLINEAR leaves dual coordinate descent for its primal "
                "solver, after a fixed number of iterations. Use the primal one, or a larger ridge."
            )
        steps = max(map(int, re.findall(rb"iter[ =]+(\d+)", log)), default=0)
        inner = sum(map(int, re.findall(rb"(?:CG|#CD cycles) +(\d+)", log)))
        return cdlab.Step(x, steps, steps + inner)


trainer_of = lru_cache(maxsize=1)(Trainer)  # the warm-up makes it, off the clock


def solve(problem: cdlab.Problem, settings: dict[str, Any], tolerance: float) -> cdlab.Step:
    form = "lasso" if problem.lasso else "dual" if settings.get("dual") else "primal"
    solver = SOLVERS.get((problem.loss["name"], form))
    one_term = bool(problem.ridge) != bool(problem.lasso)
    if solver is None or problem.penalty["name"] != "elastic-net" or not one_term:
        raise SystemExit(
            "LIBLINEAR needs the logistic or squared hinge loss, and a ridge or a lasso"
        )
    if problem.intercept or problem.start.any():
        raise SystemExit("this adapter takes no intercept, and no start but 0")
    cost = problem.weight / (2 * problem.ridge + problem.lasso)
    parameter = Parameter(solver, tolerance, cost, regularize_bias=1)
    return trainer_of(problem).train(parameter, problem.seed)


if __name__ == "__main__":
    cdlab.serve(solve, budget="tolerance", warm_up=True)
