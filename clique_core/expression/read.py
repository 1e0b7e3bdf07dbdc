"""From a file of any known format, recognised by its content, to an `Expression`."""

import re
from collections.abc import Callable
from pathlib import Path

from clique_core.errors import InputError
from clique_core.expression import columns, repeats, symbols, traits
from clique_core.expression.draft import Draft
from clique_core.expression.formats import family, gct, gds, plain, platform, series
from clique_core.expression.formats.study import Study
from clique_core.expression.geo import Download
from clique_core.expression.model import Expression, some
from clique_core.expression.options import ReadOptions
from clique_core.expression.pages import explain_page, is_web_page
from clique_core.text import Table

_Reader = Callable[[Table, ReadOptions], Draft]


def read_expression(
    source: str | Path | Download, options: ReadOptions | None = None
) -> Expression:
    """Read a file, or what `fetch` downloaded, with its symbols and sample traits.

    Raises `InputError` for a file that is damaged or that can be read in two ways; the message
    names the option that settles it. Time and memory are linear in the number of values.
    """
    options = options or ReadOptions()
    download = source if isinstance(source, Download) else None
    path = source.data if isinstance(source, Download) else source
    table = _open(path, options)
    reader = _reader_for(table)
    draft = reader(table, options)
    if not draft.probes or not draft.samples:
        raise InputError(f"{path} has an empty table: a header but no rows. Check the file.")
    if reader is not plain.read_plain:
        _choose_samples(draft, options, path)
    if download is not None:
        _add_download(draft, download, options)
    if options.annotation is not None:
        _add_annotation(draft, options.annotation, options.symbol_column)
    _settle_symbols(draft, options)
    repeats.settle_repeated_ids(draft, options.repeated_ids, path)
    repeats.settle_repeated_samples(draft, options.repeated_samples, path)
    if options.samples is not None:
        _add_samples(draft, options.samples, options)
    _report(draft, table)
    return draft.finish()


def _open(path: str | Path, options: ReadOptions) -> Table:
    """The file's table. Of several sheets, that with the values, if only one has any."""
    table = Table(path, sheet=options.sheet, encoding=options.encoding)
    sheets = table.workbook.sheets if table.workbook else []
    if options.sheet is not None or len(sheets) < 2:
        return table
    numeric = [sheet for sheet in sheets if plain.holds_values(Table(path, sheet=sheet))]
    if len(numeric) != 1:
        raise InputError(
            f"{path} has several sheets with a table: {some(numeric or sheets, 20)}. "
            "Set `sheet` to one of them."
        )
    return Table(path, sheet=numeric[0])


def _reader_for(table: Table) -> _Reader:
    opening = next(iter(table), (0, ""))[1].strip().lower()
    if is_web_page(opening):
        raise InputError(
            f"{table.path} is a web page, not data: {explain_page(table.path)}. "
            "Download the file itself in a browser."
        )
    if opening.startswith(("!series_", "!sample_")):
        return series.read_series
    if re.fullmatch(r"#1[.,\t][23]", opening):
        return gct.read_gct
    if opening.startswith("^") and table.workbook is None:
        entities = (line.lower() for _, line in table.lines if line.startswith("^"))
        kind = next((line for line in entities if not line.startswith("^database")), "")
        return gds.read_gds if kind.startswith(("^dataset", "^subset")) else family.read_family
    return plain.read_plain


def _choose_samples(draft: Draft, options: ReadOptions, name: object) -> None:
    """Apply the column settings to a format that says itself which columns are samples."""
    if options.sample_columns or options.ignore_columns:
        wanted = options.sample_columns or ["*"]
        chosen = columns.match_columns(draft.samples, wanted, "sample_columns", name)
        chosen -= columns.match_columns(
            draft.samples, options.ignore_columns, "ignore_columns", name
        )
        draft.keep_samples(sorted(chosen))
    draft.decide(
        "columns", f"{len(draft.samples):,} columns are samples: {some(draft.samples, 8)}."
    )


