"""cdlab from Python. It fits a model (docs/fitting.md):

    import cdlab

    fit = cdlab.fit(X, y, loss="logistic", penalty={"name": "elastic-net", "lasso": 0.01})

and it lets a solver written in Python race in cdlab (docs/external.md):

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
import functools
import itertools
import json
import math
import numbers
import os
import random
import resource
import sys
import time
import types
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from inspect import getattr_static
from pathlib import Path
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
_MOST_SINGLE_MOVES = 0.1  # of the coordinates; if more have changed, all of x is sent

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


def _as_entries(values: ArrayLike, count: int) -> Vector:
    entries = np.asarray(values, dtype=np.float64).ravel()
    if entries.size != count:
        raise ValueError(f"expected {count} entries, not {entries.size}")
    return entries


class _Questions:
    """What cdlab answers about a problem. Only the entries of x that changed are sent again."""

    def connect(self, source: BinaryIO, sink: BinaryIO, start: Vector) -> None:
        self._source, self._sink, self._sent = source, sink, start.copy()

    def objective(self, x: ArrayLike) -> float:
        """All of it, with the penalty."""
        self._move(x)
        return float(self._ask("objective", 1)[0])

    def gradient(self, x: ArrayLike) -> Vector:
        """Of the smooth part, which is the loss and the ridge."""
        self._move(x)
        return self._ask("gradient", self._sent.size)

    def partial(self, x: ArrayLike, j: int) -> float:
        """Entry j of the gradient. It reads column j, and those of the entries that changed."""
        self._move(x)
        return float(self._ask(f"partial {range(self._sent.size)[j]}", 1)[0])

    def prox(self, values: ArrayLike, step: float, block: int | None = None) -> Vector:
        """The y that minimises penalty(y) + |y - values|^2 / (2 step), on one block or on all."""
        if not step >= 0:
            raise ValueError(f"step must be a number of at least 0, not {step}")
        if block is None:
            given = _as_entries(values, self._sent.size)
            return self._ask(f"prox-all {float(step)!r}", given.size, given)
        given = _as_entries(values, self.blocks[block].size)
        index = range(len(self.blocks))[block]
        return self._ask(f"prox {index} {float(step)!r}", given.size, given)

    @functools.cached_property
    def blocks(self) -> list[NDArray[np.intp]]:
        """The coordinates of each of the penalty's groups, or else each coordinate alone."""
        owners = self._layout[0]
        order = np.argsort(owners, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(owners[order])) + 1)

    @functools.cached_property
    def lipschitz(self) -> Vector:
        """The constant of the gradient on each block."""
        return np.array([self._layout[1][members[0]] for members in self.blocks])

    @functools.cached_property
    def _layout(self) -> Vector:
        return self._ask("blocks", 2 * self._sent.size).reshape(2, -1)

    def _move(self, x: ArrayLike) -> None:
        point = _as_entries(x, self._sent.size)
        changed = np.flatnonzero(point != self._sent)
        if changed.size > 1 + _MOST_SINGLE_MOVES * point.size:
            self._sink.write(b"ask move-all\n" + point.tobytes())
        else:
            for j in changed:
                self._sink.write(f"ask move {j} {float(point[j])!r}\n".encode())
        self._sent[changed] = point[changed]

    def _ask(self, question: str, count: int, given: Vector | None = None) -> Vector:
        self._sink.write(f"ask {question}\n".encode() + (b"" if given is None else given.tobytes()))
        self._sink.flush()
        answer = self._source.read(8 * count)
        if len(answer) != 8 * count:
            raise EOFError("cdlab's answer ended early")
        return np.frombuffer(answer, np.float64).copy()


class Problem(_Questions):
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
    _, version, storage, *sizes = source.readline().decode().split()
    if version != _VERSION:
        raise SystemExit(f"this cdlab.py speaks protocol {_VERSION}, and cdlab speaks {version}")
    rows, columns, entries, seed = map(int, sizes)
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
        run.problem.connect(source, sink, run.start)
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


# ---- Fitting -------------------------------------------------------------------------------------

Setting = Any  # what JSON can hold, or an array of it
_Struct = Any  # of ctypes, or its class

_ENDINGS = ("converged", "budget", "stalled", "diverged")
_TESTS = ("duality gap", "stationarity", "residual")
_DENSE, _SINGLE, _SPARSE = range(3)
_FAULTS = {1: ValueError, 2: MemoryError}
_QUIET_SECONDS = 2.0  # before the first line of progress, and between lines


class ConvergenceWarning(UserWarning):
    """A fit ended before its gap met the target."""


