"""The rows of bench_fits.sh: CPU seconds from arrays in memory to a relative error of 1e-6.

Everyone, cdlab too, gets the loosest tolerance that reaches that error, found with hindsight.
cdlab, whose other settings are its defaults, and the best peer then take turns in shuffled rounds.
"""

import ctypes
import importlib.util
import lzma
import multiprocessing
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path

import cdlab
import numpy as np
import sklearn
from fit_peers import GROUP, LONGEST_CALL, PEERS, Task, eigensolvers
from scipy import sparse, stats
from sklearn.datasets import dump_svmlight_file, load_svmlight_file

ERROR = 1e-6
FEWEST_ROUNDS, MOST_ROUNDS, SECONDS_A_ROW = 4, 20, 3
LAYOUT = 0.02  # the doubt that rounds cannot show, as in core/base/statistics.c
GENERATED, REAL = ["tall", "wide", "text"], ["madelon", "a9a", "mushrooms"]
OTHERS = ["thin", "leu", "w8a", "rcv1-standin"]  # summed up apart from the rest
DENSE = {"tall": (20000, 300, 0.5, 0), "wide": (500, 5000, 0.9, 5), "thin": (100000, 50, 0.5, 0)}

# ---- Data: X, a response, and labels -------------------------------------------------------------


def dense_data(rows, columns, decay, factors):
    """Neighbouring columns are correlated, and all share some factors."""
    random = np.random.default_rng(1)
    X = random.standard_normal((columns, rows))
    for j in range(1, columns):
        X[j] = decay * X[j - 1] + (1 - decay**2) ** 0.5 * X[j]
    X += random.normal(0, 0.4, (columns, factors)) @ random.standard_normal((factors, rows))
    X = standardized(X.T)
    clean = X @ (random.standard_normal(columns) * (random.permutation(columns) < 50))
    y = clean + random.normal(0, clean.std() / 3, rows)
    return X, y - y.mean(), np.sign(y)


def text_data(rows=10000, columns=30000, words=60):
    """Zipf's law, with rare words weighted up and rows of unit length."""
    random = np.random.default_rng(1)
    frequency = 1 / np.arange(20, columns + 20)
    drawn = random.choice(columns, (rows, words), p=frequency / frequency.sum())
    values = random.exponential(size=drawn.shape) * np.log1p(0.0025 / frequency[drawn])
    values /= np.linalg.norm(values, axis=1, keepdims=True)
    places = np.arange(rows).repeat(words), drawn.ravel()
    X = sparse.csc_matrix((values.ravel(), places), (rows, columns))
    y = X @ (random.standard_normal(columns) * (random.random(columns) < 0.2))
    y += random.normal(0, 0.1, rows)
    return X, y, np.sign(y)


def standardized(X):
    return np.asfortranarray((X - X.mean(0)) / X.std(0))


@cache
def data(name):
    """None if a real set is absent."""
    if name in DENSE:
        return dense_data(*DENSE[name])
    if name == "text":
        return text_data()
    folders = [*os.environ.get("CDLAB_DATA", "").split(":"), "data"]
    for path in (Path(folder, name + end) for folder in folders for end in ("", ".xz")):
        if path.is_file():
            X, y = load_svmlight_file(lzma.open(path) if path.suffix else str(path))
            X.eliminate_zeros()
            X = sparse.csc_matrix((X.data, X.nonzero()), X.shape)  # with indices of 32 bits
            X = standardized(X.toarray()) if name in ("madelon", "leu") else X
            labels = np.where(y == y.max(), 1.0, -1.0)
            return X, labels, labels
    return None


def make_task(loss, penalty, name, shares, scratch):
    """The weights are the largest over each share. A ridge's largest is that of C = 1."""
    X, response, labels = data(name)
    y = labels if loss == "logistic" else response
    delta = 0.3 * y.std()
    slopes = {"squared": y, "logistic": y / 2, "huber": y.clip(-delta, delta)}[loss]
    pulls = (X.T @ slopes / len(y)).reshape(-1, GROUP if penalty == "group" else 1)
    largest = 0.5 / len(y) if penalty == "ridge" else np.linalg.norm(pulls, axis=1).max()
    return Task(loss, penalty, X, y, largest / np.array(shares, float), largest, delta, scratch)


