# Method stable on deep grids, against ttpy and DOLFINx.
version: 1
domains: [triangle, star]
time_limit: 900
memory_limit: 6000

solves:
  - {solver: stable, d: 2..14}
  - {domains: lshape, solver: stable, d: 2..12}
  # The race at d = 6. The run at 1e-10 serves as the exact discrete energy.
  - {solver: stable, d: 6, eps: [1e-5, 5e-6, 3e-6, 2e-6, 1e-6, 5e-7, 3e-7, 2e-7, 1e-10]}
  - {solver: ttpy, d: 6, eps: [1e-4, 3e-5, 1e-5, 5e-6, 3e-6, 2e-6, 1e-6], time_limit: 60}
  # The race against P1 at 4e6 vertices. Like CG there, we may stop once the accuracy is reached.
  - {domains: triangle, solver: stable, d: 10, eps: [1e-6, 3e-7, 1e-7]}
  - {domains: star, solver: stable, d: 8, eps: [3e-5, 1e-5, 3e-6]}
  # Growth in the number of patches: config/domains/strip.smk.
  - {domains: [strip-3, strip-30], solver: stable, d: 7}

references:
  - {solver: dolfinx-cg, vertices: [1e3, 1.6e4, 2.5e5, 1e6, 4e6]}
  - {solver: dolfinx-direct, vertices: [1e3, 1.6e4, 2.5e5, 1e6]}
  - {solver: dolfinx-p2, vertices: [1e2, 1e3, 1.6e4, 2.5e5, 1e6]}
