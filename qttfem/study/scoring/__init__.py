"""One way of scoring every solver: a reference energy for each problem, then what each accuracy cost.

runs → `candidates` → `reference` → `accuracy` (what a run is credited with) → `race`.
"""