class Fit(NamedTuple):
    """X @ coefficients + intercept predicts. For kind="eigen" they are a unit eigenvector."""

    coefficients: Vector
    intercept: float
    objective: float  # for kind="eigen", the eigenvalue
    gap: float
    target: float  # the gap that was asked for, in the objective's units
    test: str  # what the gap is: "duality gap", "stationarity" or "residual"
    ending: str  # "converged", "budget", "stalled" or "diverged"
    multiplier: float
    seconds: float
    passes: float  # the work, in reads of X
    notes: list[str]

    @property
    def converged(self) -> bool:
        return self.ending == "converged"

    @property
    def eigenvalue(self) -> float:
        if self.test != "residual":
            raise AttributeError('only a fit of kind="eigen" has an eigenvalue')
        return self.objective


def _struct(**fields: _Struct) -> _Struct:
    return type("Struct", (ctypes.Structure,), {"_fields_": list(fields.items())})


# These mirror core/cdlab.h.
_INT, _SIZE, _REAL, _ADDRESS = ctypes.c_int, ctypes.c_size_t, ctypes.c_double, ctypes.c_void_p
_Error = _struct(fault=_INT, text=ctypes.c_char * 1024)
_Matrix = _struct(
    storage=_INT,
    rows=_SIZE,
    columns=_SIZE,
    values=_ADDRESS,
    singles=_ADDRESS,
    starts=_ADDRESS,
    indices=_ADDRESS,
    callbacks=_ADDRESS * 4,
    widest=_SIZE,
)
_Source = _struct(matrix=_Matrix, labels=_ADDRESS, known=_ADDRESS * 4)
_Fitted = _struct(
    ending=_INT,
    test=_INT,
    index=_SIZE,
    multiplier=_REAL,
    count=_SIZE,
    coefficients=_ADDRESS,
    intercept=_REAL,
    objective=_REAL,
    gap=_REAL,
    target=_REAL,
    seconds=_REAL,
    passes=_REAL,
    notes=ctypes.c_char_p,
)
_Progress = ctypes.CFUNCTYPE(ctypes.c_bool, _ADDRESS, _ADDRESS)
_Options = _struct(
    size=_SIZE,
    gap=_REAL,
    start=_ADDRESS,
    count=_SIZE,
    multipliers=_ADDRESS,
    progress=_Progress,
    context=_ADDRESS,
    max_passes=_REAL,
    max_seconds=_REAL,
    extension=_ADDRESS,
    lends_matrix=ctypes.c_bool,
)


@functools.cache
def _library() -> ctypes.CDLL:
    """The one that CDLAB_LIBRARY names, or that was built or installed beside this file."""
    name = "libcdlab.dylib" if sys.platform == "darwin" else "libcdlab.so"
    home = Path(__file__).resolve().parent.parent.parent  # the checkout, or PREFIX/share/cdlab
    named = os.environ.get("CDLAB_LIBRARY")
    places = [Path(named)] if named else [home / "build" / name, home.parent.parent / "lib" / name]
    found = [place for place in places if place.exists()]
    if not found:
        raise OSError(
            f"found no {' or '.join(map(str, places))}: run make, or set CDLAB_LIBRARY to its path"
        )
    library = ctypes.CDLL(str(found[0]))
    library.cdlab_pool_create.restype = _ADDRESS
    library.cdlab_pool_destroy.argtypes = [_ADDRESS]
    library.cdlab_fit.restype = ctypes.POINTER(ctypes.POINTER(_Fitted))
    library.cdlab_fit.argtypes = [_ADDRESS] * 6
    return library


def _checked(name: str, given: Matrix, dimensions: int) -> NDArray[Any]:
    if isinstance(given, np.ma.MaskedArray) and np.any(given.mask):
        raise ValueError(f"{name} has masked entries")
    array = np.asarray(given)
    if array.dtype.kind == "O":  # as from a DataFrame whose columns differ in type
        try:
            array = array.astype(np.float64)
        except (TypeError, ValueError) as cause:
            raise TypeError(f"{name} must hold real numbers, with none missing: {cause}") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.ndim != dimensions:
        wanted = "1 dimension" if dimensions == 1 else f"{dimensions} dimensions"
        raise ValueError(f"{name} must have {wanted}, but its shape is {array.shape}")
    return array


