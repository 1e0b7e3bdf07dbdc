"""How probes are compared, and how a threshold is chosen."""

from dataclasses import dataclass
from numbers import Integral, Real

from clique_core.errors import SettingsError

CORRELATIONS = ("pearson", "spearman", "bicor")
SIGNS = ("positive", "absolute")
AUTO_RULES = ("clique_ratio", "top_share", "bonferroni")

#: The default of `max_edges`. A graph takes 24 bytes an edge, and twice that while it is built.
MAX_EDGES = 20_000_000


@dataclass(frozen=True, kw_only=True)
class Correlation:
    """The measure of co-expression."""

    #: `pearson`, `spearman` (ranks) or `bicor` (biweight midcorrelation, which resists outliers).
    correlation: str = "pearson"
    #: `positive` joins probes that rise together; `absolute` also joins opposite ones.
    sign: str = "positive"
    #: Data with fewer samples is refused, and a pair of probes needs as many shared ones.
    min_samples: int = 12

    def __post_init__(self) -> None:
        check_choice("correlation", self.correlation, CORRELATIONS)
        check_choice("sign", self.sign, SIGNS)
        check_whole("min_samples", self.min_samples, 3)

    @property
    def absolute(self) -> bool:
        return self.sign == "absolute"


@dataclass(frozen=True, kw_only=True)
class ScanOptions:
    """The choice of the threshold `auto`."""

    #: `clique_ratio` takes the threshold at which the maximal cliques first double, and falls back
    #: on `top_share`, which keeps the strongest pairs; `bonferroni` keeps all significant pairs.
    auto_rule: str = "clique_ratio"
    #: The share of all pairs that the rule `top_share` keeps.
    top_share: float = 0.01
    #: A threshold that gives more edges is refused, and `auto` never picks one.
    max_edges: int = MAX_EDGES

    def __post_init__(self) -> None:
        check_choice("auto_rule", self.auto_rule, AUTO_RULES)
        check_whole("max_edges", self.max_edges, 1)
        if not (isinstance(self.top_share, Real) and 0 < self.top_share < 1):
            raise SettingsError(f"`top_share` must lie between 0 and 1, not {self.top_share!r}.")


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SettingsError(f"`{name}` must be one of {', '.join(choices)}, not {value!r}.")


def check_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise SettingsError(f"`{name}` must be a whole number of {least} or more, not {value!r}.")
