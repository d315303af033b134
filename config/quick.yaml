# Every stage of the workflow, on small grids.
version: 1
domains: [triangle, star]
time_limit: 120

solves:
  - {solver: paper, d: 2..5, eps: [1e-3, 1e-8]}
  - {solver: stable, d: 2..7}
  - {solver: stable, quadrature: gauss, d: 3..6}
  - {solver: [paper, ttpy], glue: sides, d: 2..3, eps: 1e-8}
  - {domains: lshape, solver: stable, d: 2..5}
  # config/domains/plate.yaml, and the rule in config/domains/regular.smk.
  - {domains: [plate, regular-6], solver: stable, d: 2..5}

references:
  - {solver: [dolfinx-direct, dolfinx-cg], vertices: [1e2, 2e3, 5e4]}
  - {domains: plate, solver: dolfinx-cg, vertices: 2e3}

eranks:
  - {d: 2..5, eps: [1e-3, 1e-5, 1e-8, 1e-12]}

assembly:
  - {domains: triangle, d: [4, 6, 9, 13], eps: 1e-8}

ordering:
  - {domains: triangle, d: 2..4}