def _reals(name: str, given: Matrix) -> Vector:
    """A vector of doubles, copied only if it is not one already."""
    return np.require(_checked(name, given, 1), np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def _vector(name: str, given: Matrix, length: int, of: str) -> Vector:
    is_column = np.ndim(given) == 2 and np.shape(given)[1] == 1
    vector = _reals(name, np.ravel(given) if is_column else given)
    if len(vector) != length:
        raise ValueError(f"{name} has {len(vector)} entries, but X has {length} {of}")
    return vector


class _View(NamedTuple):
    matrix: _Struct
    arrays: list[NDArray[Any]]  # which must outlive it
    lent: bool = False  # the library may overwrite them


def _describe_sparse(X: Matrix, may_need_copy: bool) -> _View:
    if len(X.shape) != 2 or max(X.shape) >= 2**31:
        raise ValueError(f"X must have 2 dimensions below 2**31, but its shape is {X.shape}")
    rows, columns = X.shape
    lent = may_need_copy and X.format != "csc"
    X = X.tocsc()
    starts = np.require(X.indptr, np.int64, "C")
    fits = len(starts) == columns + 1 and starts[-1] <= min(len(X.data), len(X.indices))
    if not fits or starts[0] != 0 or (starts[1:] < starts[:-1]).any():
        raise ValueError("the index pointers of X do not fit its entries")
    if not X.has_canonical_format:
        X = X.copy()
        X.sum_duplicates()
        starts = np.require(X.indptr, np.int64, "C")
    values, indices = _reals("X", X.data), np.require(X.indices, np.int32, "C")
    del X  # so that each converted array dies as the next lines replace it
    if lent:
        indices = np.append(indices[: starts[-1]], np.arange(rows, dtype=np.int32))
        values = np.append(values[: starts[-1]], np.ones(rows))
        starts = np.append(starts, len(values))
    matrix = _Matrix(
        _SPARSE, rows, columns, values.ctypes.data, None, starts.ctypes.data, indices.ctypes.data
    )
    return _View(matrix, [values, starts, indices], lent)


def _describe(X: Matrix, symmetric: bool, standardizes: bool, intercept: bool) -> _View:
    """What is not in column order is copied, with a column of ones, so the library need not."""
    if hasattr(X, "tocsc"):
        X = X.T if symmetric and X.format == "csr" else X
        return _describe_sparse(X, standardizes or intercept)
    X = _checked("X", X, 2)
    rows, columns = X.shape
    if symmetric and X.flags.c_contiguous and rows == columns:
        X = X.T
    copies = not (X.dtype in (np.float32, np.float64) and X.flags.f_contiguous and X.flags.aligned)
    if copies:
        single = X.dtype == np.float32 and not standardizes
        wider = np.empty((rows, columns + 1), np.float32 if single else np.float64, order="F")
        wider[:, :columns], wider[:, columns] = X, 1
        X = wider
    if X.dtype == np.float32:
        return _View(_Matrix(_SINGLE, rows, columns, None, X.ctypes.data), [X], copies)
    return _View(_Matrix(_DENSE, rows, columns, X.ctypes.data), [X], copies)


def _without_open_ends(penalty: Setting) -> Setting:
    """JSON has no infinity, and a box leaves such a bound out."""
    if not isinstance(penalty, dict):
        return penalty
    ends = {"lower": -math.inf, "upper": math.inf}
    return {
        key: None if isinstance(value, numbers.Real) and value == ends.get(key) else value
        for key, value in penalty.items()
    }


def _as_json(settings: dict[str, Any]) -> bytes:
    def plain(value: Setting) -> Setting:
        if not hasattr(value, "tolist"):
            raise TypeError(f"a setting cannot be {value!r:.80}")
        return value.tolist()

    for key, value in settings.items():
        try:
            json.dumps(value, default=plain, allow_nan=False)
        except ValueError:
            raise ValueError(f"{key}: has a number that is not finite") from None
    given = {key: value for key, value in settings.items() if value is not None}
    return json.dumps(given, default=plain).encode()


def _watch(count: int, shows: bool, raised: list[BaseException]) -> Generator[bool, int, None]:
    """The library's callback. An exception cannot pass through C, and a KeyboardInterrupt comes as
    soon as Python runs again. In a generator, that is inside the `try`."""
    next_line = time.monotonic() + _QUIET_SECONDS
    try:
        while True:
            address = yield True
            if shows and time.monotonic() > next_line:
                now = _Fitted.from_address(address)
                line = f"cdlab: fit {now.index + 1} of {count}, {now.seconds:.0f} s"
                if math.isfinite(now.gap):
                    line += f": gap {now.gap:.2g}, wanted {now.target:.2g}"
                print(line, file=sys.stderr)
                next_line = time.monotonic() + _QUIET_SECONDS
    except GeneratorExit:
        return
    except BaseException as exception:
        raised.append(exception)
    yield False


def _as_fit(found: _Struct, coefficients: Vector) -> Fit:
    ctypes.memmove(coefficients.ctypes.data, found.coefficients, coefficients.nbytes)
    return Fit(
        coefficients,
        found.intercept,
        found.objective,
        found.gap,
        found.target,
        _TESTS[found.test],
        _ENDINGS[found.ending],
        found.multiplier,
        found.seconds,
        found.passes,
        found.notes.decode(errors="replace").splitlines(),
    )


def _call(kind: str, source: _Struct, settings: bytes, options: _Struct, shows: bool) -> list[Fit]:
    library, error = _library(), _Error()
    raised: list[BaseException] = []
    watcher = _watch(max(options.count, 1), shows, raised)
    next(watcher)
    # No Python code may run between C and the generator, so the generator is the context.
    options.progress = ctypes.cast(_SEND, _Progress)
    options.context = id(watcher)
    pool = library.cdlab_pool_create()
    try:
        found = library.cdlab_fit(
            pool,
            kind.encode(),
            ctypes.byref(source),
            settings,
            ctypes.byref(options),
            ctypes.byref(error),
        )
        if raised:
            raise raised[0]
        if not found:
            raise _FAULTS.get(error.fault, RuntimeError)(error.text.decode(errors="replace"))
        rows = np.empty((max(options.count, 1), found[0][0].count))
        return [_as_fit(found[k][0], row) for k, row in enumerate(rows)]
    finally:
        library.cdlab_pool_destroy(pool)


_SEND = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.py_object, _ADDRESS)(types.GeneratorType.send)


