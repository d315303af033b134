"""What each `qttfem` command does. A command's module has `run(options, monitor)`, which gives the exit code.

`output`, `monitor` and `memory` import nothing heavy, as they must work before SciPy has loaded.
"""
