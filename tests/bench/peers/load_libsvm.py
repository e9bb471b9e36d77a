"""Prints the CPU seconds that scikit-learn takes to load a LIBSVM file, and its nonzeros."""

import sys
import time

from sklearn.datasets import load_svmlight_file


def main(path: str) -> None:
    start: float = time.process_time()
    matrix, _ = load_svmlight_file(path, zero_based=False)
    seconds: float = time.process_time() - start
    print(seconds, matrix.count_nonzero())


if __name__ == "__main__":
    main(sys.argv[1])
