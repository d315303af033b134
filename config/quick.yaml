# Every stage of the workflow, on small grids.
version: 1
question: Which of the paper's claims hold on small grids?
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
  # A tolerance, repeats, a graded mesh, the plug-in config/solvers/scikit-fem.py, and two general problems.
  - {domains: lshape, solver: multilevel, tol: 1e-4, repeats: 2}
  - {domains: lshape, solver: dolfinx, mesh: graded, degree: 2, vertices: 300}
  - {domains: lshape, solver: scikit-fem, refinements: 3}
  - {domains: [nist-2-270, square-4-periods], solver: multilevel, tol: 1e-5}
  - {domains: [lshape, nist-2-270, square-4-periods], solver: ngsolve, order: 8}

references:
  - {solver: [dolfinx-direct, dolfinx-cg], vertices: [1e2, 2e3, 5e4]}
  - {domains: plate, solver: dolfinx-cg, vertices: 2e3}

eranks:
  - {d: 2..5, eps: [1e-3, 1e-5, 1e-8, 1e-12]}

assembly:
  - {domains: triangle, d: [4, 6, 9, 13], eps: 1e-8}

ordering:
  - {domains: triangle, d: 2..4}
