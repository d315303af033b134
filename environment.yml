# conda env create --file environment.yml, then `pip install --no-deps .` in it. See docs/install.md.
name: qttfem
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.12
  - pip
  - ezdxf
  - fenics-dolfinx
  - jinja2
  - jsonschema
  - matplotlib
  - memory_profiler
  - meshio
  - mpich
  - numpy>=2
  - pandas
  - pillow
  - psutil
  - python-gmsh
  - pyyaml
  - scipy
  - shapely>=2.1
  - snakemake-minimal>=9.27
  - threadpoolctl
