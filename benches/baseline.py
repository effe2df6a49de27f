"""Times one run of a numpy implementation of the method, and prints its seconds and f_0 as JSON.

usage: baseline.py FOLDER EXTENT NMAX D

FOLDER holds a module `osghotrg` with `Method(D)`, `solve(Nc, extents, nmax, masses, mus, method)`,
which returns f_n as a function of a shift in mu, and `density(f, volume)`.
"""
import importlib
import json
import os
import sys
import time


def main(folder: str, extent: int, nmax: int, bond: int) -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.dirname(folder) if os.path.isfile(folder) else folder)
    baseline = importlib.import_module("osghotrg")
    started = time.perf_counter()
    f = baseline.solve(3, (extent, extent), nmax, [0.5], [0.66185], baseline.Method(bond))
    baseline.density(f, extent**2)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "f0": float(f()[0])}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:5]))