def objectives(task, path):
    predictions, y = task.X @ path, task.y[:, None]
    misses = abs(predictions - y)
    inside = np.minimum(misses, task.delta) if task.loss == "huber" else misses
    logistic = task.loss == "logistic"
    losses = np.logaddexp(0, -y * predictions) if logistic else inside * (misses - inside / 2)
    width = GROUP if task.penalty == "group" else 1
    norms = np.linalg.norm(path.reshape(-1, width, path.shape[1]), axis=1)
    return losses.mean(0) + task.weights * (norms ** (2 if task.penalty == "ridge" else 1)).sum(0)


def settings_of(task):
    penalty = {"name": "elastic-net", task.penalty: task.weights[0]}
    if task.penalty == "group":
        penalty = {"name": "group-lasso", "weight": task.weights[0], "size": GROUP}
    loss = {"name": "huber", "delta": task.delta} if task.loss == "huber" else task.loss
    return {"loss": loss, "penalty": penalty}


def ours(task, gap):
    began = time.process_time()
    multipliers = task.weights / task.weights[0]
    fits = cdlab.path(task.X, task.y, multipliers, gap=gap, progress=False, **settings_of(task))
    seconds = time.process_time() - began
    return np.transpose([fit.coefficients for fit in fits]), seconds


# ---- Timing --------------------------------------------------------------------------------------


def timed(solve, tolerance):
    began = time.process_time()
    found = solve(tolerance)
    return found if isinstance(found, tuple) else (found, time.process_time() - began)


def apart(work, *arguments):
    """Runs it in a process of its own, where it fills in a list of four numbers."""
    context = multiprocessing.get_context("fork")
    answer = context.RawArray(ctypes.c_double, [np.inf] * 4)
    child = context.Process(target=work, args=(*arguments, answer))
    child.start()
    child.join()
    return None if child.exitcode == 1 else list(answer)


def search(tolerance, solve, error_of, longest, answer):
    """Gives the seconds and the tolerance, unless a call takes longer than `longest`."""

    def call(tolerance):
        signal.setitimer(signal.ITIMER_PROF, 1.5 * longest + 0.2)
        found, seconds = timed(solve, tolerance)
        signal.setitimer(signal.ITIMER_PROF, 0)
        return seconds, error_of(found)

    seconds, error = call(tolerance)
    if seconds > longest:  # a first call may have had to load code, as glmnet's does
        seconds, error = call(tolerance)
    while error > ERROR:
        if seconds > longest or tolerance < 1e-14:
            return
        tolerance /= 10 if error > 30 * ERROR else 10**0.5
        seconds, error = call(tolerance)
    again = range(1 if seconds < longest else 0)
    answer[:2] = min([seconds, *(call(tolerance)[0] for _ in again)]), tolerance


def fastest(ways, error_of):
    """Its name, its call and its seconds. With no name, the seconds are a lower bound."""
    best, call, least = None, None, LONGEST_CALL
    for name, tolerance, solve in ways:
        answer = apart(search, tolerance, solve, error_of, least)
        if not answer:
            print(f"| {name} | | | | | | skipped in the next row: its adapter failed |")
        elif answer[0] < least:
            best, call, least = name, partial(timed, solve, answer[1]), answer[0]
    return best, call, least


def take_turns(calls, answer):
    """Gives the two geometric means, and the 95% interval of the second over the first."""
    random = np.random.default_rng()
    rounds: list[list[float]] = []
    for call in calls:
        call()
    end = time.monotonic() + SECONDS_A_ROW
    while len(rounds) < FEWEST_ROUNDS or (len(rounds) < MOST_ROUNDS and time.monotonic() < end):
        seconds = {k: calls[k]()[1] for k in random.permutation(2)}
        rounds.append([seconds[0], seconds[1]])
    logs = np.log(rounds)
    leads = logs[:, 1] - logs[:, 0]
    doubt = np.hypot(stats.t.ppf(0.975, len(leads) - 1) * stats.sem(leads), LAYOUT)
    answer[:] = np.exp([*logs.mean(0), leads.mean() - doubt, leads.mean() + doubt])


