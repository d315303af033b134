"""Every domain, from a file, a rule or the built-ins, is checked and cut into patches once."""

for user_rules in sorted((CONFIG / "domains").glob("*.smk")):

    include: str(user_rules.resolve())


ORIGINS = find_origins()


rule build_domain:
    input:
        domain_files,
    output:
        DOMAIN,
    log:
        f"{LOGS}/{{domain}}/build_domain.log",
    params:
        origin=domain_origin,
        code=job_code("build_domain"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs build_domain {output:q} {params.origin:q} >{log:q} 2>&1"


rule save_solution:
    input:
        DOMAIN,
    output:
        SOLUTION,
    log:
        f"{LOGS}/{{domain}}/save_solution.log",
    params:
        code=job_code("save_solution"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=800,
        runtime=10,
    shell:
        "python -m qttfem.study.jobs save_solution {output:q} {input:q} >{log:q} 2>&1"
