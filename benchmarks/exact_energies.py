"""The energy of each shipped problem's exact solution, with its uncertainty and the time to integrate it."""

import csv
import time
from pathlib import Path

import qttfem
from qttfem.problem.exact_energy import exact_energy

ROOT = Path(__file__).parents[1]
TABLE = ROOT / "results/published/benchmarks/exact_energies.csv"


def main() -> None:
    rows = [["problem", "energy", "relative_uncertainty", "cpu_seconds"]]
    for path in sorted(ROOT.glob("config/domains/*.yaml")):
        domain = qttfem.load_domain(path)
        if domain.exact is not None:
            start = time.process_time()
            energy, uncertainty = exact_energy(domain)
            seconds = time.process_time() - start
            rows.append([path.stem, repr(energy), f"{uncertainty / abs(energy):.1e}", f"{seconds:.2f}"])
            print(*rows[-1])
    TABLE.parent.mkdir(parents=True, exist_ok=True)
    with TABLE.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