def verdict(low, high, target):
    word = "met" if low >= target else "**missed**" if high < target else "too close to tell"
    return f"at least {target:g} | {word}"


def race(work, own, ways, error_of, target=1.0):
    finished, our_call, seconds = fastest([("cdlab", 1e-2, own)], error_of)
    peer, their_call, theirs = fastest(ways, error_of)
    if not finished and not peer:
        print(f"| {work} | | | | | | skipped: no one finished in {LONGEST_CALL} s |")
        return None
    low = high = ratio = theirs / seconds if finished else 0
    lead = f"{'' if peer else 'over '}{ratio:.2f} times as fast"
    if finished and peer:
        seconds, theirs, low, high = apart(take_turns, [our_call, their_call])
        ratio = theirs / seconds
        lead = f"{ratio:.2f} times as fast ({low:.2f} to {high:.2f})"
    print(
        f"| {work} | {seconds:.3g} s | {peer or 'no peer finished'} | {theirs:.3g} s | "
        f"{lead} | {verdict(low, high, target)} |",
        flush=True,
    )
    return ratio


def sum_up(work, ratios, target):
    ratios = [ratio for ratio in ratios if ratio is not None]
    if ratios:
        mean = np.exp(np.log(ratios).mean())
        print(
            f"| **{len(ratios)} {work}** | | the best peer of each | | from {min(ratios):.2f} to "
            f"{max(ratios):.2f}, geometric mean {mean:.2f} | {verdict(mean, mean, target)} |"
        )


# ---- The rows ------------------------------------------------------------------------------------


def is_chosen(work, name="tall"):
    if re.search(sys.argv[1], work) and data(name) is None:
        print(f"| {work} | | | | | | skipped: there is no data set {name} |")
    return re.search(sys.argv[1], work) and data(name) is not None


def error_against_optimum(task):
    optima = objectives(task, ours(task, 1e-6 if len(task.weights) > 1 else 1e-7)[0])
    return lambda path: max(objectives(task, path) / optima - 1)


def fit_row(peers, scratch, kind, loss, penalty, name, share):
    work = f"{kind}: {loss}, {penalty}, {name}, 1/{share}"
    if not is_chosen(work, name):
        return None
    shares = np.geomspace(1, share, 100) if kind == "Path" else [share]
    task = make_task(loss, penalty, name, shares, scratch)
    ways = [way for peer in peers for way in peer(task)]
    if not ways:
        print(f"| {work} | | | | | | skipped: no peer for it is installed |")
        return None
    return race(work, partial(ours, task), ways, error_against_optimum(task))


def timed_command(words):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def command_row(scratch, penalty, name, share):
    """From start to exit, with the data in a LIBSVM file."""
    work = f"Command: logistic, {penalty}, {name}, 1/{share}"
    if not is_chosen(work, name):
        return None
    task = make_task("logistic", penalty, name, [share], scratch)
    file, spec, model = scratch / "data.svm", scratch / "spec.json", scratch / "model"
    dump_svmlight_file(sparse.csr_matrix(task.X), task.y, str(file), zero_based=False)
    problem = f'"kind": "logistic", "data": "data.svm", "{penalty}": {task.weights[0]}'
    spec.write_text(f'{{"problem": {{{problem}}}}}')

    def padded(numbers):
        return np.pad(np.array(numbers, float), (0, task.X.shape[1] - len(numbers)))[:, None]

    def fit(gap):
        words = os.environ["CDLAB"], "fit", spec, "--out", scratch, "--set", f"stop.gap={gap}"
        seconds = timed_command(words)
        row = (scratch / "spec" / "coefficients.csv").read_text().splitlines()[1]
        return padded(row.split(",")[5:]), seconds

    def train(tolerance):
        solver, cost = (0, 0.5) if penalty == "ridge" else (6, 1)
        options = "-q", "-s", solver, "-c", cost / len(task.y) / task.weights[0], "-e", tolerance
        seconds = timed_command(["liblinear-train", *options, file, model])
        return padded(model.read_text().split("\nw\n")[1].split()), seconds

    return race(work, fit, [("liblinear-train", 1e-2, train)], error_against_optimum(task))


