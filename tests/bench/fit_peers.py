"""Adapters for fits.py. Each takes a task and lists its ways of solving it, if it has any.

A way is (name, loosest tolerance, solve). `solve` takes a tolerance and gives a column of
coefficients for each weight; one that keeps its own time gives (coefficients, seconds).
"""

import ctypes.util
import importlib.util
import resource
import shutil
import subprocess
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import sparse

GROUP = 10
MANY = 100000  # iterations: only the tolerance ends a call
LONGEST_CALL = 3.0  # CPU seconds


@dataclass
class Task:
    """The mean loss plus a weight times |x|_1, |x|^2 or the norms of groups, with no intercept."""

    loss: str  # squared, logistic or huber
    penalty: str  # lasso, ridge or group
    X: Any
    y: Any
    weights: Any  # descending
    largest: float  # the least weight that makes x = 0
    delta: float  # Huber's
    scratch: Path


def lead_in(task):
    """Solvers that are made for paths reach a single weight sooner by way of some larger ones."""
    direct = [("", task.weights)]
    if len(task.weights) > 1 or task.penalty == "ridge":
        return direct
    return [(", by a path", np.geomspace(task.largest, task.weights[0], 10)), *direct]


def scikit_learn(task):
    from sklearn import linear_model

    X, y, (rows, columns) = task.X, task.y, task.X.shape

    def lasso(tolerance):
        settings = {"precompute": False, "copy_X": False, "check_input": False, "max_iter": MANY}
        return linear_model.lasso_path(X, y, alphas=task.weights, tol=tolerance, **settings)[1]

    def lasso_by_gram(tolerance):
        """lasso_path takes no Gram matrix beside sparse data, so this calls its inner solver."""
        gram, x, path = X.T @ X, np.zeros(columns), []
        gram, products = gram.toarray() if sparse.issparse(X) else gram, X.T @ y
        for weight in task.weights:
            arguments = np.ascontiguousarray(gram), products, y, MANY, tolerance, np.random
            descend = linear_model._cd_fast.enet_coordinate_descent_gram
            path.append(np.array(descend(x, weight * rows, 0, *arguments)[0]))
        return np.transpose(path)

    def logistic(tolerance, solver):
        cost = 1 / (2 * rows * task.weights[0])
        settings = {"tol": tolerance, "solver": solver, "fit_intercept": False, "max_iter": MANY}
        return linear_model.LogisticRegression(C=cost, **settings).fit(X, y).coef_.T

    def lars(_):
        settings = {"fit_intercept": False, "fit_path": False, "max_iter": MANY}
        return linear_model.LassoLars(task.weights[0], **settings).fit(X, y).coef_.reshape(-1, 1)

    if (task.loss, task.penalty) == ("squared", "lasso"):
        if rows > columns:
            yield "scikit-learn, Gram matrix", 1e-2, lasso_by_gram
        yield "scikit-learn", 1e-2, lasso
        if len(task.weights) == 1 and rows < columns and not sparse.issparse(X):
            yield "scikit-learn, LARS", 0, lars
    if (task.loss, task.penalty) == ("logistic", "ridge"):
        for solver in ["lbfgs", "newton-cg"] + ["newton-cholesky"] * (columns < 1000):
            yield f"scikit-learn, {solver}", 1e-3, partial(logistic, solver=solver)


def liblinear(task):
    """The data is put in its format off the clock. It has no warm start."""
    from liblinear_solver import SOLVERS, Parameter, Trainer

    if task.loss != "logistic":
        return
    trainer = Trainer(SimpleNamespace(A=task.X, b=task.y))  # type: ignore[arg-type]
    library = trainer.library

    def train(tolerance, form):
        path, seconds = [], 0.0
        for weight in task.weights:
            cost = 1 / (len(task.y) * weight * (1 if form == "lasso" else 2))
            parameter = Parameter(SOLVERS["logistic", form], tolerance, cost, regularize_bias=1)
            began = time.process_time()
            found = library.train(ctypes.byref(trainer.samples), ctypes.byref(parameter))
            seconds += time.process_time() - began
            model = ctypes.c_void_p(found)
            path.append([library.get_decfun_coef(model, j + 1, 0) for j in range(task.X.shape[1])])
            library.free_and_destroy_model(ctypes.byref(model))
        return np.transpose(path), seconds

    for form in ["lasso"] if task.penalty == "lasso" else ["primal", "dual"]:
        yield f"LIBLINEAR, {form}", 1 if form == "dual" else 1e-3, partial(train, form=form)


def celer(task):
    import celer

    name = {"lasso": "lasso", "group": "grouplasso"}.get(task.penalty)
    name = {"squared": name, "logistic": name and "logreg"}.get(task.loss)
    weights = task.weights * (len(task.y) if task.loss == "logistic" else 1)
    groups = GROUP if task.penalty == "group" else None
    settings = {"alphas": weights, "groups": groups, "max_iter": 200, "prune": 1, "use_PN": True}
    if name:
        yield (
            "celer",
            1e-3,
            lambda tol: celer.celer_path(task.X, task.y, name, tol=tol, **settings)[1],
        )


