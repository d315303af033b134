"""One job for each point of the study, and what DOLFINx needs before its clock starts."""


rule make_mesh:
    input:
        DOMAIN,
    output:
        mesh=f"{WORK}/meshes/{{vertices}}.npz",
    log:
        f"{LOGS}/{{domain}}/make_mesh/{{vertices}}.log",
    params:
        code=fingerprint("solvers/meshing.py", "solvers/refinement.py"),
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs make_mesh {output:q} {input:q} {wildcards.vertices} >{log:q} 2>&1"


rule compile_forms:
    input:
        DOMAIN,
    output:
        forms=directory(f"{WORK}/forms"),
    log:
        f"{LOGS}/{{domain}}/compile_forms.log",
    params:
        code=FORM_CODE,
    priority: 100
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs compile_forms {output:q} {input:q} >{log:q} 2>&1"


rule measure_point:
    input:
        point_inputs,
    output:
        RECORD,
    log:
        f"{LOGS}/{{domain}}/{{kind}}/{{point}}.log",
    params:
        point=lambda wildcards: point_of(wildcards).to_json(),
        code=point_code,
        skipped=why_skipped,
    priority: lambda wildcards: needs.size(point_of(wildcards))
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards: needs.memory_needed_mb(point_of(wildcards), STUDY.memory_limit),
        runtime=lambda wildcards: needs.minutes_needed(point_of(wildcards)),
        # As resources, not parameters, so that changing a limit repeats nothing.
        time_limit=lambda wildcards: str(point_of(wildcards).time_limit),
        memory_limit=str(STUDY.memory_limit),
    message:
        "Measuring {wildcards.domain}, {wildcards.kind}, {wildcards.point}"
    shell:
        "python -m qttfem.study.jobs measure {output:q} {params.point:q} {params.code}"
        " {resources.time_limit} {resources.memory_limit} ''{params.skipped:q} {input:q} >{log:q} 2>&1"
