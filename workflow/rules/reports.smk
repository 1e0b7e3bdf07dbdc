# The pages.


rule report:
    """Write a dataset's summary and its self-contained page."""
    input:
        results=lambda wildcards: results_of(DATASETS[wildcards.dataset]),
    output:
        page=report(
            f"{DATASET}/report.html",
            caption="../report/dataset.rst",
            category="Datasets",
            labels={"dataset": "{dataset}"},
        ),
        summary=f"{DATASET}/summary.json",
    log:
        f"{DATASET_LOGS}/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=4),
        runtime=minutes(20),
    params:
        stage=stage("report"),
        labels=lambda wildcards: list(DATASETS[wildcards.dataset].graphs),
    script:
        "../scripts/report.py"


rule index:
    """Compare the datasets, and find the modules that recur among them."""
    input:
        pages=expand(rules.report.output.page, dataset=USABLE),
        refused=expand(rules.refuse.output, dataset=[n for n in DATASETS if n not in USABLE]),
    output:
        page=report(
            f"{CONFIG.results}/index.html", caption="../report/index.rst", category="Overview"
        ),
        recurring=f"{CONFIG.results}/recurring_modules.tsv",
        current=f"{CONFIG.results}/.index_is_current",
    log:
        f"{CONFIG.logs}/index.log",
    localrule: True
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=4),
        runtime=minutes(20),
    params:
        datasets=list(DATASETS),
        earlier=other_datasets(),
        version=__version__,
    script:
        "../scripts/index.py"
