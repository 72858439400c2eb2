# snakemake --profile profiles/slurm results/tables/cross_db.csv
#
# Scoring, fusion, tables, figures and downloads are local rules, and stay on the login node.
# For GPUs, put `gpus: 1` and `gpu_partition: NAME` into your config. Only the jobs that run a
# network then ask for a GPU and go to that partition.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 60
retries: 2

default-resources:
  mem_mb: 2000 * attempt
  runtime: 60 * attempt # minutes
  # slurm_account: my_account
  # slurm_partition: cpu

set-resources:
  features:
    mem_mb: 3000 * attempt
    runtime: 120 * attempt
  train:
    mem_mb: 4000 * attempt
    runtime: 240 * attempt # a job that runs out of time goes on from its last epoch
  predict:
    mem_mb: 3000 * attempt
