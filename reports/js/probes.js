// Probes by their number in the page's list, and the tables that show them.

function probeId(probe) {
  return data("probes").ids[probe];
}

/** A probe's symbols: none, one or several. */
function probeSymbols(probe) {
  return data("probes")
    .symbols[probe].split("///")
    .map((symbol) => symbol.trim())
    .filter(Boolean);
}

function probeName(probe) {
  return probeSymbols(probe).join(", ") || probeId(probe);
}

/** A name for an axis: the first symbol and how many more there are, or else the ID. */
function briefName(probe) {
  const [first = probeId(probe), ...others] = probeSymbols(probe);
  return others.length ? `${first} (+${others.length})` : first;
}

const idsAreSymbols = remembered(() => {
  const { ids, symbols } = data("probes");
  return symbols.every((symbol, probe) => !symbol || symbol === ids[probe]);
});

function searchLink(query, text = query) {
  return el("a", { href: address("search", query), class: "quiet" }, text);
}

/** The symbol and ID columns of a table whose rows have a `probe`. */
function probeColumns() {
  const symbols = (row) => (idsAreSymbols() ? "" : probeSymbols(row.probe).join(", "));
  return [
    { title: "Gene", value: symbols, show: (text) => clipped(text, 24), style: "gene tight" },
    { title: capitalised(NOUN), value: (row) => probeId(row.probe), show: (id) => searchLink(id) },
  ];
}

/** A button that copies the probes' distinct symbols, or their IDs where none has a symbol. */
function copyProbes(probes, which = "") {
  const symbols = [...new Set(probes.flatMap(probeSymbols))];
  const [names, noun] = symbols.length ? [symbols, "symbol"] : [probes.map(probeId), "ID"];
  const label = `Copy ${counted(names.length, `${which} ${noun}`.trim())}`;
  return copyButton(label, names.map(spreadsheetText).join("\n"));
}

/** Rows from an object of equally long columns, one of which is `probe`. */
function probeRows(columns) {
  const lists = Object.entries(columns).filter(([, list]) => Array.isArray(list));
  return columns.probe.map((_, at) =>
    Object.fromEntries(lists.map(([key, list]) => [key, list[at]])),
  );
}

function termTable(name, terms) {
  const columns = [
    { title: "Term", value: (row) => row.term, style: "wide" },
    fdrColumn(),
    numberColumn(
      "Genes",
      (row) => row.overlap,
      (n, row) => `${whole(n)} of ${whole(row.term_genes)}`,
      {
        hint: "How many of the term's measured genes are here",
      },
    ),
    numberColumn("Fold", (row) => row.fold, decimals(1), { hint: "Times the number expected" }),
    sharedGenesColumn(),
    { title: "ID", value: (row) => row.id, show: (id) => clipped(id, 24), style: "faint tight" },
    new Set(terms.map((row) => row.collection)).size > 1 && {
      title: "Collection",
      value: (row) => row.collection,
      style: "faint",
    },
  ];
  return table({ name, columns: columns.filter(Boolean), rows: terms, pageSize: 8 });
}
