"""Tensor trains on NumPy and SciPy. Nothing here knows of finite elements.

Core layout
    A vector's cores have shape (r, n, r'), a matrix's (r, n, m, r') with the row digit n before the column
    digit m. The outer ranks are 1.
Digit order
    The first core holds the fastest digit, as in the paper: index = Σ_k digit_k·n^k. On a grid that is the
    finest scale, and the z-order digit is z_k = i_k + 2·j_k.
"""