def _fit_all(
    X: Matrix,
    y: ArrayLike | None,
    multipliers: Vector | None,
    *,
    kind: str = "composite",
    gap: float = 1e-6,
    start: ArrayLike | None = None,
    max_passes: float | None = None,
    max_seconds: float | None = None,
    progress: bool = True,
    **settings: Setting,
) -> list[Fit]:
    for name, limit in ("gap", gap), ("max_passes", max_passes), ("max_seconds", max_seconds):
        if limit is not None and not (isinstance(limit, numbers.Real) and float(limit) > 0):
            raise ValueError(f"{name}: is {limit!r}, but must be a positive number")
    if not isinstance(kind, str) or callable(progress):
        raise TypeError("kind must be a name, and progress True or False")
    settings["penalty"] = _without_open_ends(settings.get("penalty"))
    if kind == "composite":
        settings.setdefault("loss", "squared")
    loss = settings.get("loss", kind)
    loss = loss.get("name") if isinstance(loss, dict) else loss
    symmetric = loss in ("eigen", "quadratic")
    standardizes, intercept = bool(settings.get("standardize")), bool(settings.get("intercept"))
    matrix, _arrays, lent = _describe(X, symmetric, standardizes, intercept)
    if (y is None) != (loss == "eigen") and loss != "quadratic":
        raise ValueError("y is needed" if y is None else 'kind="eigen" takes no y')
    labels = None if y is None else _vector("y", y, matrix.rows, "rows")
    if symmetric and labels is not None:
        if settings.get("rhs") is not None:
            raise ValueError("y is the rhs: give only one of them")
        settings["rhs"], labels = labels, None
    first = None if start is None else _vector("start", start, matrix.columns, "columns")
    options = _Options(
        size=ctypes.sizeof(_Options),
        gap=gap or 0,
        start=None if first is None else first.ctypes.data,
        count=0 if multipliers is None else len(multipliers),
        multipliers=None if multipliers is None else multipliers.ctypes.data,
        max_passes=max_passes or 0,
        max_seconds=max_seconds or 0,
        lends_matrix=lent,
    )
    source = _Source(matrix, None if labels is None else labels.ctypes.data)
    fits = _call(kind, source, _as_json(settings), options, progress)
    short = [one for one in fits if not one.converged]
    if short:
        warnings.warn(
            f"{len(short)} of {len(fits)} fits did not converge. The first ended as "
            f'"{short[0].ending}", with a gap of {short[0].gap:.3g} where {short[0].target:.3g} '
            "was wanted",
            ConvergenceWarning,
            stacklevel=3,
        )
    return fits


def fit(X: Matrix, y: ArrayLike | None = None, **settings: Setting) -> Fit:
    """Minimises the mean loss of X @ coefficients + intercept against y, plus a penalty.

    X is an array or a SciPy sparse matrix. The settings are those of a spec's problem (`loss`,
    `penalty`, `intercept`, `standardize`, and `kind`, by default "composite"), and these:

    gap: the duality gap to stop at, as a share of the objective at 0. By default 1e-6.
    start: the first coefficients.
    max_passes, max_seconds: a budget. A fit that does not converge gives a ConvergenceWarning.
    progress: whether a long fit reports to stderr. By default it does.
    """
    return _fit_all(X, y, None, **settings)[0]


def path(X: Matrix, y: ArrayLike | None, multipliers: ArrayLike, **settings: Setting) -> list[Fit]:
    """A `fit` for each multiplier of the penalty, each from the one before. Let them descend."""
    given = _reals("multipliers", multipliers)
    if len(given) == 0:
        raise ValueError("multipliers: there are none")
    return _fit_all(X, y, given, **settings)
