"""One job for each point of the study."""


rule measure_point:
    input:
        DOMAIN,
        rung_below,
    output:
        # Snakemake leaves the old record in place, so a finished point outlives the absence of its solver.
        update(RECORD),
    log:
        f"{LOGS}/{{domain}}/{{kind}}/{{point}}.log",
    params:
        point=lambda wildcards: point_of(wildcards).to_json(),
        code=point_code,
        attempt=point_attempt,
    priority: point_priority
    conda:
        ENVIRONMENT
    threads: lambda wildcards: point_of(wildcards).threads
    resources:
        mem_mb=point_memory,
        runtime=lambda wildcards: needs.minutes_needed(point_of(wildcards)),
        setup=point_setup,
    message:
        "Measuring {wildcards.domain}, {wildcards.kind}, {wildcards.point}"
    shell:
        "python -m qttfem.study.jobs measure {output:q} {params.point:q} {params.code} {params.attempt}"
        " {resources.setup:q} {input:q} >{log:q} 2>&1"


rule make_mesh:
    """Make every mesh of the study now. Otherwise the first point that needs one makes it."""
    input:
        STUDY.file,
        domains=DOMAINS,
    log:
        f"{LOGS}/make_mesh.log",
    params:
        step="make_mesh",
        solvers=str(SOLVERS),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "python -m qttfem.study.jobs share {params.step} {params.solvers:q} {input:q} 2>&1 | tee {log:q}"


use rule make_mesh as compile_forms with:
    log:
        f"{LOGS}/compile_forms.log",
    params:
        step="compile_forms",
        solvers=str(SOLVERS),
