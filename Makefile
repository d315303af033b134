# make [STUDY=paper] [CORES=all]   set up, then run a study; after an interruption, it resumes
# make retry [STUDY=...]           the same, and try its failed points again
# make publish [STUDY=...]         the same, and refresh the tracked snapshot
# make test                        set up, then lint, test and run the quick study
# make docs                        build the manual as a site, in site/
# make pictures                    redraw the manual's gallery and pictures, and rewrite its reference
# make setup                       build .venv and .venv-ttpy

STUDY = paper
CORES = all

BIN = .venv/bin
SNAKEMAKE = $(BIN)/snakemake --cores '$(CORES)'
WATCHED = $(BIN)/python -m qttfem.study.watch $(SNAKEMAKE)
CHOSEN = --config 'study=$(STUDY)'

.PHONY: study retry publish test docs pictures setup
.NOTPARALLEL:

study: setup
	@$(WATCHED) $(CHOSEN)

retry: setup
	@$(SNAKEMAKE) forget_failures $(CHOSEN) --quiet all
	@$(WATCHED) $(CHOSEN)

publish: setup
	@$(WATCHED) all publish_snapshot $(CHOSEN)

test: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakemake --lint
	$(SNAKEMAKE) --config study=quick --quiet rules
	$(BIN)/pytest --numprocesses 2 --dist loadfile

docs: setup
	$(BIN)/mkdocs build --strict

pictures: setup
	$(SNAKEMAKE) --snakefile workflow/rules/gallery.smk --forceall

# The pipe builds both environments at once, and only the main one's failure counts.
# A study goes on without ttpy and records why it was skipped. The tests do not.
setup:
	@bash setup/ttpy.sh >&2 | bash setup/main.sh
	@$(BIN)/python -m compileall -q qttfem
