"""`python -m qttfem`."""

from qttfem.cli import main

raise SystemExit(main())
