"""Figures: one module for each, with data frames in and a Matplotlib figure out.

`runs` is always runs.csv with the columns that `qttfem.report.results` adds: the domain's extrapolated
`limit`, that limit's `uncertainty`, and `error` = energy − limit.
"""
