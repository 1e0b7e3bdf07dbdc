"""The settings of fetching, reading and preparing. Field names are the settings' names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from urllib.parse import urlsplit

from clique_core.errors import SettingsError

TRANSFORMS = ("auto", "none", "log2", "log2p1", "counts")
COLLAPSES = ("none", "max_mean")
ORIENTATIONS = ("auto", "samples_in_columns", "samples_in_rows")
REPEATED_IDS = ("refuse", "number", "mean", "sum", "max_mean")
REPEATED_SAMPLES = ("refuse", "number", "mean", "sum")
DATE_SYMBOLS = ("warn", "restore", "keep")
UNMATCHED_SAMPLES = ("refuse", "keep", "drop")
DECIMALS = ("auto", "point", "comma")


@dataclass(frozen=True, kw_only=True)
class FetchOptions:
    """Where GEO is, and which part of a series to take."""

    #: Which platform of a series with several, such as GPL571.
    platform: str | None = None
    #: The root of GEO's file tree, for a mirror.
    geo_url: str = "https://ftp.ncbi.nlm.nih.gov/geo"
    #: GEO's query page, which gives a record's status and platforms that have no .annot file.
    geo_query_url: str = "https://www.ncbi.nlm.nih.gov/geo/query/acc.cgi"

    def __post_init__(self) -> None:
        _platform(self)
        _url(self, "geo_url")
        _url(self, "geo_query_url")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The files that go with a table, and the answers to what it leaves open."""

    #: A table of sample traits: one row per sample, one column per trait.
    samples: str | Path | None = None
    #: A file that gives each probe's gene symbol: a GEO platform or .annot file, or any table of
    #: IDs with a symbol column. It replaces the symbols of the source.
    annotation: str | Path | None = None
    #: Which platform of a series with several, such as GPL571.
    platform: str | None = None
    #: The sheet of a workbook that has several tables.
    sheet: str | None = None
    #: The code page of a source or `samples` table that is not Unicode, such as cp1251 or gbk.
    #: By default Windows-1252.
    encoding: str | None = None
    #: `samples_in_columns` or `samples_in_rows`. `auto` expects columns, and stops if the table
    #: looks the other way round.
    orientation: str = "auto"
    #: The column of probe or gene IDs. By default the first.
    id_column: str | None = None
    #: The column of gene symbols, in the table or in `annotation`. By default found by its name.
    symbol_column: str | None = None
    #: The columns that are samples, as names or patterns such as `F2_*`. By default all numeric
    #: columns that are not recognised as annotation.
    sample_columns: Sequence[str] = ()
    #: Columns that are not samples, as names or patterns.
    ignore_columns: Sequence[str] = ()
    #: The decimal mark, `point` or `comma`, for a table whose cells (1,234) do not show it.
    decimal: str = "auto"
    #: Further spellings of a missing value, such as `-999` or `Filtered`.
    missing_values: Sequence[str] = ()
    #: Rows with the same ID: `refuse`, `number` (keep all, as ID#1, ID#2), `mean`, `sum`, or
    #: `max_mean` (keep the highest).
    repeated_ids: str = "refuse"
    #: Samples with the same name: `refuse`, `number` (keep all), `mean` or `sum`.
    repeated_samples: str = "refuse"
    #: Symbols that a spreadsheet turned into dates (7-Sep): `warn`, `restore` (SEPT7) or `keep`.
    date_symbols: str = "warn"
    #: Samples that the `samples` table lacks: `refuse`, `keep` (without traits) or `drop`.
    unmatched_samples: str = "refuse"

    def __post_init__(self) -> None:
        _platform(self)
        for name in ("samples", "annotation"):
            if not isinstance(getattr(self, name), str | Path | None):
                raise _invalid(self, name, "the path of a file")
        for name in ("sheet", "id_column", "symbol_column"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _word(self, name, getattr(self, name)))
        for name in ("sample_columns", "ignore_columns", "missing_values"):
            object.__setattr__(self, name, _words(self, name, getattr(self, name)))
        _encoding(self)
        _choice(self, "orientation", ORIENTATIONS)
        _choice(self, "decimal", DECIMALS)
        _choice(self, "repeated_ids", REPEATED_IDS)
        _choice(self, "repeated_samples", REPEATED_SAMPLES)
        _choice(self, "date_symbols", DATE_SYMBOLS)
        _choice(self, "unmatched_samples", UNMATCHED_SAMPLES)


