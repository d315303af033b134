"""From the tables to the scores and the figures. No solve depends on this code, so editing it only redraws."""

from qttfem.report.selection import figure_names, pictured

SCORES = [f"{RESULTS}/{name}.csv" for name in ("references", "race", "scaling")]
FIGURE = f"{FIGURES}/{{figure}}"
FIGURE_NAMES = figure_names(STUDY)
PICTURED = expand(SOLUTION, domain=pictured(STUDY.all_domains))
DELIVERABLES += SCORES + expand(f"{FIGURE}.{{suffix}}", figure=FIGURE_NAMES, suffix=["pdf", "png"])


rule score_runs:
    input:
        TABLES.values(),
        DOMAINS,
    output:
        [report(table, category="Tables") for table in SCORES],
    log:
        f"{LOGS}/score_runs.log",
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("study/scoring", "report/results.py"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.report score {params.folder:q} {output:q} >{log:q} 2>&1"


rule draw_figure:
    input:
        TABLES.values(),
        SCORES,
        lambda wildcards: PICTURED if wildcards.figure == "domains" else [],
    output:
        f"{FIGURE}.pdf",
        report(f"{FIGURE}.png", category="Figures", labels={"figure": "{figure}"}),
    log:
        f"{LOGS}/draw_figure/{{figure}}.log",
    wildcard_constraints:
        figure="|".join(map(re.escape, FIGURE_NAMES)),
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("plots", "report", "study/wording.py"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        "python -m qttfem.report figure {params.folder:q} {output:q} >{log:q} 2>&1"
