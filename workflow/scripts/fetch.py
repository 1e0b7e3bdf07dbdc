"""Download a GEO accession."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.sources import download

with running_rule(kernels=False) as (job, rule):
    download(job, Path(rule.params.cache), Path(rule.output.download))
