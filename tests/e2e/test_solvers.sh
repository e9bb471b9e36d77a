#!/usr/bin/env bash
# cdlab.py, cdlab.R and the shipped adapters. Each test skips without its interpreter.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/peers.sh
. "$ROOT/tests/e2e/peers.sh"

needs_peer() { has_peer "$1" || skip "$1 is not installed"; }

DENSE='{generator: "correlated", rows: 40, columns: 8, response: "logistic"}'
SPARSE='{generator: "classification", rows: 60, columns: 8, density: 0.4}'

# race STATUS PROBLEMS METHOD [FILTER]: all in jq's syntax; the method is an external one.
race() {
    jq -n "{problem: {each: ($2)}, methods: [{name: \"external\"} + $3], tables: [{name: \"costs\"}],
            stop: {below: 1e-8, max_passes: 5000}} | ${4:-.}" >s.json
    exits "$1" "$CDLAB" run s.json --allow-commands
}

every_run() { holds "[.cases[].methods[].runs[]] | length > 0 and all($1)" results/s/summary.json; }

# converges PROBLEMS METHOD
converges() {
    race 0 "$1" "$2"
    every_run '.stop == "converged"'
}

# mine STATUS [FILTER]: runs the Python on standard input, after its imports, on one problem.
mine() {
    { echo "import cdlab, time, numpy as np" && cat; } >mine.py
    race "$1" "[{kind: \"elastic-net\", data: $DENSE}]" '{command: ["python3", "mine.py"]}' "${2:-.}"
}

test_gauss_seidel_in_python_takes_the_steps_of_ccd() {
    needs_peer SciPy
    mine 0 '.problem = {kind: "quadratic", matrix: {generator: "poisson", side: 3}}
            | .methods += ["ccd"] | .stop = {max_passes: 7} | .record.every = 9' <<'END'
def solver(problem, settings):
    A, x = problem.A, problem.start
    while True:
        for j in range(len(x)):
            x[j] += (problem.b[j] - (A[:, j].T @ x)[0]) / A[j, j]
            yield cdlab.Step(x, passes=1 / len(x))
cdlab.serve(solver)
END
    holds '[.cases[0].methods[].runs[0]] | .[0].steps == 63 and .[0].columns == .[1].columns
           and (.[0].error / .[1].error - 1 | fabs < 1e-9)' results/s/summary.json
}

test_only_the_solvers_own_cpu_time_counts() {
    find_python numpy || skip "NumPy is not installed"
    mine 0 '.stop = {max_passes: 4}' <<'END'
def burn(seconds):
    until = time.process_time() + seconds
    while time.process_time() < until:
        pass
compiled = []
def solver(problem, settings):
    if not compiled:
        compiled.append(burn(0.5))
    while True:
        burn(0.02)
        time.sleep(0.1)
        print("a step")
        yield problem.start
burn(0.5)
cdlab.serve(solver, warm_up=True)
END
    every_run '.steps == 4 and .seconds >= 0.08 and .seconds < 0.4'
}

test_a_black_box_costs_what_its_last_call_did() {
    find_python numpy || skip "NumPy is not installed"
    mine 0 '.stop = {max_passes: 30}' <<'END'
def solver(problem, settings, iterations):
    assert not problem.start.any() and np.random.rand() == np.random.RandomState(problem.seed).rand()
    problem.start += 1e-3 * iterations
    return problem.start
cdlab.serve(solver, budget="iterations")
END
    every_run '.stop == "budget" and .steps == 30 and .columns == 240'
    mine 0 <<'END'
cdlab.serve(lambda problem, settings, count: problem.start + min(count, 3), budget="iterations")
END
    every_run '.stop == "stalled" and .steps < 200'
}

test_the_calls_of_a_black_box_are_not_passes() {
    find_python numpy || skip "NumPy is not installed"
    needs gnuplot
    mine 0 'del(.tables) | .methods += ["gd"]' <<'END'
def solver(problem, settings, tolerance):
    A, b, x = problem.A, problem.b, problem.start
    while abs(gradient := A.T @ (A @ x - b) / len(b)).max() > tolerance:
        x -= 0.01 * gradient
    return x
cdlab.serve(solver, budget="tolerance")
END
    holds '[.cases[0].methods[].runs[0]] | all(.stop == "converged") and .[1].steps > 0
           and (.[0] | .steps == null and .columns == null and .seconds > 0)' results/s/summary.json
    grep -qE 'converged +- +- ' output || fail "$(cat output)"
    grep -qE 'converged +\| +\| +\| ' results/s/costs.md || fail "$(cat results/s/costs.md)"
    grep -qi seconds results/s/convergence/variables.gp || fail "the figure is not in seconds"
}

# again STORED: runs s.json once more, which must find that many runs in the store.
again() {
    exits 0 "$CDLAB" run s.json --allow-commands
    says "$1 stored"
}

# step_library STEP
step_library() { echo "void step(double *s) { *s = $1; }" | cc -shared -fPIC -x c - -o libstep.so; }

