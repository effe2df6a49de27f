"""What a call adds to the engine's work, and the same jobs by subprocess. Run it with a release build installed."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import osghotrg

REPEATS = 200
CASES: dict[str, Callable[[], osghotrg.Result]] = {
    "point -L 2 --nmax 2": lambda: osghotrg.point(lattice=2, nmax=2),
    "point -L 8 --nmax 1 -D 12 --errors": lambda: osghotrg.point(lattice=8, nmax=1, bond=12, errors=True),
    "scan -L 2 --nmax 2 --mu 0:1.2": lambda: osghotrg.scan(lattice=2, nmax=2, range=(0, 1.2)),
}


def milliseconds(seconds: list[float]) -> str:
    return f"{1e3 * statistics.median(seconds):.2f} ms"


def main() -> None:
    program = Path(sys.executable).with_name("osghotrg")
    print("| Job | The engine's work | A call adds | Its arrays add | By subprocess |\n|---|---|---|---|---|")
    for command, call in CASES.items():
        work, added, arrays, by_subprocess = [], [], [], []
        for repeat in range(REPEATS):
            start = time.perf_counter()
            result = call()
            returned = time.perf_counter()
            result["f"]
            arrays.append(time.perf_counter() - returned)
            work.append(result._answer.seconds)
            added.append(returned - start - work[-1])
            if repeat % 10 == 0:
                start = time.perf_counter()
                json.loads(subprocess.check_output([program, *command.split(), "--format", "json"]))
                by_subprocess.append(time.perf_counter() - start)
        print(f"| `{command}` | {' | '.join(map(milliseconds, [work, added, arrays, by_subprocess]))} |")


if __name__ == "__main__":
    main()
