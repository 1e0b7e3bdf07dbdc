"""The settings of finding and of interpreting modules. Field names are the settings' names."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

from clique_core.errors import SettingsError
from clique_core.network.options import check_choice, check_whole

MODULE_METHODS = ("paraclique", "percolation", "pseudo_clique", "maximal")


@dataclass(frozen=True, kw_only=True)
class ParacliqueOptions:
    """How a paraclique is made, in the ladder and in one graph."""

    #: The size of the smallest module, and of the smallest clique that founds one.
    min_size: int = 10
    #: A probe is added to a seed clique if it is adjacent to at least this share of it.
    glom: float = 0.75
    #: If set, this replaces `glom`: a probe may lack at most this many edges to the seed.
    glom_misses: int | None = None
    #: The work that an overlapping module method may take, in steps of roughly 10 ns. The search
    #: for one paraclique's seed may take a tenth of it.
    module_work: int = 500_000_000

    def __post_init__(self) -> None:
        check_whole("min_size", self.min_size, 2)
        check_share("glom", self.glom)
        if self.glom_misses is not None:
            check_whole("glom_misses", self.glom_misses, 0)
        check_whole("module_work", self.module_work, 1)

    def edges_needed(self, seed_size: int) -> int:
        """How many of a seed's members a vertex must be adjacent to."""
        if self.glom_misses is not None:
            return max(1, seed_size - self.glom_misses)
        # Without the margin, 0.55 of 100 would need 56.
        return max(1, math.ceil(self.glom * seed_size - 1e-9))


@dataclass(frozen=True, kw_only=True)
class LadderOptions(ParacliqueOptions):
    """The ladder, which gives a dataset's main modules."""

    #: The ladder's thresholds. By default from 0.9 down by 0.05 to the floor that the number of
    #: samples supports.
    rungs: Sequence[float] | None = None
    #: The ladder's modules are merged if their mean profiles correlate above this; 1 merges none.
    merge: float = 0.88
    #: After the last rung, move every probe outside a core to the module that fits it best.
    settle: bool = True
    #: The seed of the shuffle that measures chance.
    seed: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_share("merge", self.merge)
        check_whole("seed", self.seed, 0)
        if not isinstance(self.settle, bool):
            raise SettingsError(f"`settle` must be true or false, not {self.settle!r}.")
        if self.rungs is not None:
            object.__setattr__(self, "rungs", _falling(self.rungs))


@dataclass(frozen=True, kw_only=True)
class ModuleOptions(ParacliqueOptions):
    """The modules of one graph."""

    #: How each threshold's graph, or a network, is divided into modules: `paraclique`, or one of
    #: `percolation`, `pseudo_clique` and `maximal`, whose modules may overlap.
    module_method: str = "paraclique"
    #: The size of the cliques that `percolation` rolls through the graph. By default `min_size`.
    percolation_k: int | None = None
    #: The least share of a `pseudo_clique` module's pairs that are edges.
    pseudo_density: float = 0.9
    #: The most modules that an overlapping method gives. Past it, large and distinct ones are kept.
    max_modules: int = 200

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("module_method", self.module_method, MODULE_METHODS)
        if self.percolation_k is not None:
            check_whole("percolation_k", self.percolation_k, 2)
        check_share("pseudo_density", self.pseudo_density)
        check_whole("max_modules", self.max_modules, 1)


@dataclass(frozen=True, kw_only=True)
class EnrichmentOptions:
    """Which gene sets are tested, and which results are listed."""

    #: Gene sets with fewer measured genes are not tested.
    min_set_size: int = 3
    #: Gene sets with more measured genes are not tested.
    max_set_size: int = 1000
    #: `enrichment.tsv` lists the gene sets up to this false discovery rate.
    enrichment_fdr: float = 0.05

    def __post_init__(self) -> None:
        check_whole("min_set_size", self.min_set_size, 1)
        check_whole("max_set_size", self.max_set_size, self.min_set_size)
        check_share("enrichment_fdr", self.enrichment_fdr)


def check_share(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) <= 1:
        raise SettingsError(f"`{name}` must be a number above 0 and at most 1, not {value!r}.")


def _falling(rungs: object) -> tuple[float, ...]:
    listed = list(rungs) if isinstance(rungs, Iterable) and not isinstance(rungs, str) else []
    if not listed:
        raise SettingsError(
            f"`rungs` must be a list of correlations, such as [0.9, 0.8, 0.7], not {rungs!r}."
        )
    for rung in listed:
        check_share("rungs", rung)
    return tuple(sorted({float(rung) for rung in listed}, reverse=True))
