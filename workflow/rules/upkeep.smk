"""Rules that run only when they are named. They avoid `run:`, which fails if Python's path has spaces."""


rule publish_snapshot:
    """Refresh the tracked tables and figures of the study."""
    input:
        DELIVERABLES,
    log:
        f"{LOGS}/publish_snapshot.log",
    localrule: True
    params:
        study=STUDY.name,
    conda:
        ENVIRONMENT
    shell:
        "python -m qttfem.study.jobs publish_snapshot {params.study:q} {input:q} >{log:q} 2>&1"


rule forget_failures:
    """Delete the records of points that did not succeed, so that the next run tries them again."""
    log:
        f"{LOGS}/forget_failures.log",
    localrule: True
    params:
        work=f"{RESULTS}/work",
    conda:
        ENVIRONMENT
    shell:
        "python -m qttfem.study.jobs forget_failures {params.work:q} 2>&1 | tee {log:q}"
