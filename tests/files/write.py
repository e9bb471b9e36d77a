"""Writes the files in numpy/ and some of those in matlab/ that test_arrays.c reads.

Run it in this folder, and then `octave write.m`. The files here are from NumPy 1.24, SciPy 1.10 and
Octave 7.3.
"""

import pickle
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

X = np.array([[1, 0, 2, 0], [0, 3, 0, 0], [4, 5, 0, -7], [0, 0, 6, 0], [8, 0, 0, 0], [0, 0, 0, 9]])
y = np.array([1, -1, -1, 1, 1, -1])


def write_arrays() -> None:
    np.save("numpy/rows.npy", X.astype("<f8"))
    np.save("numpy/columns.npy", np.asfortranarray(X.astype(">f4")))
    np.save("numpy/y.npy", y)
    with open("numpy/version3.npy", "wb") as file:
        np.lib.format.write_array(file, X.astype(">i2"), version=(3, 0))
    np.savez("numpy/plain.npz", X=X / 1, y=y, names=np.array(["a", None]))
    np.savez_compressed("numpy/unnamed.npz", X, y[:, None])
    long = {"a" * 48 + "_train": np.eye(1), "a" * 48 + "_test": 2 * np.eye(1)}
    np.savez("numpy/long-names.npz", **long)
    np.savez("numpy/folders.npz", **{"train/X": X, "train/größe": y, "test/X": X[:1]})
    np.savez("numpy/one-folder.npz", **{"données/X": X, "données/y": y})
    types = {"b1": X != 0}
    for code in ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]:
        values = abs(X) if code[0] == "u" else X
        types[f"little_{code}"] = values.astype(f"<{code}", order="F")
        types[f"big_{code}"] = values.astype(f">{code}", order="C")
    types["half_extremes"] = np.array([[2.0**-24, -65504, 0.333251953125]], dtype="f2")
    types["whole_extremes"] = np.array([[2**64 - 1, 2**63, 255]], dtype="u8")
    np.savez_compressed("numpy/types.npz", **types)


def write_sparse() -> None:
    coo = scipy.sparse.coo_matrix(X)
    for layout in ["csr", "csc", "dia"]:
        scipy.sparse.save_npz(f"numpy/{layout}.npz", coo.asformat(layout))
    scipy.sparse.save_npz("numpy/bsr.npz", coo.tobsr(blocksize=(3, 2)))
    places = (np.tile(coo.row[::-1], 2), np.tile(coo.col[::-1], 2))
    halves = scipy.sparse.coo_matrix((np.tile(coo.data[::-1] / 2, 2), places))
    scipy.sparse.save_npz("numpy/coo.npz", halves, compressed=False)
    twice = scipy.sparse.coo_matrix((np.ones(halves.nnz, bool), places))
    scipy.sparse.save_npz("numpy/true-twice.npz", twice)
    with np.load("numpy/csr.npz") as csr:
        np.savez_compressed("numpy/csr-with-y.npz", **csr, y=y)
        np.savez_compressed("numpy/bad-index.npz", **{**csr, "indices": csr["indices"] + 1})
        np.savez_compressed("numpy/bad-pointer.npz", **{**csr, "indptr": csr["indptr"] * 2})
        np.savez_compressed("numpy/bad-shape.npz", **{**csr, "shape": [6, 2**40]})


def write_refused() -> None:
    np.savez_compressed(
        "numpy/refused.npz",
        X=X,
        nan=np.where(X == 5, np.nan, X),
        complex=X * 1j,
        cube=np.zeros((2, 2, 2)),
        empty=np.zeros((0, 3)),
        words=np.array(["no", "yes"] * 3),
        records=np.zeros(2, dtype=[("a", "f8"), ("b", "i4")]),
        objects=scipy.sparse.csr_matrix(X),
        four=y[:4],
    )
    Path("numpy/pickled.pkl").write_bytes(pickle.dumps({"X": X.tolist()}))


def write_matlab() -> None:
    scipy.io.savemat("matlab/scipy.mat", {"X": X.astype("i2"), "y": y})
    sparse = scipy.sparse.csc_matrix(X / 1)
    scipy.io.savemat("matlab/scipy-sparse.mat", {"X": sparse, "y": y}, do_compression=True)
    scipy.io.savemat("matlab/scipy-v4.mat", {"X": sparse, "y": y / 1}, format="4")
    kinds = {"X": sparse.tocsr(), "sparse": sparse * 1j, "dense": X * 1j, "text": "words"}
    scipy.io.savemat("matlab/scipy-v4-kinds.mat", kinds, format="4")


def write_version_73() -> None:
    """Classes are padded as h5py pads them. `loss` is a function handle, and `Table` an object."""
    with h5py.File("matlab/h5py.mat", "w", userblock_size=512) as file:
        file.create_dataset("X", data=X.T / 1).attrs["MATLAB_class"] = np.bytes_("double")
        table = file.create_dataset("Table", data=np.array([[0xDD000000, 2, 1, 1, 1, 1]], "u4"))
        table.attrs["MATLAB_class"] = np.bytes_("table")
        file.create_group("loss").attrs["MATLAB_class"] = np.bytes_("function_handle\0")
        file["loss"].attrs["MATLAB_object_decode"] = np.int32(1)
    with open("matlab/h5py.mat", "r+b") as start:
        start.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


if __name__ == "__main__":
    write_arrays()
    write_sparse()
    write_refused()
    write_matlab()
    write_version_73()
