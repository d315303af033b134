# The scalar, definite problems of Mitchell's collection, with NAFEMS T4 and Motz: config/domains/ has the files.
version: 1
question: Who is fastest on the standard test problems for adaptive finite elements?
domains:
  - [nist-1, nist-2-225, nist-2-270, nist-2-315, nist-2-slit, nist-4-mild, nist-4-sharp, nist-5, nist-7]
  - [nist-9-mild, nist-9-steep, nist-9-asymmetric, nist-9-well, nist-10-mild, nist-10-strong, nist-10-slanted]
  - [nist-11, nist-12, nafems-t4, motz]
time_limit: 15

solves:
  - {solver: multilevel, tol: [1e-2, 1e-4, 1e-6, 1e-9], ladder: tol, time_limit: 30}
  # Where that reaches no tolerance in time, a few sweeps still give a result and its estimate.
  - {solver: multilevel, domains: nist-5, tol: 1e-2, max_sweeps: [2, 3], time_limit: 40}

  # Singular points and lines, towards which the hp mesh is graded.
  - domains: [nist-2-225, nist-2-270, nist-2-315, nist-2-slit, nist-10-mild, nafems-t4, motz]
    solver: ngsolve
    order: [3, 5, 7, 9, 11]
  - {solver: ngsolve, domains: nist-5, order: [3, 6, 9, 11, 13, 15]}
  - {solver: ngsolve, domains: nist-10-slanted, order: [3, 4, 5, 7, 9, 11, 13]}
  - {solver: ngsolve, domains: nist-10-strong, order: [3, 7]}
  - {solver: ngsolve, domains: nist-11, order: [4, 6, 8, 10, 12]}
  - {solver: dolfinx, domains: [nist-2-270, motz], mesh: graded, degree: 4, vertices: [300, 3e3]}

  # Where a mesh of quadrangles does better.
  - {solver: ngsolve, domains: nist-1, cells: 8, order: [3, 4, 6, 7, 9]}
  - {solver: ngsolve, domains: nist-4-mild, cells: 16, order: [4, 6, 8, 10, 12]}
  - {solver: ngsolve, domains: nist-7, cells: 2, order: [4, 5, 7, 9, 12]}
  - {solver: ngsolve, domains: nist-9-mild, cells: 16, order: [3, 5, 6, 8, 10]}
  - {solver: ngsolve, domains: nist-9-well, cells: 16, order: [4, 8, 12]}

  # Narrow peaks and steep fronts, which an error estimator must find.
  - {solver: ngsolve, domains: nist-4-sharp, order: 7, adapt: [8e3, 1.2e4, 2e4]}
  - {solver: ngsolve, domains: [nist-9-steep, nist-9-asymmetric, nist-9-well, nist-12], order: 4, adapt: [3e4, 1e5]}
  - {solver: ngsolve, domains: [nist-9-steep, nist-9-asymmetric, nist-12], order: 6, adapt: [1e5, 4e5], time_limit: 30}
  - {solver: ngsolve, domains: nist-9-well, order: [7, 8], adapt: [1e5, 2e5]}
  - {solver: ngsolve, domains: nist-12, order: 8, adapt: 6e5, time_limit: 30}
