"""Small made-up files in GEO's formats."""

import numpy as np


def made_values(probes=30, samples=14, seed=0):
    """Log-scale values with two decimals, in which the first ten probes rise and fall together."""
    rng = np.random.default_rng(seed)
    values = rng.normal(8, 2, (probes, 1)) + rng.normal(0, 0.3, (probes, samples))
    values[:10] += rng.normal(0, 1, samples) * 1.5
    return values.round(2)


def probe_ids(count):
    return [f"{i:03d}_at" for i in range(count)]


def sample_ids(count, first=1):
    return [f"GSM{i}" for i in range(first, first + count)]


def _text(lines):
    return "".join(f"{line}\n" for line in lines)


def _row(*cells):
    return "\t".join("null" if cell != cell else str(cell) for cell in cells)


def gds(values, accession="GDS1", platform="GPL1"):
    samples = sample_ids(values.shape[1])
    lines = ["^DATABASE = Geo", "!Database_name = GEO", f"^DATASET = {accession}"]
    lines += ["!dataset_title = A made-up study", f"!dataset_platform = {platform}"]
    lines += [f"!dataset_feature_count = {len(values)}", "!dataset_value_type = count"]
    for number, (name, members) in enumerate([("035", samples[:6]), ("036", samples[6:-1])]):
        lines += [f"^SUBSET = {accession}_{number}", f"!subset_description = {name}"]
        lines += [f"!subset_sample_id = {','.join(members)}", "!subset_type = individual"]
    lines += [f"^DATASET = {accession}", "#ID_REF = probe", "!dataset_table_begin"]
    lines.append(_row("ID_REF", "IDENTIFIER", *samples))
    lines += [_row(p, f"GENE{i}", *values[i]) for i, p in enumerate(probe_ids(len(values)))]
    return _text([*lines, "!dataset_table_end"])


def series_matrix(values, accession="GSE1", platform="GPL1", kind="RNA", first=1):
    """`values` without rows gives the header-only table of a sequencing study (`kind` SRA)."""
    samples = sample_ids(values.shape[1], first)

    def quoted(name, cells):
        return _row(name, *(f'"{cell}"' for cell in cells))

    groups = [f"tissue: {'liver' if j % 2 else 'lung'}" for j in range(len(samples))]
    lines = [quoted("!Series_title", ["A made-up series"])]
    lines += [quoted("!Series_geo_accession", [accession]), ""]
    lines += [
        quoted("!Sample_geo_accession", samples),
        quoted("!Sample_type", [kind] * len(samples)),
    ]
    lines += [quoted("!Sample_characteristics_ch1", groups)]
    lines += [quoted("!Sample_platform_id", [platform] * len(samples))]
    lines += ["!series_matrix_table_begin", quoted('"ID_REF"', samples)]
    lines += [_row(f'"{p}"', *values[i]) for i, p in enumerate(probe_ids(len(values)))]
    return _text([*lines, "!series_matrix_table_end"])


def platform_table(probes, accession="GPL1"):
    lines = [f"^PLATFORM = {accession}", f"!Platform_data_row_count = {probes}"]
    lines += ["!platform_table_begin", _row("ID", "Title", "Gene Symbol")]
    lines += [_row(p, '"a stray quote', f"SYM{i}") for i, p in enumerate(probe_ids(probes))]
    return _text([*lines, "!platform_table_end"])


def annot(probes, accession="GPL1"):
    """The first ten genes have the GO term `growth`, and all have `life`."""
    lines = ["^Annotation", f"!Annotation_platform = {accession}", "!platform_table_begin"]
    lines.append(_row("ID", "Gene symbol", "GO:Process", "GO:Process ID"))
    for i, probe in enumerate(probe_ids(probes)):
        terms = ("growth///life", "GO:0000001///GO:0000002") if i < 10 else ("life", "GO:0000002")
        lines.append(_row(probe.upper(), f"GENE{i}", *terms))
    return _text([*lines, "!platform_table_end"])


def family(values, accession="GSE1", platforms=("GPL1",)):
    """The samples take turns on the `platforms`, and every other one lists its probes backwards."""
    samples = sample_ids(values.shape[1])
    text = _text(["^DATABASE = Geo", f"^SERIES = {accession}", "!Series_title = Wow!such_data"])
    text += _text(f"!Series_sample_id = {sample}" for sample in samples)
    text += "".join(platform_table(len(values), name) for name in platforms)
    for j, sample in enumerate(samples):
        rows = [_row(p, values[i, j], "P") for i, p in enumerate(probe_ids(len(values)))]
        lines = [f"^SAMPLE = {sample}", f"!Sample_characteristics_ch1 = age: {20 + j}"]
        lines += [f"!Sample_platform_id = {platforms[j % len(platforms)]}"]
        lines += [f"!Sample_data_row_count = {len(values)}", "!sample_table_begin"]
        lines += [_row("ID_REF", "VALUE", "CALL"), *rows[:: -1 if j % 2 else 1]]
        text += _text([*lines, "!sample_table_end"])
    return text


def ncbi_counts(counts, first=1):
    header = _row("GeneID", *sample_ids(counts.shape[1], first))
    return _text([header, *(_row(100 + i, *row) for i, row in enumerate(counts))])


def ncbi_genes(count):
    return _text([_row("GeneID", "Symbol"), *(_row(100 + i, f"GENE{i}") for i in range(count))])