def _add_download(draft: Draft, download: Download, options: ReadOptions) -> None:
    draft.info["accession"] = download.accession
    if download.traits is not None:
        _join_counts(draft, series.open_series(Table(download.traits))[0], download)
    if options.annotation is not None:
        return
    draft.cautions += download.cautions
    if download.annotation is None:
        return
    annotation = platform.read_annotation(download.annotation, options.symbol_column)
    if annotation is not None and draft.symbols:
        draft.gene_sets = draft.gene_sets or annotation.gene_sets
    elif annotation is not None:
        try:
            platform.annotate(draft, annotation, Path(download.annotation).name)
        except InputError as error:  # not the user's choice of file, and symbols are optional
            draft.warn("GEO's annotation does not fit the data.", str(error))


def _join_counts(draft: Draft, study: Study, download: Download) -> None:
    """NCBI's counts span a series' platforms, and lack the samples that failed its checks."""
    shared = [j for j, sample in enumerate(draft.samples) if sample in study.samples]
    if not shared:
        raise InputError(
            f"NCBI's counts for {download.accession} have none of the samples in "
            f"{download.traits}. Choose another `platform`, or give the authors' table of counts."
        )
    if len(shared) < len(draft.samples):
        draft.decide("columns", f"Kept the {len(shared):,} samples of the chosen platform.")
        draft.keep_samples(shared)
    if absent := [sample for sample in study.samples if sample not in draft.samples]:
        draft.warn(
            f"NCBI's counts lack {len(absent):,} of the series' samples: {some(absent)}.",
            "To include them, give the authors' own table of counts as the source.",
        )
    draft.traits = study.traits(draft.samples)
    draft.info.update(study.info(), format="NCBI RNA-seq counts", scale="counts")
    draft.decide("read", "The series matrix has no values, so NCBI's read counts were used.")


def _add_annotation(draft: Draft, path: str | Path, symbol_column: str | None) -> None:
    annotation = platform.read_annotation(path, symbol_column)
    if annotation is None:
        draft.warn(
            f"{Path(path).name} has no column that is recognised as gene symbols.",
            "If it has one, name it in `symbol_column`.",
        )
    else:
        draft.decisions = [decision for decision in draft.decisions if decision.step != "symbols"]
        platform.annotate(draft, annotation, Path(path).name)


def _settle_symbols(draft: Draft, options: ReadOptions) -> None:
    array = draft.info.get("scale") == "array"
    if not draft.symbols and not array and symbols.look_like_symbols(draft.probes):
        draft.symbols = symbols.tidy_symbols(draft.probes)
        draft.decide("symbols", "The IDs also serve as gene symbols.")
    if not any(draft.symbols):
        draft.decide("symbols", "No gene symbols were found; `annotation` would supply them.")
    symbols.settle_dates(draft, options.date_symbols)


def _add_samples(draft: Draft, path: str | Path, options: ReadOptions) -> None:
    table, unmatched = Table(path, encoding=options.encoding), options.unmatched_samples
    reader = _reader_for(table)
    if reader is series.read_series:
        study = series.open_series(table)[0]
    elif reader is family.read_family:
        study = family.read_study(table)
    else:
        table = traits.sheet_with_samples(table, draft)
        traits.read_traits(table, draft, unmatched)
        _report_encoding(draft, table)
        return
    draft.traits |= study.traits(draft.samples)
    draft.info = {**study.info(), "scale": "", **draft.info}
    matched = [sample in study.samples for sample in draft.samples]
    traits.settle_unmatched(draft, matched, list(study.samples), table.path, unmatched)


def _report(draft: Draft, table: Table) -> None:
    sheet = f", sheet '{table.workbook.sheet}'" if table.workbook else ""
    draft.decide(
        "read",
        f"Read {len(draft.probes):,} probes and {len(draft.samples):,} samples from "
        f"{Path(table.path).name} ({draft.info['format']}{sheet}).",
    )
    draft.decisions.insert(0, draft.decisions.pop())
    _report_encoding(draft, table)


def _report_encoding(draft: Draft, table: Table) -> None:
    line, garbled = table.lines.legacy_line, table.lines.garbled
    if line is not None:
        text = f"{Path(table.path).name} is not UTF-8 (line {line:,}) and was read as Windows-1252"
        draft.decide("read", f"{text}; `encoding` changes this.")
        if garbled is not None:
            draft.warn(
                f"{text}, which gives words such as '{garbled}'.",
                "Save it as UTF-8, or set `encoding` to its code page, such as cp1251 or gbk.",
            )
