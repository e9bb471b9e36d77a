"""cdlab.fit and cdlab.path, as test_fit.sh runs them."""

import signal
import tracemalloc
import unittest

import cdlab
import numpy as np
import scipy.optimize
import scipy.sparse

RANDOM = np.random.default_rng(1)
X = RANDOM.integers(-2, 3, (60, 8)).astype(float)
Y = X @ RANDOM.normal(size=8) + RANDOM.normal(size=60) + 3
LASSO = {"name": "elastic-net", "lasso": {"of_max": 0.1}}


class Fitting(unittest.TestCase):
    def test_a_ridge_has_its_closed_form_in_every_layout(self):
        centred = X - X.mean(0)
        wanted = np.linalg.solve(centred.T @ centred / 60 + 0.2 * np.eye(8), centred.T @ Y / 60)
        halves = scipy.sparse.coo_matrix(X / 2)
        places = np.tile(halves.row, 2), np.tile(halves.col, 2)
        repeated = scipy.sparse.coo_matrix((np.tile(halves.data, 2), places))
        dense = [X, np.asfortranarray(X), X.astype("f4"), X.astype(">i2"), X.tolist()]
        for given in [*dense, scipy.sparse.csr_matrix(X), repeated]:
            penalty = {"name": "elastic-net", "ridge": np.float32(0.1)}
            fit = cdlab.fit(given, Y, penalty=penalty, intercept=True, gap=1e-14)
            np.testing.assert_allclose(fit.coefficients, wanted, atol=1e-6)
            self.assertAlmostEqual(fit.intercept, Y.mean() - X.mean(0) @ wanted, 5)

    def test_a_path_starts_empty_and_matches_single_fits(self):
        fits = cdlab.path(X, Y, [10, 1], penalty=LASSO)
        self.assertFalse(fits[0].coefficients.any())
        self.assertAlmostEqual(fits[1].objective, cdlab.fit(X, Y, penalty=LASSO).objective, 5)

    def test_a_matrix_in_column_order_is_not_copied(self):
        large, labels = np.ones((1000, 200), order="F"), np.ones(1000)
        tracemalloc.start()
        cdlab.fit(large, labels, penalty=LASSO)
        self.assertLess(tracemalloc.get_traced_memory()[1], large.nbytes / 10)
        tracemalloc.stop()

    def test_the_callers_array_is_never_written(self):
        for given in X.copy("C"), X.copy("F"), X.astype("f4", "F"), X[:, :1].copy():
            before = given.copy()
            cdlab.fit(given, Y, intercept=True, standardize=True)
            np.testing.assert_array_equal(given, before)

    def test_rows_are_converted_once_and_give_the_fit_of_columns(self):
        rows = scipy.sparse.random(2000, 300, 0.2, "csr", random_state=1)
        labels, before = rows @ np.ones(300), rows.data.copy()
        for intercept, standardize in (True, True), (False, "scale"), (False, True):
            fit, wanted = (
                cdlab.fit(
                    given, labels, penalty=LASSO, intercept=intercept, standardize=standardize
                )
                for given in (rows, rows.tocsc())
            )
            np.testing.assert_array_equal(fit.coefficients, wanted.coefficients)
            np.testing.assert_array_equal(rows.data, before)

    def test_labels_too_small_to_square_are_refused(self):
        with self.assertRaisesRegex(ValueError, "labels are too small"):
            cdlab.fit(X, 1e-200 * Y, penalty=LASSO)

    def test_an_infinite_bound_is_none(self):
        fit = cdlab.fit(X, Y, penalty={"name": "box", "lower": 0, "upper": np.inf})
        self.assertAlmostEqual(2 * 60 * fit.objective, scipy.optimize.nnls(X, Y)[1] ** 2, 2)

    def test_eigen(self):
        fit = cdlab.fit(X.T @ X, kind="eigen")
        self.assertAlmostEqual(fit.eigenvalue, np.linalg.eigvalsh(X.T @ X)[-1], 6)

    def test_bad_input_names_its_cause(self):
        holed, outside = X.copy(), scipy.sparse.csc_matrix(X)
        holed[3, 4], outside.indices[-1] = np.nan, 60
        for cause, given, labels, settings in [
            ("feature 5", holed, Y, {}),
            ("row 1 ", X, Y * np.inf, {}),
            ("59 entries", X, Y[1:], {}),
            ("2 dimensions", X[0], Y, {}),
            ("each side", X[:, :0], Y, {}),
            ("below 60", outside, Y, {}),
            ("y is needed", X, None, {}),
            ("two label values", X, Y, {"loss": "logistic"}),
            ("intercpet", X, Y, {"intercpet": True}),
            ("gap", X, Y, {"gap": 0}),
            ("not finite", X, Y, {"penalty": {"name": "elastic-net", "lasso": np.nan}}),
            ("start has 2", X, Y, {"start": [1, 2]}),
            ("overflows", X, Y * 1e200, {}),
            ("only one", X.T @ X, Y[:8], {"kind": "quadratic", "rhs": "ones"}),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                cdlab.fit(given, labels, **settings)  # type: ignore[arg-type]

    def test_text_among_the_numbers_is_refused(self):
        mixed = X.astype(object)
        mixed[2, 3] = "red"
        with self.assertRaisesRegex(TypeError, "X must hold real numbers.*red"):
            cdlab.fit(mixed, Y)

    def test_a_key_that_is_there_is_not_suggested(self):
        with self.assertRaisesRegex(ValueError, "known here: loss, penalty"):
            cdlab.fit(X, Y, lasso=0.1)

    def test_rows_are_normalized_in_every_storage(self):
        holed = X * (np.abs(X) > 0.5)
        holed[0] = 0
        unit = holed / np.maximum(np.linalg.norm(holed, axis=1, keepdims=True), 1e-300)
        wanted = np.linalg.lstsq(np.c_[unit, np.ones(len(Y))], Y, rcond=None)[0]
        for given in 1e200 * holed, np.asfortranarray(holed), scipy.sparse.csr_matrix(holed):
            before = given.copy()
            fit = cdlab.fit(given, Y, standardize="rows", intercept=True, gap=1e-12)
            np.testing.assert_allclose(np.r_[fit.coefficients, fit.intercept], wanted, atol=1e-8)
            self.assertEqual(abs(given - before).max(), 0)

    def test_a_function_for_progress_is_refused(self):
        with self.assertRaisesRegex(TypeError, "progress"):
            cdlab.fit(X, Y, progress=print)

    def test_a_short_budget_warns(self):
        with self.assertWarns(cdlab.ConvergenceWarning):
            self.assertFalse(cdlab.fit(X, Y, penalty=LASSO, max_passes=0.1).converged)

    def test_an_interrupt_comes_through(self):
        wide = RANDOM.normal(size=(300, 3000))
        signal.signal(signal.SIGVTALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
        with self.assertRaises(KeyboardInterrupt):
            cdlab.path(wide, wide[:, :300].sum(1), np.geomspace(1, 1e-4, 3000), penalty=LASSO)


unittest.main()
