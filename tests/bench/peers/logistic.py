"""LIBLINEAR's faster solver, primal or dual, at the loosest tolerance that reaches the target.

The library is called directly, so that only `train` is timed.
"""

import ctypes
import ctypes.util
import multiprocessing
import signal
import sys
import time
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from regression_case import Array, Case, load

PRIMAL: int = 0
DUAL: int = 7
MOST_SECONDS: float = 60
STEP: float = 10**0.5


class Problem(ctypes.Structure):
    _fields_ = [
        ("rows", ctypes.c_int),
        ("columns", ctypes.c_int),
        ("labels", ctypes.c_void_p),
        ("samples", ctypes.c_void_p),
        ("bias", ctypes.c_double),
    ]


class Parameter(ctypes.Structure):
    """The fields that differ between versions are all 0 here, but for the last of 2.40 on."""

    _fields_ = [
        ("solver", ctypes.c_int),
        ("eps", ctypes.c_double),
        ("cost", ctypes.c_double),
        ("unused", ctypes.c_double * 6),
        ("regularize_bias", ctypes.c_int),
        ("later", ctypes.c_int),
    ]


@dataclass(frozen=True)
class Fit:
    seconds: float
    x: Array
    settings: str


class Trainer:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.library = ctypes.CDLL(ctypes.util.find_library("linear"))
        self.library.train.restype = ctypes.c_void_p
        self.library.get_decfun_coef.restype = ctypes.c_double

        rows, columns = case.a.shape
        node = np.dtype([("index", np.intc), ("value", np.float64)], align=True)
        self.nodes = np.empty(np.count_nonzero(case.a) + rows, dtype=node)
        self.samples = np.empty(rows, dtype=np.uintp)
        end: int = 0
        for i in range(rows):
            row: Array = case.a[i].copy()
            filled = np.flatnonzero(row)
            self.samples[i] = self.nodes.ctypes.data + end * node.itemsize
            self.nodes["index"][end : end + len(filled) + 1] = np.append(filled + 1, -1)
            self.nodes["value"][end : end + len(filled)] = row[filled]
            end += len(filled) + 1
        self.problem = Problem(rows, columns, case.b.ctypes.data, self.samples.ctypes.data, -1)

    def train(self, solver: int, eps: float, cap: float, pipe: Connection) -> None:
        """In a child process, which the timer ends."""
        rows, columns = self.case.a.shape
        parameter = Parameter(solver, eps, 1 / (2 * rows * self.case.ridge), regularize_bias=1)
        quiet = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(lambda text: None)
        self.library.set_print_string_function(quiet)
        signal.setitimer(signal.ITIMER_PROF, cap + 0.02)
        began: float = time.thread_time()
        model = self.library.train(ctypes.byref(self.problem), ctypes.byref(parameter))
        seconds: float = time.thread_time() - began
        signal.setitimer(signal.ITIMER_PROF, 0)
        # With labels -1 and +1, the class +1 always comes first.
        x = [self.library.get_decfun_coef(ctypes.c_void_p(model), j + 1, 0) for j in range(columns)]
        name: str = "primal" if solver == PRIMAL else "dual"
        pipe.send(Fit(seconds, np.array(x), f"{name}, eps {eps:.0e}"))

    def fit(self, solver: int, eps: float, cap: float) -> Fit | None:
        """None if it takes longer than `cap` seconds."""
        receiver, sender = multiprocessing.Pipe(duplex=False)
        context = multiprocessing.get_context("fork")
        child = context.Process(target=self.train, args=(solver, eps, cap, sender))
        child.start()
        sender.close()
        try:
            fit: Fit = receiver.recv()
            return fit
        except EOFError:
            return None
        finally:
            child.join()

    def reaches(self, fit: Fit) -> bool:
        loss: float = float(np.mean(np.logaddexp(0, -self.case.b * (self.case.a @ fit.x))))
        return loss + self.case.penalty(fit.x) <= self.case.target

    def loosest(self, solver: int, eps: float, cap: float) -> Fit | None:
        """Moves `eps` by half a decade at a time, in whichever direction is needed."""
        fit: Fit | None = self.fit(solver, eps, cap)
        if fit and self.reaches(fit):
            while (looser := self.fit(solver, eps := eps * STEP, cap)) and self.reaches(looser):
                fit = looser
        while fit and not self.reaches(fit) and eps > 1e-12:
            fit = self.fit(solver, eps := eps / STEP, cap)
        return fit


def main(case: Case) -> None:
    trainer = Trainer(case)
    best = Fit(MOST_SECONDS, np.zeros(case.a.shape[1]), "stopped")
    for solver, eps in ((PRIMAL, 3.2e-5), (DUAL, 3.2e-3)):
        fit = trainer.loosest(solver, eps, best.seconds)
        if fit and fit.seconds < best.seconds and trainer.reaches(fit):
            best = fit
    case.answer(best.x, best.seconds, best.settings)


if __name__ == "__main__":
    main(load(Path(sys.argv[1])))
