"""From the tables to the figures. No solve depends on this code, so editing a plot only redraws."""

from qttfem.report.selection import figure_names

FIGURE = f"{FIGURES}/{{figure}}"
FIGURE_NAMES = figure_names(STUDY)
DELIVERABLES += expand(f"{FIGURE}.{{suffix}}", figure=FIGURE_NAMES, suffix=["pdf", "png"])


rule draw_figure:
    input:
        TABLES.values(),
        lambda wildcards: expand(SOLUTION, domain=STUDY.all_domains) if wildcards.figure == "domains" else [],
    output:
        multiext(FIGURE, ".pdf", ".png"),
    log:
        f"{LOGS}/draw_figure/{{figure}}.log",
    wildcard_constraints:
        figure="|".join(map(re.escape, FIGURE_NAMES)),
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("plots", "report"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        "python -m qttfem.report figure {params.folder:q} {output:q} >{log:q} 2>&1"