def eigen_row(name):
    """The error is the sine of the angle to the eigenvector."""
    work, random = f"Eigenpair: {name}", np.random.default_rng(1)
    if not is_chosen(work):
        return None
    if name == "dense":
        spike = random.standard_normal(4000) / 4000**0.5
        A = random.standard_normal((4000, 4000)) / 8000**0.5
        A = np.asfortranarray(A + A.T + 1.8 * np.outer(spike, spike))
    else:
        places = random.integers(100000, size=(2, 2000000))
        A = sparse.csc_matrix((random.standard_normal(2000000), places), (100000,) * 2)
        A = A + A.T + sparse.diags(random.normal(0, 30, 100000))
    start = np.eye(1, A.shape[0], A.diagonal().argmax())[0]
    fit = partial(cdlab.fit, A, kind="eigen", start=start)
    vector = fit(gap=1e-11).coefficients

    def error_of(found):
        return np.linalg.norm(found.ravel() - vector * (vector @ found.ravel()))

    return race(work, lambda gap: fit(gap=gap).coefficients, eigensolvers(A, start), error_of)


def main(scratch):
    sklearn.set_config(assume_finite=True)
    installed = {name: bool(is_there()) for name, (_, is_there) in PEERS.items()}
    peers = [PEERS[name][0] for name in PEERS if installed[name]]
    installed["PRIMME"] = bool(importlib.util.find_spec("primme"))
    installed["liblinear-train"] = bool(shutil.which("liblinear-train"))
    for name in (name for name in installed if not installed[name]):
        print(f"| {name} | | | | | | skipped: it is not installed |", flush=True)

    fits = [("squared", "lasso", name, s) for name in GENERATED + REAL for s in (10, 100, 1000)]
    fits += [("logistic", "lasso", name, 100) for name in GENERATED + REAL]
    fits += [("logistic", "ridge", name, 1) for name in [*GENERATED, "a9a"]]
    fits += [("squared", "group", name, share) for name in GENERATED for share in (10, 100)]
    fits += [("huber", "lasso", name, 30) for name in GENERATED]
    sum_up("fits", [fit_row(peers, scratch, "Fit", *row) for row in fits], 3)

    depths = {"tall": 1000, "wide": 100, "text": 20, "a9a": 1000, "mushrooms": 1000}
    paths = [("squared", "lasso", name, depths[name]) for name in [*GENERATED, "a9a"]]
    paths += [("logistic", "lasso", name, depths[name]) for name in ("wide", "text", "mushrooms")]
    paths += [("squared", "group", "tall", 1000), ("squared", "group", "wide", 20)]
    sum_up("paths", [fit_row(peers, scratch, "Path", *row) for row in paths], 2)

    kinds = [("squared", "lasso", 100), ("logistic", "lasso", 100), ("logistic", "ridge", 1)]
    others = [("Fit", loss, penalty, name, s) for loss, penalty, s in kinds for name in OTHERS]
    others += [("Path", "squared", "lasso", "thin", 1000)]
    sum_up("other shapes", [fit_row(peers, scratch, *row) for row in others], 1)

    sum_up("eigenpairs", [eigen_row("dense"), eigen_row("sparse")], 1)
    commands = [("lasso", name, 100) for name in ["text", *REAL]]
    commands += [("ridge", "text", 1), ("ridge", "a9a", 1)]
    if installed["liblinear-train"]:
        sum_up("commands", [command_row(scratch, *row) for row in commands], 1.5)


with tempfile.TemporaryDirectory() as folder:
    main(Path(folder))
