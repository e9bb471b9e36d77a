"""Lets a solver written in Python race in cdlab. docs/external.md is the manual.

    import cdlab

    def solver(problem, settings):
        x = problem.start.copy()
        while True:
            ...
            yield x

    cdlab.serve(solver)

It needs NumPy, and SciPy if the matrix is sparse.
"""

from __future__ import annotations

import ctypes
import itertools
import json
import math
import os
import random
import resource
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from inspect import getattr_static
from typing import TYPE_CHECKING, Any, BinaryIO, Literal, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    Vector = NDArray[np.float64]
else:
    Vector = np.ndarray
Matrix = Any  # a NumPy array or a SciPy sparse matrix

_VERSION = "1"
_REQUESTS, _REPLIES = 3, 4
_WARM_UP_STEPS = 3
_LONGEST_SILENCE = 0.25  # seconds; then a generator answers, short of its goal, to show it is alive
_IDLE_ITERATIONS = 100  # and as many again as it has made: if x stays put, the solver has stopped
_LEAST_TOLERANCE = 1e-24

_LOSS_OF_KIND = {
    "least-squares": "squared",
    "elastic-net": "squared",
    "logistic": "logistic",
    "quadratic": "quadratic",
    "eigen": "eigen",
}


class Step(NamedTuple):
    """A point with its cost: since the last yield, or of the whole call for a black box."""

    x: ArrayLike
    steps: int = 1
    passes: float = 1.0


class Stalled(Exception):
    """Raised by a black box that can get no further, with the reason. Its last point stands."""


class Problem:
    """Minimise weight * sum of loss(A x, b) + penalty(x). Its other settings are attributes too."""

    kind: str
    A: Matrix  # stored by columns
    b: Vector
    start: Vector
    weight: float
    ridge: float
    lasso: float
    intercept: bool  # if so, the last column of A is all ones, and the last x is not penalised
    loss: dict[str, Any]
    penalty: dict[str, Any]
    stop: dict[str, float]
    seed: int  # of this run
    rng: np.random.Generator  # seeded with it, as are np.random and random

    def __init__(self, stated: dict[str, Any]) -> None:
        self.intercept = False
        self.loss = {"name": _LOSS_OF_KIND.get(stated["kind"])}
        self.penalty = {"name": "elastic-net", "ridge": stated["ridge"], "lasso": stated["lasso"]}
        vars(self).update(stated)


class _Answer(NamedTuple):
    x: Vector
    steps: int
    passes: float
    seconds: float
    last: bool = False
    remarks: str = ""  # whole lines