def skglm_path(task, tolerance):
    from skglm import datafits, penalties, solvers

    rows, columns = task.X.shape
    groups = np.arange(0, columns + 1, GROUP, np.int32), np.arange(columns, dtype=np.int32)
    solver, datafit = {
        "squared": (solvers.AndersonCD, datafits.Quadratic),
        "huber": (solvers.AndersonCD, partial(datafits.Huber, task.delta)),
        "logistic": (solvers.ProxNewton, datafits.Logistic),
    }[task.loss]
    if task.penalty == "group":
        solver, datafit = solvers.GroupBCD, partial(datafits.QuadraticGroup, *groups)
    x, predictions, path = np.zeros(columns), np.zeros(rows), []
    for weight in task.weights:
        penalty = penalties.L1(weight)
        if task.penalty == "group":
            penalty = penalties.WeightedGroupL2(weight, np.ones(columns // GROUP), *groups)
        solving = solver(tol=tolerance * weight, fit_intercept=False, max_iter=1000)
        x = solving.solve(task.X, task.y, datafit(), penalty, x, predictions)[0]
        path.append(x.copy())
    return np.transpose(path)


def skglm(task):
    """A small part of the task is solved first, so that Numba compiles off the clock."""
    if task.penalty == "ridge":
        return
    part = task.X[:200, :100]
    part = part if sparse.issparse(part) else np.asfortranarray(part)
    skglm_path(replace(task, X=part, y=task.y[:200], weights=[task.largest / 100]), 1e-2)
    yield "skglm", 1e-1, partial(skglm_path, task)


def adelie(task):
    import adelie

    def solve(tolerance, weights):
        logistic = task.loss == "logistic"
        starts = np.arange(0, task.X.shape[1], GROUP if task.penalty == "group" else 1)
        state = adelie.grpnet(
            adelie.matrix.sparse(task.X, method="naive") if sparse.issparse(task.X) else task.X,
            adelie.glm.binomial((task.y + 1) / 2) if logistic else adelie.glm.gaussian(task.y),
            groups=starts,
            penalty=np.ones(len(starts)),
            lmda_path=weights,
            tol=tolerance,
            irls_tol=tolerance,
            intercept=False,
            early_exit=False,
            progress_bar=False,
        )
        return state.betas[-len(task.weights) :].toarray().T

    for route, weights in lead_in(task) if task.loss != "huber" and task.penalty != "ridge" else []:
        yield "adelie" + route, 1e-6, partial(solve, weights=weights)


def glmnet(task):
    """R starts at the first call, and only glmnet() is timed."""
    session = []

    def start(weights):
        X, ridge = task.X, task.penalty == "ridge"
        arrays = {"y": task.y, "lambda": weights * (1 + ridge)}
        if sparse.issparse(X):
            arrays |= {"values": X.data, "rows": X.indices, "starts": X.indptr}
        else:
            (task.scratch / "starts").unlink(missing_ok=True)
            arrays["values"] = X.T
        for name, array in arrays.items():
            np.asarray(array, float).tofile(task.scratch / name)
        family = "binomial" if task.loss == "logistic" else "gaussian"
        script = Path(__file__).with_name("fit_glmnet.R")
        words = ["Rscript", str(script), str(task.scratch), family, str(1 - ridge)]
        resource.setrlimit(resource.RLIMIT_CPU, (int(4 * LONGEST_CALL),) * 2)
        session.append(subprocess.Popen(words, stdin=-1, stdout=-1, text=True))

    def solve(tolerance, weights):
        if not session:
            start(weights)
        print(tolerance, file=session[0].stdin, flush=True)
        seconds = float(session[0].stdout.readline() or "inf")  # type: ignore[union-attr]
        path = np.zeros((len(weights), task.X.shape[1]))
        found = np.fromfile(task.scratch / "beta") if np.isfinite(seconds) else path[:0]
        path.flat[: found.size] = found
        return path[-len(task.weights) :].T, seconds

    if task.loss != "huber" and task.penalty != "group":
        route, weights = lead_in(task)[0 if task.X.shape[0] < task.X.shape[1] else -1]
        yield "glmnet" + route, 1e-7, partial(solve, weights=weights)


def has_glmnet():
    words = ["Rscript", "-e", 'find.package("glmnet")']
    return shutil.which("Rscript") and subprocess.run(words, capture_output=True).returncode == 0


# Each with a test of whether it is installed. A peer is stopped once it is behind an earlier one.
PEERS = {
    "scikit-learn": (scikit_learn, lambda: True),
    "adelie": (adelie, lambda: importlib.util.find_spec("adelie")),
    "celer": (celer, lambda: importlib.util.find_spec("celer")),
    "skglm": (skglm, lambda: importlib.util.find_spec("skglm")),
    "glmnet": (glmnet, has_glmnet),
    "LIBLINEAR": (liblinear, lambda: ctypes.util.find_library("linear")),
}


def eigensolvers(A, start):
    """Ways to the leading eigenvector, from the same start."""
    from scipy.linalg.blas import dsymv
    from scipy.sparse.linalg import LinearOperator, eigsh

    product = A.dot if sparse.issparse(A) else partial(dsymv, 1, A)
    operator = LinearOperator(A.shape, product, dtype=float)

    def arpack(tolerance, basis):
        return eigsh(operator, 1, which="LA", v0=start, ncv=basis, tol=tolerance)[1]

    def primme(tolerance):
        import primme

        # Its correction equation is in A less the eigenvalue, for which this stands in.
        diagonal = A.diagonal()
        inverse = sparse.diags(1 / (diagonal - diagonal.max() - np.ptp(diagonal) / 100))
        settings = {"which": "LA", "v0": start[:, None], "tol": tolerance}
        return primme.eigsh(operator, 1, OPinv=inverse if sparse.issparse(A) else None, **settings)[
            1
        ]

    for basis in 12, 26:
        yield f"ARPACK, basis {basis}", 1e-2, partial(arpack, basis=basis)
    if importlib.util.find_spec("primme"):
        yield "PRIMME", 1e-2, primme
