# The maximum and the maximal cliques of each graph.


rule shard:
    """With `shards: N`, search one Nth of the subproblems for maximum cliques."""
    input:
        graph=f"{GRAPH}/graph.npz",
    output:
        shard=temp(f"{GRAPH}/.stages/shard{{number}}.npz"),
    log:
        f"{GRAPH_LOGS}/shard{{number}}.log",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(1500, per_input_mb=10),
        runtime=search_minutes(1),
    params:
        stage=stage("shard"),
    script:
        "../scripts/shard.py"


rule cliques:
    """Find or gather all maximum cliques and rank them; count the maximal cliques."""
    input:
        graph=f"{GRAPH}/graph.npz",
        probes=f"{DATASET}/probes.tsv",
        files=user_files("cliques"),
        shards=shard_files,
    output:
        maximum=f"{GRAPH}/maximum.json",
        genes=f"{GRAPH}/maximum_genes.tsv",
        ranked=f"{GRAPH}/maximum_cliques.tsv",
        maximal=f"{GRAPH}/maximal.json",
        listed=f"{GRAPH}/maximal_cliques.txt",
        record=f"{GRAPH}/.stages/cliques.json",
    log:
        f"{GRAPH_LOGS}/cliques.log",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(1500, per_input_mb=10),
        runtime=search_minutes(3),
    params:
        stage=stage("cliques"),
    script:
        "../scripts/cliques.py"
