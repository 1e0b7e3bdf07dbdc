"""A methods paragraph that describes this run: only the steps taken, with the values used."""

from collections.abc import Iterator

from clique_core.report.references import Bibliography
from clique_core.report.results import Dataset, Record
from clique_core.report.thresholds import threshold_title
from clique_core.report.wording import counted, exact, listing, probability, short

_TRANSFORMS = {
    "none": "Values were used on the scale on which they were supplied.",
    "log2": "Values were log2-transformed, with those at or below zero treated as missing.",
    "log2p1": "Values were transformed to log2(value + 1).",
    "counts": (
        "Read counts were normalised for library size and composition by the trimmed mean of "
        "M-values and transformed to log2(count + 1)."
    ),
}
_CORRELATIONS = {
    "pearson": "Pearson's correlation",
    "spearman": "Spearman's rank correlation",
    "bicor": "the biweight midcorrelation",
}
_AUTO_RULES = {
    "clique_ratio": "where the number of maximal cliques first doubled",
    "top_share": "starting from the strongest share of all pairs",
    "bonferroni": "starting from Bonferroni's correction for all pairs",
}


def methods_paragraph(dataset: Dataset, *, has_gaps: bool) -> Record:
    """The `text` and its `references`. `has_gaps` says whether any value is missing."""
    works = Bibliography()
    summary = dataset.summary
    source = summary["info"].get("accession") or summary["source"]["name"]
    program = f"clique-core {summary['versions']['clique-core']}"
    if dataset.is_network:
        links = counted(dataset.thresholds[0].maximum["edges"], "edge")
        size = f"{counted(summary['probes'], 'node')}, {links}"
        sentences = [f"The network {source} ({size}) was analysed with {program}."]
    else:
        sentences = [
            f"Expression data ({source}) were analysed with {program}.",
            *_preparation(dataset),
            *_correlation(summary["settings"], has_gaps, works),
            *_ladder(summary, works),
            *_traits(dataset, works),
        ]
        if dataset.thresholds:
            sentences += _thresholds(dataset)
    if dataset.thresholds:
        sentences += [*_cliques(dataset, works), *_graph_modules(dataset, works)]
        sentences += _budgets(dataset)
    sentences += _enrichment(dataset, works)
    return {"text": " ".join(sentences), "references": works.references()}


def _preparation(dataset: Dataset) -> Iterator[str]:
    summary, settings = dataset.summary, dataset.summary["settings"]
    for trait, values in settings["select_samples"].items():
        yield f"Only samples whose {trait} was {' or '.join(values)} were used."
    if settings["exclude_samples"]:
        yield f"Excluded samples were {listing(settings['exclude_samples'])}."
    yield _TRANSFORMS[summary["info"]["transform"]]
    if settings["quantile_normalize"]:
        yield "Samples were quantile-normalised."
    if removed := list(filter(None, [settings["batch"], *settings["covariates"]])):
        yield f"Each probe's linear fit on {listing(removed)} was removed."
    if components := settings["remove_components"]:
        yield f"The data were corrected for their top {counted(components, 'principal component')}."
    dropped = dataset.probes.loc[dataset.probes["dropped"] != "", "dropped"]
    # A reason may end in the name of a setting, which means nothing in a paper.
    reasons = dropped.str.replace(r" \(`.*", "", regex=True).value_counts(sort=False)
    size = f"{counted(summary['probes'], 'probe')} in {counted(summary['samples'], 'sample')}"
    if reasons.empty:
        yield f"The analysis covered all {size}."
    else:
        why = "; ".join(f"{exact(number)} {reason}" for reason, number in reasons.items())
        yield f"After dropping {counted(len(dropped), 'probe')} ({why}), {size} remained."


def _correlation(settings: Record, has_gaps: bool, works: Bibliography) -> Iterator[str]:
    kind = settings["correlation"]
    measure = _CORRELATIONS[kind] + (f" {works.cite('bicor')}" if kind == "bicor" else "")
    signs = (
        "in absolute value" if settings["sign"] == "absolute" else "counting only positive values"
    )
    yield f"Co-expression was measured by {measure} (r), {signs}."
    if has_gaps:
        yield (
            f"A pair with missing values was correlated on its shared samples (at least "
            f"{settings['min_samples']}), and had to reach the p-value that a threshold has on "
            "all samples."
        )


def _paraclique(settings: Record, noun: str) -> str:
    misses = settings["glom_misses"]
    needed = (
        f"at least {100 * settings['glom']:g}%" if misses is None else f"all but at most {misses}"
    )
    return (
        f"a maximum clique of {settings['min_size']} or more {noun}s, extended by the {noun}s "
        f"linked to {needed} of its members"
    )


def _ladder(summary: Record, works: Bibliography) -> Iterator[str]:
    settings, ladder = summary["settings"], summary["ladder"]
    rungs = ladder["rungs"]
    yield (
        f"Modules were built on a ladder of correlation thresholds ({listing(map(short, rungs))}). "
        "At each, unassigned probes first joined existing modules, and new modules were then "
        f"founded as paracliques {works.cite('paraclique')}: {_paraclique(settings, 'probe')}."
    )
    if settings["merge"] < 1:
        yield f"Modules whose mean profiles correlated above {settings['merge']:g} were merged."
    if settings["settle"]:
        yield (
            "Finally, probes outside the founding paracliques were assigned anew, by their "
            "correlation with the modules' mean profiles."
        )
    if not (ladder["complete"] and ladder["proven"]):
        yield "This search reached its work limit, so not every seed is proven to be maximum."
    yield (
        "A module was flagged if its founding clique was no larger than the largest clique at the "
        "same threshold after shuffling each probe's values (at most "
        f"{counted(ladder['chance_seed'], 'probe')})."
    )


