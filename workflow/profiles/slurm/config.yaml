# snakemake --profile workflow/profiles/slurm
# The rules state their own threads, memory and run time. See docs/clusters.md.
executor: slurm
jobs: 50
local-cores: 2 # downloads and the index page run on the submitting host
retries: 2 # each attempt asks for more memory and time
latency-wait: 60 # a shared file system may show a job's files late
# default-resources:
#   slurm_partition: short
#   slurm_account: my_lab
