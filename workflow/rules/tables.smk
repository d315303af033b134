"""From the records to tidy tables."""


rule collect_tables:
    input:
        [DOMAIN.format(domain=domain) for domain in STUDY.all_domains],
        RECORDS,
    output:
        [TABLES[name] for name in MEASURED],
    log:
        f"{LOGS}/collect_tables.log",
    params:
        folder=lambda wildcards: RESULTS,
        main=json.dumps(STUDY.domains),
        code=fingerprint("study/collect.py", "study/tables.py"),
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
        code=fingerprint("study/extrapolation.py", "study/richardson.py"),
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
        code=fingerprint("study/provenance.py"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
        runtime=5,
    shell:
        "python -m qttfem.study.jobs record_provenance {output:q} {input:q} >{log:q} 2>&1"