test_a_run_is_made_again_when_what_python_loaded_changes() {
    find_python numpy || skip "NumPy is not installed"
    needs cc
    mkdir elsewhere other
    echo "FACTOR = 1" | tee other/factor.py >elsewhere/factor.py
    export PYTHONPATH=$PWD/elsewhere
    step_library 0.3
    mine 0 <<'END'
import ctypes
def solver(problem, settings):
    from factor import FACTOR
    A, b, x, step = problem.A, problem.b, problem.start, ctypes.c_double()
    ctypes.CDLL("./libstep.so").step(ctypes.byref(step))
    while True:
        x -= FACTOR * step.value * (A.T @ (A @ x - b)) / len(b)
        yield x
cdlab.serve(solver)
END
    again 1
    step_library 30
    again 0
    every_run '.stop == "diverged"'
    echo "FACTOR = 0.01" >elsewhere/factor.py
    again 0
    every_run '.stop == "converged"'
    PYTHONPATH=$PWD/other
    again 0
    every_run '.stop == "diverged"'
    echo "FACTOR = (" >other/factor.py
    exits 1 "$CDLAB" run s.json --allow-commands
    holds '.cases[0].methods[0].runs == []' results/s/summary.json
}

test_a_run_is_made_again_when_what_r_loaded_changes() {
    needs Rscript cc
    step_library 1
    cat >mine.R <<'END'
source(file.path(Sys.getenv("CDLAB_SOLVERS"), "cdlab.R"))
dyn.load("libstep.so")
cdlab_serve(function(problem, settings, tolerance) .C("step", 0)[[1]] * qr.solve(problem$A, problem$b),
            budget = "tolerance")
END
    converges "[{kind: \"least-squares\", data: $DENSE}]" '{command: ["Rscript", "mine.R"]}'
    every_run '.steps == null'
    again 1
    step_library 2
    again 0
    every_run '.stop == "stalled"'
}

test_pythons_mistakes_are_shown() {
    find_python numpy || skip "NumPy is not installed"
    mine 1 <<'END'
def solver(problem, settings):
    yield problem.start
    yield settings["absent"]
cdlab.serve(solver)
END
    says "KeyError: 'absent'"
    mine 1 <<<'cdlab.serve(lambda problem, settings: problem.start)'
    says "must yield"
    mine 1 <<<'cdlab.serve(lambda problem, settings: iter([None]))'
    says "array of real numbers"
    echo "import helper; cdlab.serve(helper.solver)" >main.py
    echo "def solver(problem, settings): yield problem.start" >helper.py
    mine 0 <main.py
    echo "def solver(problem, settings): yield problem.start[1:]" >helper.py
    mine 1 <main.py
    says "length 7"
}

# composite LOSSES PENALTIES: each with each, with and without an intercept.
composite() {
    echo "[{kind: \"composite\", data: $SPARSE, loss: {each: $1}, penalty: {each: $2},
            intercept: {each: [false, true]}}]"
}
NET='{name: "elastic-net", ridge: 0.02, lasso: {of_max: 0.1}}'
BOX='{name: "box", lower: -0.1}'
GROUPS_OF_3='{name: "group-lasso", weight: {of_max: 0.3}, size: 3}'

test_python_is_told_the_loss_the_penalty_and_the_intercept() {
    needs_peer SciPy
    mine 0 ".problem.each = $(composite '[{name: "huber", delta: 0.5}]' "[$GROUPS_OF_3]")" <<'END'
def solver(problem, settings):
    A, x, delta, size = problem.A, problem.start, problem.loss["delta"], problem.penalty["size"]
    step = 1 / (problem.weight * np.linalg.norm(A.toarray(), 2) ** 2)
    while True:
        x -= step * problem.weight * (A.T @ np.clip(A @ x - problem.b, -delta, delta))
        penalised = x[:len(x) - problem.intercept]
        for group in np.split(penalised, range(size, len(penalised), size)):
            group *= max(0, 1 - step * problem.penalty["weight"] / (np.linalg.norm(group) + 1e-300))
        yield x
cdlab.serve(solver)
END
    every_run '.stop == "converged"'
}

test_an_adapter_refuses_what_its_solver_cannot_minimise() {
    local adapter
    for adapter in SciPy:scipy_solver.py scikit-learn:sklearn_solver.py \
        LIBLINEAR:liblinear_solver.py glmnet:glmnet_solver.R; do
        needs_peer "${adapter%:*}"
        race 1 "[{kind: \"composite\", data: $SPARSE, loss: \"logistic\", penalty: $GROUPS_OF_3}]" \
            "{command: [\"${adapter#*:}\" | (if endswith(\".R\") then \"Rscript\" else \"python3\" end),
                        \"{solvers}/\" + .]}"
        grep -qE 'elastic net|a ridge or a lasso' output || fail "$(cat output)"
    done
}

