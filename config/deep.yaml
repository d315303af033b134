# Many digits on polygons: our methods against hp elements, graded meshes and the authors' solver.
version: 1
question: How fast does each solver reach many digits on a polygon with smooth data?
domains: [triangle, star, lshape]
time_limit: 120
memory_limit: 6000

solves:
  - {solver: multilevel, tol: 1e-3..1e-13, ladder: tol}
  - {domains: [star, lshape], solver: multilevel, tol: [1e-4, 1e-10, 5e-11, 1e-11], repeats: 3}
  # Near the accuracies at which graded P1 and method stable end. The true error is about a tenth of tol.
  - {domains: star, solver: multilevel, tol: [2e-4, 2e-8, 1e-8], repeats: 3}
  # How the cost grows with the depth, the patches (config/domains/tiles.smk) and the threads.
  - {domains: star, solver: multilevel, d: [20, 40], eps: 1e-8}
  - {domains: [tiles-4, tiles-36], solver: multilevel, tol: 1e-8}
  - {domains: star, solver: multilevel, tol: 1e-12, threads: 2}

  - {solver: stable, d: [5, 7, 9, 11]}
  - {domains: star, solver: stable, d: 14, time_limit: 400}
  - {domains: [triangle, star], solver: [stable, ttpy], d: 6, eps: 1e-4, time_limit: 60}

  # Each order gains about a digit. The last two fix the reference energy.
  - {domains: triangle, solver: ngsolve, order: [2, 3, 4, 5, 6, 8, 10]}
  - {domains: [star, lshape], solver: ngsolve, order: [2, 3, 4, 6, 7, 8, 11, 12, 14]}
  - {domains: [star, lshape], solver: ngsolve, order: [4, 9, 10], repeats: 3}
  - {domains: star, solver: dolfinx, mesh: graded, degree: 1, vertices: [4e3, 1e5, 4e5]}
  - {solver: dolfinx, mesh: graded, degree: 2, vertices: [300, 2e3, 3e4]}
  - {solver: dolfinx, mesh: graded, degree: 4, vertices: [1.2e3, 8e3]}
