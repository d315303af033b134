# The paper's figures over its whole range, and what the report needs to judge its claims.
version: 1
question: Which of the paper's claims hold?
domains: [triangle, star]
time_limit: 300

solves:
  # The error panel, then the rest of the memory panel.
  - {solver: paper, d: 2..9, eps: [1e-3..1e-6, 1e-10]}
  - {solver: paper, d: 8..9, eps: 1e-7..1e-9}
  - {solver: stable, d: 2..10}
  - {solver: stable, quadrature: gauss, d: 2..8}
  # As the authors ran it, for their table of energies.
  - {solver: paper, glue: sides, d: 2..7, eps: 1e-8}
  - {solver: ttpy, glue: sides, d: 2..5, eps: 1e-8}
  # Where the energy is no upper bound.
  - {domains: [square, lshape], solver: stable, quadrature: [midpoint, gauss], d: 2..7}

references:
  - {solver: [dolfinx-direct, dolfinx-cg], vertices: [1e2, 1e3, 1e4, 6e4, 2.5e5, 1e6, 2.4e6]}
  - {domains: [square, lshape], solver: dolfinx-direct, vertices: [1e2, 1e3, 1e4]}

eranks:
  - {d: [5, 7, 9, 11], eps: 1e-3..1e-12}
  - {d: 2..11, eps: 1e-8}

assembly:
  - {d: [4, 6, 8, 10, 12, 14, 17, 20], eps: 1e-8}

ordering:
  - {d: 2..6}
