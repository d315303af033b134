"""The script that runs inside ttpy's environment: cores in, cores out."""

import sys
from importlib.metadata import version
from pathlib import Path

import meter
import numpy as np
import tt
from tt.amen import amen_solve


def load_cores(path: Path) -> list[np.ndarray]:
    with np.load(path) as archive:
        return list(archive.values())


def main() -> None:
    request, folder = meter.read_request(), Path(sys.argv[1])
    measured = {"import_mb": meter.memory_mb(), "versions": f"{meter.versions(np)}, ttpy {version('ttpy')}"}
    matrix = tt.matrix.from_list(load_cores(folder / "matrix.npz"))
    vector = tt.vector.from_list(load_cores(folder / "vector.npz"))
    with meter.timed(measured):
        solution = amen_solve(matrix, vector, vector, request["eps"], verb=1)
    np.savez(folder / "solution.npz", *tt.vector.to_list(solution))
    meter.report(peak_mb=meter.memory_mb("VmHWM"), **measured)


if __name__ == "__main__":
    main()
