# snakemake --profile profiles/slurm
# Needs snakemake-executor-plugin-slurm, and a folder that the nodes share. Each rule declares its own needs.
executor: slurm
jobs: 100
latency-wait: 60
# default-resources:
#   slurm_account: ...
#   slurm_partition: ...
