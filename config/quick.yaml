# Every stage of the workflow, on small grids.
version: 1
question: Which of the paper's claims hold on small grids?
domains: [triangle, star]
time_limit: 120

solves:
  - {solver: paper, d: 3..5, eps: [1e-3, 1e-8]}
  - {solver: stable, d: 2..6}
  - {solver: stable, quadrature: gauss, d: 3..5}
  - {solver: [paper, ttpy], glue: sides, d: 2, eps: 1e-8}
  - {domains: lshape, solver: stable, d: 3..5}
  # config/domains/plate.yaml, and the rule in config/domains/regular.smk.
  - {domains: [plate, regular-6], solver: stable, d: 2..4}
  # A tolerance, repeats, a graded mesh, the plug-in config/solvers/scikit-fem.py, and two general problems.
  - {domains: lshape, solver: multilevel, tol: 1e-4, repeats: 2}
  - {domains: lshape, solver: dolfinx, mesh: graded, degree: 2, vertices: 300}
  - {domains: lshape, solver: scikit-fem, refinements: 3}
  - {domains: [nist-2-270, square-4-periods], solver: multilevel, tol: 1e-5}
  - {domains: [lshape, nist-2-270], solver: ngsolve, order: 8}
  - {domains: square-4-periods, solver: ngsolve, cells: 8, order: 7}

references:
  - {solver: [dolfinx-direct, dolfinx-cg], vertices: [1e2, 1e4]}
  - {domains: plate, solver: dolfinx-cg, vertices: 2e3}

eranks:
  - {d: [3, 5], eps: [1e-3, 1e-5, 1e-8, 1e-12]}

assembly:
  - {domains: triangle, d: [4, 6, 8], eps: 1e-8}

ordering:
  - {domains: triangle, d: 2..4}
