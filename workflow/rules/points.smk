"""What the rule `measure_point` needs to know about a point."""


def point_of(wildcards):
    return STUDY.points[wildcards.domain, wildcards.kind, wildcards.point]


def solver_of(wildcards):
    return STUDY.solver_of(point_of(wildcards))


def rung_below(wildcards):
    below = point_of(wildcards).below
    return RECORD.format(domain=wildcards.domain, kind=wildcards.kind, point=below) if below else []


def point_code(wildcards):
    if solver := solver_of(wildcards):
        return job_code("measure", without=("qttfem.study.probe_worker",)) + solver_code(solver)
    return job_code("measure")


def point_attempt(wildcards):
    """It must not take `output`, since Snakemake ignores changes in a parameter that is derived from that."""
    can_run = lambda: not needs.why_waiting(point_of(wildcards), solver_of(wildcards), most_threads())
    return attempt(Path(RECORD.format(**wildcards)), can_run)


def point_setup(wildcards):
    """What a point's job must know, but whose change repeats nothing. So it is a resource, not a parameter."""
    limits = {"time_limit": point_of(wildcards).time_limit, "memory_limit": STUDY.memory_limit}
    return json.dumps(limits | {"solvers": str(SOLVERS), "cores": most_threads()})


def most_threads():
    return workflow.resource_settings.cores if ON_THIS_MACHINE else MOST_THREADS


def point_memory(wildcards):
    return needs.memory_needed_mb(point_of(wildcards), solver_of(wildcards), STUDY.memory_limit)


def point_priority(wildcards):
    return needs.growth_mb(point_of(wildcards), solver_of(wildcards))
