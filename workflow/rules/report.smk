"""The verdict on each of the paper's claims, our own targets, and the page that shows it all."""

JUDGED = [f"{RESULTS}/verdicts.csv", f"{RESULTS}/targets.csv"]
PAGE = f"{RESULTS}/report.html"
DELIVERABLES += [*JUDGED, PAGE]


rule judge_claims:
    input:
        TABLES.values(),
        PROVENANCE,
    output:
        JUDGED,
    log:
        f"{LOGS}/judge_claims.log",
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("report", "plots/series.py"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.report verdicts {params.folder:q} {output:q} >{log:q} 2>&1"


rule write_report:
    input:
        JUDGED,
        figures=expand(f"{FIGURE}.png", figure=FIGURE_NAMES),
    output:
        PAGE,
    log:
        f"{LOGS}/write_report.log",
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("report"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.report page {params.folder:q} {output:q} {input.figures:q} >{log:q} 2>&1"
