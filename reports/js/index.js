// The index page's table of recurring modules.

function recurringTable(pairs) {
  const side = (title, key) => ({
    title,
    value: (pair) => `${pair[key].dataset} ${pair[key].module}`,
    text: (pair) => `${pair[key].dataset} ${pair[key].module} ${pair[key].term}`,
    show: (name, pair) => [
      el("a", { href: pair[key].href }, name),
      el("span", { class: "second" }, clipped(pair[key].term, 60)),
    ],
    style: "medium",
  });
  const columns = [
    side("Module", "a"),
    side("Recurs as", "b"),
    numberColumn("Shared genes", (pair) => pair.overlap),
    numberColumn("Jaccard", (pair) => pair.jaccard, decimals(2), {
      hint: "Shared genes over the genes in either module",
    }),
    fdrColumn(),
    sharedGenesColumn(),
  ];
  const filterHint = "Filter by dataset, term or gene";
  return table({ name: "Recurring modules", columns, rows: pairs, pageSize: 15, filterHint });
}

fillSlots(document, { recurring: (slot) => fill(slot, recurringTable(data("recurring"))) });
