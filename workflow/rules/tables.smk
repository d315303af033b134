"""From the records to tidy tables."""


rule collect_tables:
    input:
        DOMAINS,
        RECORDS,
    output:
        [TABLES[name] for name in MEASURED],
    log:
        f"{LOGS}/collect_tables.log",
    params:
        folder=lambda wildcards, output: os.path.dirname(output[0]),
        main=json.dumps(STUDY.domains),
        code=job_code("collect_tables"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs collect_tables {params.folder:q} {params.main:q} {input:q} >{log:q} 2>&1"


rule extrapolate_energies:
    input:
        TABLES["runs"],
    output:
        TABLES["extrapolation"],
    log:
        f"{LOGS}/extrapolate_energies.log",
    params:
        code=job_code("extrapolate_energies"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs extrapolate_energies {output:q} {input:q} >{log:q} 2>&1"


rule record_provenance:
    input:
        STUDY.file,
        RECORDS,
    output:
        PROVENANCE,
    log:
        f"{LOGS}/record_provenance.log",
    params:
        code=job_code("record_provenance"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs record_provenance {output:q} {input:q} >{log:q} 2>&1"
