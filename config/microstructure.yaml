# A material with up to 2^24 periods a side. config/domains/microstructure.smk writes the problems.
version: 1
question: From how many periods on does QTT beat finite elements in a periodic material?
domains:
  - [square-4-periods, square-16-periods, square-32-periods, square-64-periods, square-256-periods]
  - [square-1024-periods, square-65536-periods, square-1048576-periods, square-16777216-periods]
  - [lshape-4-periods, lshape-16-periods, lshape-32-periods, lshape-64-periods, lshape-256-periods]
  - [lshape-1024-periods, lshape-65536-periods, lshape-1048576-periods, lshape-16777216-periods]
time_limit: 90
memory_limit: 10000

solves:
  - {solver: multilevel, tol: [1e-5, 1e-6]}
  # A tighter run is the reference where the rivals compete on the L-shape, which has no closed form.
  - domains: [lshape-4-periods, lshape-16-periods, lshape-32-periods, lshape-64-periods, lshape-256-periods]
    solver: multilevel
    tol: 1e-7
  # These periods do not fit the halving of the grid, so the ranks are higher.
  - domains: [square-1000-periods, square-1000000-periods, lshape-1000-periods, lshape-1000000-periods]
    solver: multilevel
    tol: [1e-3, 1e-6]
    ladder: tol

  # Two quadrangles to a period in each direction. A patch of the L-shape is half as wide as the square.
  - {solver: ngsolve, domains: square-4-periods, cells: 8, order: [4, 6, 7]}
  - {solver: ngsolve, domains: square-16-periods, cells: 32, order: [4, 5, 6, 7]}
  - {solver: ngsolve, domains: square-32-periods, cells: 64, order: [4, 5, 6]}
  - {solver: ngsolve, domains: square-64-periods, cells: 128, order: [4, 5, 6]}
  - {solver: ngsolve, domains: square-256-periods, cells: 512, order: [5, 6]}
  - {solver: ngsolve, domains: square-1024-periods, cells: 2048, order: 5, time_limit: 45}
  - {solver: ngsolve, domains: lshape-4-periods, cells: 4, order: [5, 6, 7, 9, 11]}
  - {solver: ngsolve, domains: lshape-16-periods, cells: 16, order: [5, 6, 7]}
  - {solver: ngsolve, domains: lshape-32-periods, cells: 32, order: [5, 6, 7]}
  - {solver: ngsolve, domains: lshape-64-periods, cells: 64, order: [5, 6, 7]}
  - {solver: ngsolve, domains: lshape-256-periods, cells: 256, order: [5, 6]}
  - {solver: dolfinx, domains: square-4-periods, degree: 4, vertices: 300}
  - {solver: dolfinx, domains: square-16-periods, degree: 4, vertices: 4500}
  - {solver: dolfinx, domains: square-64-periods, degree: 4, vertices: 7e4}
