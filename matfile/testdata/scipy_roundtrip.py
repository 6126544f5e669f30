"""SciPy's side of TestSciPy, run in a folder that holds real.* and complex.*.

It checks that the three files of each kind hold the same square array, and
saves that array in every way that it can, under from-scipy/KIND/.
"""
import os

import numpy as np
import scipy.io as io
import scipy.sparse as sp

for kind in "real", "complex":
    a = np.load(f"{kind}.npy")
    table = np.loadtxt(f"{kind}.csv", delimiter=",", skiprows=1)
    assert a.dtype == (float if kind == "real" else complex)
    assert np.array_equal(a, io.mmread(f"{kind}.mtx"))
    assert np.array_equal(a, table.view(a.dtype))

    out = f"from-scipy/{kind}/"
    os.makedirs(out)
    s = sp.csc_matrix(a)
    np.save(out + "vectors.npy", a)
    np.save(out + "vectors-by-columns.npy", np.asfortranarray(a))
    np.save(out + "vectors-swapped.npy", a.astype(a.dtype.newbyteorder()))
    io.mmwrite(out + "vectors.mtx", a, precision=17)
    io.mmwrite(out + "sparse.mtx", s, precision=17)
    np.savez(out + "dense.npz", a)
    for form in "csr", "csc", "coo", "dia":
        sp.save_npz(out + form + ".npz", s.asformat(form), compressed=form != "coo")
    sp.save_npz(out + "bsr.npz", s.tobsr(blocksize=(2, 3)))
    io.savemat(out + "dense.mat", {"note": "text", "K": a, "b": a[0]})
    io.savemat(out + "sparse.mat", {"A": s}, do_compression=True)
    problem = {"title": "t", "aux": {"x": a}, "cell": np.array([1, "a"], dtype=object), "A": s, "id": 1}
    io.savemat(out + "problem.mat", {"Problem": problem}, do_compression=True)
    if kind == "real":
        io.hb_write(out + "sparse.hb", s)
