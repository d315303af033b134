"""Polygons, their patches and source terms, and the files that describe them."""

from qttfem.geometry.built_in import BUILT_IN
from qttfem.geometry.domain import Domain
from qttfem.geometry.storage import load_domain, save_domain

__all__ = ["BUILT_IN", "Domain", "load_domain", "save_domain"]
