# From expression values to a graph for each threshold.


rule scan:
    """Describe the graph at each threshold of a grid, beside chance, and choose `auto`."""
    input:
        expression=rules.prepare.output.expression,
    output:
        table=f"{DATASET}/scan.tsv",
        record=f"{DATASET}/.stages/scan.json",
    log:
        f"{DATASET_LOGS}/scan.log",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(1500, per_input_mb=7),
        runtime=minutes(60),
    params:
        stage=stage("scan"),
    script:
        "../scripts/scan.py"


rule correlate:
    """Join the probes whose correlation reaches the threshold."""
    input:
        expression=rules.prepare.output.expression,
        scan=scan_if_auto,
    output:
        graph=f"{GRAPH}/graph.npz",
        record=f"{GRAPH}/.stages/graph.json",
    log:
        f"{GRAPH_LOGS}/correlate.log",
    wildcard_constraints:
        dataset=EXPRESSION_DATASETS,
        label=r"auto|[rp][0-9.e-]+",
    priority: 2  # a threshold that passes `max_edges` is refused before other work starts
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(2000, per_input_mb=5),
        runtime=minutes(30),
    params:
        stage=stage("correlate"),
    script:
        "../scripts/correlate.py"


rule export:
    """Write a graph for other programs: Cytoscape, an edge list, or clique solvers."""
    input:
        graph=f"{GRAPH}/graph.npz",
        modules=[f"{DATASET}/modules.tsv", f"{GRAPH}/modules.tsv"],
    output:
        graph=f"{GRAPH}/graph.{{suffix}}",
    log:
        f"{GRAPH_LOGS}/export_{{suffix}}.log",
    wildcard_constraints:
        suffix="graphml|edges|dimacs",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=10),
        runtime=minutes(30),
    params:
        version=__version__,
    script:
        "../scripts/export.py"