test_scikit_learn_reaches_the_optimum() {
    needs_peer scikit-learn
    converges "[{kind: \"elastic-net\", data: {each: [$DENSE, $SPARSE]}, ridge: 0.02, lasso: 0.01},
                {kind: \"least-squares\", data: $DENSE},
                {kind: \"logistic\", data: $SPARSE, ridge: 0.02}]
               + $(composite '["squared", "logistic"]' "[$NET]")" \
        '{command: ["python3", "{solvers}/sklearn_solver.py"]}'
}

test_scikit_learn_takes_its_liblinear_solver() {
    needs_peer scikit-learn
    local method='{command: ["python3", "-W", "error::FutureWarning", "{solvers}/sklearn_solver.py"],
                   settings: {solver: {each: ["liblinear", "saga"]}}}'
    converges "[{kind: \"logistic\", data: $DENSE, ridge: 0.01},
                {kind: \"logistic\", data: $DENSE, ridge: 0, lasso: 0.01}]" "$method"
    race 1 "[{kind: \"composite\", data: $DENSE, loss: \"logistic\", intercept: true}]" "$method"
    says "would penalise an intercept"
}

test_scipy_reaches_the_optimum() {
    needs_peer SciPy
    race 0 "[{kind: \"elastic-net\", data: ($DENSE + {precision: \"single\"}), ridge: 0.02, lasso: 0.01},
             {kind: \"logistic\", data: $SPARSE, ridge: 0.02},
             {kind: \"quadratic\", matrix: {generator: \"poisson\", side: 3}},
             {kind: \"eigen\", stop: {below: 1e-6},
              matrix: {generator: \"hubbard\", lattice: [2, 2], up: 1, down: 1, shift: 20}},
             {kind: \"composite\", loss: \"quadratic\", penalty: {name: \"box\", upper: 0.5},
              matrix: {generator: \"poisson\", side: 3}}]
            + $(composite '["huber"]' "[$BOX]") + $(composite '["squared-hinge"]' "[$NET]")" \
        '{command: ["python3", "{solvers}/scipy_solver.py"]}'
    every_run '.stop == "converged"'
}

test_liblinear_reaches_the_optimum() {
    needs_peer LIBLINEAR
    converges "[{kind: \"logistic\", data: {each: [$DENSE, $SPARSE]}, ridge: 0.02}]" \
        '{command: ["python3", "{solvers}/liblinear_solver.py"], settings: {dual: {each: [false, true]}}}'
    converges "[{kind: \"logistic\", data: $SPARSE, ridge: 0, lasso: 0.01},
                {kind: \"composite\", data: $SPARSE, loss: \"squared-hinge\",
                 penalty: {name: \"elastic-net\", lasso: {of_max: 0.1}}}]" \
        '{command: ["python3", "{solvers}/liblinear_solver.py"]}'
}

# Older versions never switch, so this adds the newer ones' warning to every tight call.
test_liblinears_dual_ends_before_its_primal_fallback() {
    needs_peer LIBLINEAR
    mine 0 '.problem.each[0] += {kind: "logistic", ridge: 0.02} | .methods[0].settings.dual = true' <<'END'
import liblinear_solver
def solver(problem, settings, tolerance):
    trainer = liblinear_solver.trainer_of(problem)
    train = trainer.library.train
    def switching(*arguments):
        trainer.log.append(b"WARNING: reaching max number of iterations\nSwitching to use -s 0\n")
        return train(*arguments)
    if tolerance < 0.05:
        trainer.library.train = switching
    return liblinear_solver.solve(problem, settings, tolerance)
cdlab.serve(solver, budget="tolerance")
END
    every_run '.stop == "stalled" and .steps > 0 and (.facts.why_stalled | contains("primal"))'
}

test_glmnet_takes_a_constant_column_and_a_single_one() {
    needs_peer glmnet
    seq 20 | awk '{ print ($1 % 3 ? 1 : -1), "1:2 2:" sin($1) }' >constant.svm
    seq 20 | awk '{ print "2," sin($1) "," ($1 % 3 ? 1 : -1) }' >constant.csv
    cut -d, -f2- constant.csv >single.csv
    converges "[{kind: \"composite\", data: \"constant.csv\", loss: \"logistic\", penalty: $NET},
                {kind: \"elastic-net\", data: \"constant.svm\", lasso: 0.001, ridge: 0.01},
                {kind: \"composite\", data: \"single.csv\", loss: \"squared\", intercept: true}]" \
        '{command: ["Rscript", "{solvers}/glmnet_solver.R"]}'
}

test_glmnet_reaches_the_optimum() {
    needs_peer glmnet
    converges "[{kind: \"elastic-net\", data: $DENSE, ridge: 0.02, lasso: 0.01},
                {kind: \"logistic\", data: $SPARSE, ridge: 0.02}]
               + $(composite '["squared", "logistic"]' "[$NET]" | sed 's/false, //')" \
        '{command: ["Rscript", "{solvers}/glmnet_solver.R"], settings: {"type.gaussian": "naive"}}'
}

run_tests
