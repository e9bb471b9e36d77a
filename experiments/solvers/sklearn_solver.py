"""scikit-learn: ElasticNet for the squared loss, and LogisticRegression for the logistic one.

The settings are further arguments of the estimator, such as {"selection": "random"} or
{"solver": "newton-cg"}. One of its iterations counts as one pass. With {"precompute": true} it gets
dense data, from which it forms the Gram matrix on the clock.
"""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import Any

import cdlab
import numpy as np
from scipy.sparse import issparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import ElasticNet, LogisticRegression

# From 1.8 l1_ratio alone chooses the penalty, and the argument `penalty` is being removed.
NAMES_PENALTY = LogisticRegression().get_params().get("penalty") == "l2"
LEAST_TOLERANCE = 1e-300  # liblinear refuses 0


@lru_cache(maxsize=1)
def features(problem: cdlab.Problem, dense: bool) -> cdlab.Matrix:
    """A in the estimator's own layout. The warm-up makes it, off the clock."""
    a = problem.A[:, :-1] if problem.intercept else problem.A
    if problem.loss["name"] == "squared":
        return a.toarray(order="F") if dense and issparse(a) else a
    return a.tocsr() if issparse(a) else np.ascontiguousarray(a)


def logistic_arguments(problem: cdlab.Problem, settings: dict[str, Any]) -> dict[str, Any]:
    strength = 2 * problem.ridge + problem.lasso
    own: dict[str, Any] = {"C": problem.weight / strength if strength else np.inf}
    if problem.lasso:
        own["solver"] = "saga"
        if NAMES_PENALTY:
            own["penalty"] = "elasticnet" if problem.ridge else "l1"
        if problem.ridge or not NAMES_PENALTY:
            own["l1_ratio"] = problem.lasso / strength
    if settings.get("solver") == "liblinear":
        if problem.intercept or problem.start.any():
            raise SystemExit("liblinear would penalise an intercept, and takes no start but 0")
        own["tol"] = LEAST_TOLERANCE
    return own


def solve(problem: cdlab.Problem, settings: dict[str, Any], iterations: int) -> cdlab.Step:
    loss = problem.loss["name"]
    if loss not in ("squared", "logistic") or problem.penalty["name"] != "elastic-net":
        raise SystemExit("scikit-learn needs the squared or logistic loss, and an elastic net")
    a = features(problem, bool(settings.get("precompute")))
    common = {
        "fit_intercept": problem.intercept,
        "max_iter": iterations,
        "tol": 0.0,
        "warm_start": True,
        "random_state": problem.seed,
    }
    coefficients = problem.start[: a.shape[1]]
    if loss == "squared":
        strength = 2 * problem.ridge + problem.lasso
        share = problem.lasso / strength if strength else 0.0
        alpha = strength / (problem.weight * a.shape[0])
        own = {"alpha": alpha, "l1_ratio": share, "copy_X": problem.intercept}
        model = ElasticNet(**{**common, **own, **settings})
        model.coef_ = coefficients
        model.fit(a, problem.b, check_input=problem.intercept)
    else:
        own = logistic_arguments(problem, settings)
        model = LogisticRegression(**{**common, **own, **settings})
        model.coef_, model.intercept_ = coefficients[np.newaxis], problem.start[-1:]
        model.fit(a, problem.b)
    x = np.append(model.coef_, model.intercept_ if problem.intercept else [])
    done = int(np.max(model.n_iter_))
    return cdlab.Step(x, done, done)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ConvergenceWarning)
    cdlab.serve(solve, budget="iterations", warm_up=True)
