"""Figures: one module for each, with data frames in and a Matplotlib figure out. None knows a solver by name.

`runs` is always runs.csv with the columns that `qttfem.report.results` adds, and `race` is race.csv with the
`place` of each label.
"""