def _cpu_seconds() -> float:
    """Of this process, and of the programs that it has run to their end."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _shared_libraries() -> list[bytes]:
    """By the names under which they were opened, so that a link which is moved shows too."""
    system = ctypes.CDLL(None)
    if sys.platform == "darwin":
        system._dyld_get_image_name.restype = ctypes.c_char_p
        return [system._dyld_get_image_name(k) for k in range(system._dyld_image_count())]
    names: list[bytes] = []

    def visit(info: Sequence[bytes], _size: int, _data: int) -> int:
        names.append(info[1])  # dlpi_name, which follows an address
        return 0

    fields = ctypes.POINTER(ctypes.c_char_p)
    visitor = ctypes.CFUNCTYPE(ctypes.c_int, fields, ctypes.c_size_t, ctypes.c_void_p)
    system.dl_iterate_phdr(visitor(visit), None)
    return names


class _Loaded:
    """Names each module and shared library once, so that cdlab sees when they change."""

    def __init__(self) -> None:
        self.modules = 0
        self.seen: set[bytes] = set()

    def remarks(self) -> bytes:
        names = set(filter(None, _shared_libraries()))
        if len(sys.modules) != self.modules:
            self.modules = len(sys.modules)
            for module in list(sys.modules.values()):
                loader = getattr_static(module, "__loader__", None)  # wakes no lazy module
                name = getattr(loader, "archive", getattr_static(module, "__file__", None))
                if isinstance(name, str):
                    names.add(os.fsencode(name))
        fresh = sorted(filter(os.path.isfile, names - self.seen))
        self.seen |= names
        return b"".join(b"loaded %s\n" % os.path.abspath(name) for name in fresh)


def _read_array(source: BinaryIO, count: int, dtype: DTypeLike) -> NDArray[Any]:
    array: NDArray[Any] = np.empty(count, dtype)
    if count and source.readinto(array.data.cast("B")) != array.nbytes:  # type: ignore[attr-defined]
        raise EOFError("cdlab's message ended early")
    return array


def _read_problem(source: BinaryIO) -> tuple[Problem, dict[str, Any]]:
    _, version, storage, *numbers = source.readline().decode().split()
    if version != _VERSION:
        raise SystemExit(f"this cdlab.py speaks protocol {_VERSION}, and cdlab speaks {version}")
    rows, columns, entries, seed = map(int, numbers)
    header = json.loads(source.readline())
    problem = Problem(header["problem"])
    problem.stop, problem.seed = header["stop"], seed
    problem.start = _read_array(source, columns, np.float64)
    problem.b = _read_array(source, rows, np.float64)
    values = _read_array(source, entries, np.float64)
    if storage == "dense":
        problem.A = values.reshape((rows, columns), order="F")
    else:
        from scipy.sparse import csc_matrix

        indices = _read_array(source, entries, np.int32)
        starts = _read_array(source, columns + 1, np.int64)
        problem.A = csc_matrix((values, indices, starts), shape=(rows, columns))
        problem.A.sort_indices()
    return problem, header["settings"]


def _as_vector(x: ArrayLike) -> Vector:
    array = np.asarray(x)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"a point must be an array of real numbers, not {x!r:.80}")
    return np.array(array, dtype=np.float64).ravel()


def _as_step(given: ArrayLike | Step, count: int) -> Step:
    return given if isinstance(given, Step) else Step(given, count, count)


class _Run:
    def __init__(self, solver: Callable[..., Any], source: BinaryIO) -> None:
        self.solver, self.source = solver, source
        self.problem, self.settings = _read_problem(source)
        self.start = self.problem.start
        self.goal_steps = self.goal_passes = 0.0

    def next_request(self) -> bool:
        words = self.source.readline().split()
        if words:
            self.goal_steps, self.goal_passes = map(float, words)
        return bool(words)

    def call(self, *budget: float) -> tuple[Any, float]:
        """Gives the result and its seconds. Every call has the same start and random streams."""
        problem = self.problem
        problem.start, problem.rng = self.start.copy(), np.random.default_rng(problem.seed)
        np.random.seed(problem.seed)
        random.seed(problem.seed)
        settings = json.loads(json.dumps(self.settings))
        began = _cpu_seconds()
        result = self.solver(problem, settings, *budget)
        return result, _cpu_seconds() - began

    def generator(self) -> tuple[Iterator[Any], float]:
        points, seconds = self.call()
        if not isinstance(points, Iterator):
            raise TypeError("the solver must yield its points; for one that returns, give `budget`")
        return points, seconds

    def iterate(self, warm_up: bool) -> Iterator[_Answer]:
        if warm_up:
            list(itertools.islice(self.generator()[0], _WARM_UP_STEPS))
        points, seconds = self.generator()
        x: ArrayLike = self.start
        steps, passes = 0, 0.0
        while True:
            last, silent_until = True, time.monotonic() + _LONGEST_SILENCE
            began = _cpu_seconds()
            for given in points:
                x, more_steps, more_passes = given if isinstance(given, Step) else (given, 1, 1)
                steps += more_steps
                passes += more_passes
                at_goal = steps >= self.goal_steps or passes >= self.goal_passes
                if at_goal or time.monotonic() > silent_until:
                    last = False
                    break
            seconds += _cpu_seconds() - began
            yield _Answer(_as_vector(x), steps, passes, seconds, last)

    def restart(self, budgets: Iterator[float], counted: bool, warm_up: bool) -> Iterator[_Answer]:
        """Each point costs what its own call did. A call that got no further is left out."""
        best, moved_at = _Answer(self.start, 0, 0, 0), 0.0
        for number, budget in enumerate(budgets, 1):
            try:
                if warm_up and number == 1:
                    self.call(budget)
                given, seconds = self.call(budget)
            except Stalled as reason:
                best = best._replace(remarks=f"stalled {' '.join(str(reason).split()):.1000}\n")
                break
            step = _as_step(given, int(budget) if counted else number)
            remarks = "" if counted or isinstance(given, Step) else "uncounted\n"
            answer = _Answer(_as_vector(step.x), step.steps, step.passes, seconds, remarks=remarks)
            further = answer.steps > best.steps and answer.passes > best.passes
            if further and not np.array_equal(answer.x, best.x):
                moved_at = budget
            if counted and budget > 2 * moved_at + _IDLE_ITERATIONS:
                break
            if further:
                best = answer
                yield answer
        yield best._replace(last=True)


def _iteration_counts(growth: float, stop: dict[str, float]) -> Iterator[float]:
    most = math.ceil(min(stop.get("max_steps", 1e9), stop.get("max_passes", 1e9)))
    count = 0
    while count < most:
        count = min(max(count + 1, int(count * growth)), most)
        yield count


def _tolerances(growth: float) -> Iterator[float]:
    tolerance = 1.0
    while tolerance > _LEAST_TOLERANCE:
        yield tolerance
        tolerance /= growth


def serve(
    solver: Callable[..., Any],
    *,
    budget: Literal["iterations", "tolerance"] | None = None,
    growth: float | None = None,
    warm_up: bool = False,
) -> None:
    """Runs `solver` for cdlab, and returns when the run has ended.

    Without `budget`, solver(problem, settings) yields points. With it, solver(problem, settings,
    budget) returns one, and is called afresh with `growth` times more iterations (by default 1.2)
    or a tolerance that many times smaller (by default 10 ** 0.5). A point is an array or a Step.
    `warm_up` first runs the solver briefly off the clock, for a JIT compiler or a cache.
    """
    if budget not in (None, "iterations", "tolerance") or not (growth is None or growth > 1):
        raise ValueError('budget must be "iterations" or "tolerance", and growth more than 1')
    if "CDLAB_SOLVERS" not in os.environ:
        raise SystemExit('cdlab starts this script: name it in a spec\'s "external" method')
    with open(_REQUESTS, "rb") as source, open(_REPLIES, "wb") as sink:
        run = _Run(solver, source)
        if budget == "iterations":
            answers = run.restart(_iteration_counts(growth or 1.2, run.problem.stop), True, warm_up)
        elif budget == "tolerance":
            answers = run.restart(_tolerances(growth or 10**0.5), False, warm_up)
        else:
            answers = run.iterate(warm_up)
        loaded = _Loaded()
        sink.write(loaded.remarks())  # at once, before the files can be edited
        sink.flush()
        while run.next_request():
            x, steps, passes, seconds, last, remarks = next(answers)
            sink.write(loaded.remarks() + remarks.encode())
            word = "last" if last else "point"
            sink.write(f"{word} {steps} {float(passes)!r} {seconds!r} {x.size}\n".encode())
            sink.write(x.tobytes())
            sink.flush()