@dataclass(frozen=True, kw_only=True)
class PrepareOptions:
    """What is done to the values before they are correlated."""

    #: `log2` (values at or below 0 become missing), `log2p1` (log2 of value + 1), `counts` (filter,
    #: normalise and log read counts) or `none`. `auto` decides from the values.
    transform: str = "auto"
    #: Fewer samples are refused, and a pair of probes needs as many shared ones.
    min_samples: int = 12
    #: A probe that is missing in a larger share of the samples is dropped.
    max_missing: float = 0.5
    #: With read counts, the reads that a gene needs in a library of median size, in a fifth of
    #: the samples. 0 keeps every gene.
    min_count: float = 10
    #: `max_mean` keeps the probe with the highest mean of each gene; `none` keeps all.
    collapse: str = "none"
    #: Give all samples the same distribution of values.
    quantile_normalize: bool = False
    #: Drop the array's control probes and spike-ins.
    drop_controls: bool = False
    #: Keep only this many probes, those with the highest variance.
    most_variable: int | None = None
    #: Keep the samples that have one of the listed values of each trait: `{tissue: [liver]}`.
    select_samples: Mapping[str, Sequence[str]] = field(default_factory=dict)
    #: Samples to leave out, by name.
    exclude_samples: Sequence[str] = ()
    #: A trait whose groups' means are removed from each probe, even if it is written as numbers.
    batch: str | None = None
    #: Traits to regress out of each probe: numeric ones as a slope, others as groups.
    covariates: Sequence[str] = ()
    #: How many of the top principal components to remove.
    remove_components: int = 0

    def __post_init__(self) -> None:
        _choice(self, "transform", TRANSFORMS)
        _choice(self, "collapse", COLLAPSES)
        _whole(self, "min_samples", 3)
        _whole(self, "remove_components", 0)
        if self.most_variable is not None:
            _whole(self, "most_variable", 2)
        _between(self, "max_missing", 1, "a share from 0 to 1")
        _between(self, "min_count", 1e12, "a number of reads, 0 or more")
        for name in ("quantile_normalize", "drop_controls"):
            if not isinstance(getattr(self, name), bool):
                raise _invalid(self, name, "true or false")
        if self.batch is not None:
            object.__setattr__(self, "batch", _word(self, "batch", self.batch))
        for name in ("exclude_samples", "covariates"):
            object.__setattr__(self, name, _words(self, name, getattr(self, name)))
        if not isinstance(self.select_samples, Mapping):
            raise _invalid(self, "select_samples", "traits with their values: {tissue: [liver]}")
        chosen = {str(k): _words(self, "select_samples", v) for k, v in self.select_samples.items()}
        object.__setattr__(self, "select_samples", chosen)


def _invalid(options: object, name: str, wanted: str) -> SettingsError:
    return SettingsError(f"`{name}` is {getattr(options, name)!r}, but must be {wanted}.")


def _choice(options: object, name: str, choices: tuple[str, ...]) -> None:
    if getattr(options, name) not in choices:
        raise _invalid(options, name, "one of " + ", ".join(choices))


def _whole(options: object, name: str, least: int) -> None:
    value = getattr(options, name)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise _invalid(options, name, f"a whole number, {least} or more")


def _between(options: object, name: str, most: float, wanted: str) -> None:
    value = getattr(options, name)
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= most:
        raise _invalid(options, name, wanted)


def _word(options: object, name: str, value: object) -> str:
    """A name as text. YAML turns a bare 2 into a number, which is harmless, and `no` into False."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise _invalid(options, name, "text (put words such as yes and no in quotes)")
    return str(value)


def _words(options: object, name: str, value: object) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else [value]
    return tuple(_word(options, name, item) for item in listed)


def _platform(options: FetchOptions | ReadOptions) -> None:
    if options.platform is None:
        return
    platform = str(options.platform).strip().upper()
    if not re.fullmatch(r"GPL[0-9]+", platform):
        raise _invalid(options, "platform", "a platform accession such as GPL570")
    object.__setattr__(options, "platform", platform)


def _encoding(options: ReadOptions) -> None:
    try:
        if options.encoding is not None:
            b"\xe9".decode(options.encoding, "replace")
    except (LookupError, TypeError, ValueError):
        raise _invalid(options, "encoding", "a code page such as cp1250 or gbk") from None


def _url(options: FetchOptions, name: str) -> None:
    try:
        parts = urlsplit(str(getattr(options, name)))
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise _invalid(options, name, "an address that starts with https:// or http://")
