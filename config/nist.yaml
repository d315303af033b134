# The scalar, definite problems of Mitchell's collection, with NAFEMS T4 and Motz: config/domains/ has the files.
version: 1
question: Who is fastest on the standard test problems for adaptive finite elements?
domains:
  - [nist-1, nist-2-225, nist-2-270, nist-2-315, nist-2-slit, nist-4-mild, nist-4-sharp, nist-5, nist-7]
  - [nist-9-mild, nist-9-steep, nist-9-asymmetric, nist-9-well, nist-10-mild, nist-10-strong, nist-10-slanted]
  - [nist-11, nist-12, nafems-t4, motz]
time_limit: 15

solves:
  - {solver: multilevel, tol: [1e-3, 1e-6, 1e-9], ladder: tol}
  - {solver: ngsolve, order: [4, 8, 12, 16], ladder: order}
  # Peaks and fronts, which the first mesh of the hp elements does not know of.
  - domains: [nist-4-mild, nist-4-sharp, nist-9-steep, nist-9-asymmetric, nist-9-well, nist-10-slanted, nist-12]
    solver: ngsolve
    order: 6
    adapt: [3e3, 2e4, 1e5]
    ladder: adapt
  - {domains: [nist-2-270, nist-5, nafems-t4, motz], solver: dolfinx, mesh: graded, degree: 4, vertices: [300, 5e3]}
