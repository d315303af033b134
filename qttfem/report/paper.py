"""The paper's comparison: the solvers that it is between, and what the authors published.

Only the claims and their figures know solvers by name. No solver or extrapolation sees the values.
"""

METHODS = ("paper", "stable")
"""Our two ways of solving the paper's discrete problem."""
AUTHORS_SOLVER = "ttpy"
LINEAR_ELEMENTS = {"dolfinx-direct": "direct", "dolfinx-cg": "multigrid"}
"""P1 elements on uniform meshes, which stand for the paper's FEniCS, with each one's linear solver."""
COMPARED = (*METHODS, *LINEAR_ELEMENTS, "dolfinx-p2")
PAPER_SOLVERS = {*COMPARED, AUTHORS_SOLVER}

# The authors' results, from their repository github.com/RerRayne/qtt-laplace. They glue shared sides only.
PUBLISHED_EPS = 1e-8
PUBLISHED_MEMORY_EPS = 1e-6  # The loosest in their plot of memory.
PUBLISHED_ENERGY = {
    "triangle": {
        2: 0.348549138988,
        3: 0.341806042534,
        4: 0.340736712566,
        5: 0.340512941263,
        6: 0.340461304506,
        7: 0.340448877271,
        8: 0.340445897794,
        9: 0.340445979042,
    },
    "star": {
        2: 0.089291335726,
        3: 0.081773968380,
        4: 0.080768043949,
        5: 0.080571833214,
        6: 0.080527718696,
        7: 0.080517232999,
        8: 0.080514832901,
        9: 0.080513689395,
    },
}
PUBLISHED_LIMIT = {"triangle": 0.340444768753, "star": 0.0805138196455}

# The erank of the star's B by d and ε, read off the authors' plot to ±2.
PUBLISHED_ERANK = {
    5: {1e-3: 74, 1e-8: 104, 1e-12: 113},
    7: {1e-3: 83, 1e-8: 129, 1e-12: 161},
    9: {1e-3: 81, 1e-8: 134, 1e-12: 175},
    11: {1e-3: 76, 1e-8: 131, 1e-12: 176},
}