def _traits(dataset: Dataset, works: Bibliography) -> Iterator[str]:
    if dataset.modules.summary.empty:
        return
    yield (
        "Each module was summarised by its eigengene, the first principal component of its "
        f"standardised members {works.cite('eigengene')}."
    )
    tests = {"categorical": "one-way analysis of variance", "numeric": "Pearson's correlation"}
    kinds = set(dataset.modules.traits["kind"])
    if used := [f"{kind} traits by {test}" for kind, test in tests.items() if kind in kinds]:
        yield (
            f"Eigengenes were tested against {listing(used)}, with the false discovery rate "
            f"controlled over all tests {works.cite('fdr')}."
        )


def _thresholds(dataset: Dataset) -> Iterator[str]:
    levels = []
    for threshold in dataset.thresholds:
        choice, level = threshold.choice, short(threshold.choice["threshold"])
        if threshold.label == "auto":
            level += f" (chosen automatically, {_AUTO_RULES[choice['rule']]})"
        elif threshold.label.startswith("p"):
            level += f" (two-sided p = {probability(choice['p'])})"
        levels.append(level)
    r = "|r|" if dataset.summary["settings"]["sign"] == "absolute" else "r"
    yield f"For the clique analysis, pairs were linked where {r} reached {listing(levels)}."


def _cliques(dataset: Dataset, works: Bibliography) -> Iterator[str]:
    noun = dataset.noun
    least = dict.fromkeys(str(one.maximal["min_size"]) for one in dataset.thresholds)
    yield (
        f"Maximum cliques and their essential set, the {noun}s common to all of them, were found "
        f"by exact search {works.cite('maximum')}. Maximal cliques of "
        f"{'/'.join(least)} or more {noun}s were counted by pivoting search in "
        f"degeneracy order {works.cite('maximal', 'degeneracy')}."
    )
    if scores := dict.fromkeys(
        filter(None, (one.settings["weights"] for one in dataset.thresholds))
    ):
        yield f"The clique with the highest total score in {listing(scores)} was also sought."


def _budgets(dataset: Dataset) -> Iterator[str]:
    unfinished: dict[str, list[str]] = {}
    for threshold in dataset.thresholds:
        heaviest = threshold.maximum["heaviest"]
        finished = {
            "maximum cliques": threshold.maximum["complete"],
            "maximal cliques": threshold.maximal["complete"],
            "the heaviest clique": not heaviest or heaviest["proven"],
            "modules": threshold.modules.status["complete"],
        }
        for search in (search for search, done in finished.items() if not done):
            unfinished.setdefault(search, []).append(threshold_title(dataset, threshold))
    for search, titles in unfinished.items():
        where = "" if dataset.is_network else f" at {listing(titles)}"
        yield f"The search for {search}{where} stopped at its budget, so its result is partial."


def _graph_modules(dataset: Dataset, works: Bibliography) -> Iterator[str]:
    titles: dict[str, list[str]] = {}
    for threshold in dataset.thresholds:
        kind = _module_kind(threshold.settings, dataset.noun, works)
        titles.setdefault(kind, []).append(threshold_title(dataset, threshold))
    if dataset.is_network:
        yield f"Modules were {listing(titles)}."
        return
    as_in_ladder = dataset.summary["settings"] | {"module_method": "paraclique"}
    for kind, where in titles.items():
        described = kind == _module_kind(as_in_ladder, dataset.noun, works)
        graphs = "of each graph" if len(titles) == 1 else f"at {listing(where)}"
        yield f"The modules {graphs} were {'paracliques, as above' if described else kind}."


def _module_kind(settings: Record, noun: str, works: Bibliography) -> str:
    method, size = settings["module_method"], f"{settings['min_size']} or more {noun}s"
    if method == "paraclique":
        return f"paracliques {works.cite(method)}, each {_paraclique(settings, noun)}"
    if method == "percolation":
        k = settings["percolation_k"] or settings["min_size"]
        kind = f"{k}-clique percolation communities of {size} {works.cite(method)}"
    elif method == "pseudo_clique":
        density = f"a density of at least {settings['pseudo_density']:g}"
        kind = f"pseudo-cliques of {size} with {density} {works.cite(method)}"
    else:
        kind = f"maximal cliques of {size}"
    return f"{kind}, of which at most {settings['max_modules']} were kept"


def _enrichment(dataset: Dataset, works: Bibliography) -> Iterator[str]:
    settings = dataset.summary["settings"]
    collections = [
        f"{one['collection']}, {counted(one['sets'], 'set')}"
        for one in dataset.summary["gene_sets"]
    ]
    if collections:
        yield (
            f"Gene sets with {settings['min_set_size']} to {exact(settings['max_set_size'])} "
            f"measured genes ({'; '.join(collections)}) were tested for over-representation by "
            "the hypergeometric test, counting genes against a background of measured genes, with "
            f"the false discovery rate controlled for each module and collection "
            f"{works.cite('fdr')}."
        )
