"""Rules that run only when they are named."""


rule publish_snapshot:
    """Refresh the tracked tables and figures of the study."""
    input:
        DELIVERABLES,
    log:
        f"{LOGS}/publish_snapshot.log",
    localrule: True
    run:
        publish(STUDY.name, input)


rule forget_failures:
    """Delete the records of points that did not succeed, so that the next run tries them again."""
    log:
        f"{LOGS}/forget_failures.log",
    localrule: True
    run:
        print(f"{forget_failures(RECORDS)} points will be tried again.")
