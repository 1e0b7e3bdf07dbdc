# From a file or a GEO accession to prepared expression values, or to a network.


rule fetch:
    """Download an accession into the cache. Compute nodes often have no network."""
    output:
        download=temp(f"{DATASET}/.stages/download.json"),
    log:
        f"{DATASET_LOGS}/fetch.log",
    wildcard_constraints:
        dataset=EXPRESSION_DATASETS,
    localrule: True
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1000,
        runtime=minutes(120),
        downloads=1,
    params:
        stage=stage("fetch"),
        cache=lambda wildcards, threads: CONFIG.geo_cache,
    script:
        "../scripts/fetch.py"


rule prepare:
    """Read the source, transform it, and drop the probes that cannot be correlated."""
    input:
        files=user_files("prepare"),
        download=download_if_needed,
    output:
        expression=f"{DATASET}/expression.npz",
        probes=f"{DATASET}/probes.tsv",
        samples=f"{DATASET}/samples.tsv",
        record=f"{DATASET}/.stages/source.json",
    log:
        f"{DATASET_LOGS}/prepare.log",
    wildcard_constraints:
        dataset=EXPRESSION_DATASETS,
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(3000, per_input_mb=15),
        runtime=minutes(30),
    params:
        stage=stage("prepare"),
    script:
        "../scripts/prepare.py"


rule import_network:
    """Read an edge list or another graph file."""
    input:
        files=user_files("import"),
    output:
        graph=f"{DATASET}/network/graph.npz",
        probes=f"{DATASET}/probes.tsv",
        records=[f"{DATASET}/.stages/source.json", f"{DATASET}/network/.stages/graph.json"],
    log:
        f"{DATASET_LOGS}/import_network.log",
    wildcard_constraints:
        dataset=NETWORK_DATASETS,
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=40),
        runtime=minutes(30),
    params:
        stage=stage("import"),
    script:
        "../scripts/import_network.py"


rule refuse:
    """Fail for a dataset that cannot start, such as one whose file is missing."""
    output:
        never=f"{DATASET}/.stages/refused",
    log:
        f"{DATASET_LOGS}/refuse.log",
    priority: 3
    localrule: True
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=500,
        runtime=minutes(5),
    params:
        problem=lambda wildcards: DATASETS[wildcards.dataset].problem,
    script:
        "../scripts/refuse.py"
