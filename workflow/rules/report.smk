"""The verdict on each of the paper's claims, and the page that answers the study's question."""

VERDICTS = f"{RESULTS}/verdicts.csv"
PAGE = f"{RESULTS}/report.html"
DELIVERABLES += [VERDICTS, PAGE]


rule judge_claims:
    input:
        TABLES.values(),
        SCORES,
    output:
        report(VERDICTS, category="Tables"),
    log:
        f"{LOGS}/judge_claims.log",
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("report", "study/scoring", "study/wording.py"),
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
        VERDICTS,
        PROVENANCE,
        figures=expand(f"{FIGURE}.png", figure=FIGURE_NAMES),
    output:
        PAGE,
    log:
        f"{LOGS}/write_report.log",
    params:
        folder=lambda wildcards: RESULTS,
        code=fingerprint("report", "study/scoring", "study/wording.py"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.report page {params.folder:q} {output:q} {input.figures:q} >{log:q} 2>&1"
