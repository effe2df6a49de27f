"""Times a numpy implementation of the method, and prints its best seconds and f_0.

usage: baseline.py FOLDER EXTENT NMAX D REPEATS

FOLDER holds a module `osghotrg` with `Method(D)`, `solve(Nc, extents, nmax, masses, mus, method)`,
which returns f_n as a function of a shift in mu, and `density(f, volume)`.
"""
import importlib
import os
import sys
import time


def main(folder: str, extent: int, nmax: int, bond: int, repeats: int) -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.dirname(folder) if os.path.isfile(folder) else folder)
    baseline = importlib.import_module("osghotrg")
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        f = baseline.solve(3, (extent, extent), nmax, [0.5], [0.66185], baseline.Method(bond))
        baseline.density(f, extent**2)
        seconds.append(time.perf_counter() - started)
    print(min(seconds), f()[0])


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:6]))
