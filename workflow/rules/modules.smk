# Gene modules and their interpretation.


rule ladder:
    """Find a dataset's main modules on a ladder of thresholds, and interpret them."""
    input:
        expression=rules.prepare.output.expression,
        files=user_files("ladder"),
    output:
        tables=[f"{DATASET}/{name}" for name in MODULE_FILES + SAMPLE_FILES],
        record=f"{DATASET}/.stages/ladder.json",
    log:
        f"{DATASET_LOGS}/ladder.log",
    wildcard_constraints:
        dataset=EXPRESSION_DATASETS,
    priority: 1  # the longest job
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(2000, per_input_mb=7),
        runtime=minutes(120),
    params:
        stage=stage("ladder"),
    script:
        "../scripts/ladder.py"


rule modules:
    """Find the modules of one threshold's graph, and interpret them and the essential set."""
    input:
        graph=f"{GRAPH}/graph.npz",
        maximum=rules.cliques.output.maximum,
        expression=rules.prepare.output.expression,
        files=user_files("modules"),
    output:
        tables=[f"{GRAPH}/{name}" for name in MODULE_FILES + SAMPLE_FILES],
        status=f"{GRAPH}/modules.json",
        record=f"{GRAPH}/.stages/modules.json",
    log:
        f"{GRAPH_LOGS}/modules.log",
    wildcard_constraints:
        dataset=EXPRESSION_DATASETS,
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=8),
        runtime=minutes(120),
    params:
        stage=stage("modules"),
    script:
        "../scripts/modules.py"


# A network has no samples, and one graph, whose modules are also its main ones.
use rule modules as network_modules with:
    input:
        graph=f"{DATASET}/network/graph.npz",
        maximum=f"{DATASET}/network/maximum.json",
        files=user_files("modules"),
    output:
        main=[f"{DATASET}/{name}" for name in MODULE_FILES],
        tables=[f"{DATASET}/network/{name}" for name in MODULE_FILES],
        status=f"{DATASET}/network/modules.json",
        record=f"{DATASET}/network/.stages/modules.json",
    log:
        f"{DATASET_LOGS}/network_modules.log",
    wildcard_constraints:
        dataset=NETWORK_DATASETS,
