"""The manual's gallery, pictures and reference. No study includes this file: `make pictures` runs it in a checkout."""

import re
from pathlib import Path

from qttfem.study.shell import shell_prefix

shell.prefix(shell_prefix(uses_conda=False))

FILES = re.findall(r"<!-- gallery: (\S+)", Path("docs/gallery.md").read_text(encoding="utf-8"))
PROBLEMS = {Path(file).stem: file for file in FILES}
WORK = "results/manual"
PICTURES = "docs/pictures"


rule draw_manual:
    input:
        f"{WORK}/gallery.done",
        f"{WORK}/reference.done",
        expand(f"{PICTURES}/{{name}}.png", name=["train", "plate", "heated"]),


rule solve_gallery_problem:
    input:
        lambda wildcards: PROBLEMS[wildcards.name],
    output:
        "docs/gallery/{name}.png",
        f"{WORK}/{{name}}.md",
    shell:
        "python docs/tools/gallery.py solve {input:q} {output:q}"


# The pages are no outputs, since Snakemake deletes a rule's outputs before it runs.
rule fill_gallery:
    input:
        expand(f"{WORK}/{{name}}.md", name=PROBLEMS),
    output:
        touch(f"{WORK}/gallery.done"),
    shell:
        "python docs/tools/gallery.py fill {input:q}"


rule write_reference:
    output:
        touch(f"{WORK}/reference.done"),
    shell:
        "python docs/tools/reference.py"


rule draw_ideas:
    output:
        expand(f"{PICTURES}/{{name}}.png", name=["z-order", "train"]),
    shell:
        "python docs/tools/drawings.py {output:q}"


# These two rewrite their page with what its steps print, so the page is no input.
rule follow_readme:
    output:
        f"{PICTURES}/plate.png",
    shell:
        "python docs/tools/steps.py README.md {output:q}"


rule follow_tutorial:
    output:
        expand(f"{PICTURES}/{{name}}.png", name=["bracket-patches", "bracket", "heated", "race_time"]),
    shell:
        "python docs/tools/steps.py docs/tutorial.md {output:q}"
