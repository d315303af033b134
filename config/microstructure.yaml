# A material with up to 2^24 periods a side. config/domains/microstructure.smk writes the problems.
version: 1
question: From how many periods on does QTT beat finite elements in a periodic material?
domains:
  - [square-4-periods, square-16-periods, square-32-periods, square-64-periods, square-256-periods]
  - [square-4096-periods, square-1048576-periods, square-16777216-periods]
  - [lshape-4-periods, lshape-16-periods, lshape-32-periods, lshape-64-periods, lshape-256-periods]
  - [lshape-4096-periods, lshape-1048576-periods, lshape-16777216-periods]
time_limit: 60
memory_limit: 10000

solves:
  - {solver: multilevel, tol: [1e-5, 1e-6]}
  # No binary digit of x repeats with these periods, so the ranks are far higher.
  - domains: [square-1000-periods, square-1000000-periods, lshape-1000-periods, lshape-1000000-periods]
    solver: multilevel
    tol: [1e-3, 1e-6]
    ladder: tol
    time_limit: 20

  # Quadrangles that follow the periods, one or two to a period. A patch of the L-shape is half as wide.
  - {domains: [square-4-periods, lshape-4-periods], solver: ngsolve, cells: 4, order: [6, 10, 12]}
  - {domains: [square-16-periods, lshape-16-periods], solver: ngsolve, cells: 16, order: [6, 10]}
  - {domains: [square-64-periods, lshape-64-periods], solver: ngsolve, cells: 64, order: [6, 10]}
  - {domains: square-256-periods, solver: ngsolve, cells: 256, order: [6, 10], ladder: order, time_limit: 90}
