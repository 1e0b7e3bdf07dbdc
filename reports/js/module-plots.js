// One module's plots: its heat map, its eigengene and its network.

const ROLES = [
  { name: "seed", legend: "Seed clique", colour: BLUE, symbol: "circle" },
  { name: "core", legend: "Added at founding", colour: "#e69f00", symbol: "square" },
  { name: "joined", legend: "Joined on a lower rung", colour: "#009e73", symbol: "diamond" },
];
const MOST_STRIPS = 3;
const STRIP_HEIGHT = 16;
const HEAT_ROW_HEIGHT = 13;
const HEAT_RANGE = 2.5;

const heatCells = remembered(() => unpack(data("heat").cells, Int8Array));

/** A probe's standard scores in the heat map's columns. */
function heatRow(probe) {
  const { probes, columns, missing, step } = data("heat");
  const start = probes.indexOf(probe) * columns.length;
  const cells = heatCells().subarray(start, start + columns.length);
  return Array.from(cells, (cell) => (cell === missing ? null : cell * step));
}

function eigengene(module) {
  const { values, step, missing } = module.details.eigengene;
  return Array.from(unpack(values, Int16Array), (cell) => (cell === missing ? null : cell * step));
}

/** Roles mean something only in a module that grew from a seed. */
function roleName(module, role) {
  return module.seed_size ? ROLES[role].name : "";
}

/** The heat map, with the samples ordered by `trait` and then by the module's level. */
function heatPlot(module, trait) {
  const { names, traits } = data("samples");
  const { rows, columns } = data("heat");
  const probes = module.members.probe.slice(0, rows);
  const scores = probes.map(heatRow);
  const level = columns.map((_, at) => scores.reduce((sum, row) => sum + row[at], 0));
  const ranks = traitRanks(trait);
  const order = range(columns.length).sort(
    (a, b) => ranks[columns[a]] - ranks[columns[b]] || level[a] - level[b],
  );
  const samples = order.map((at) => columns[at]);
  const z = scores.map((row) => order.map((at) => row[at]));
  const label = (probe, score, sample) => hoverLabel([
    `${probeName(probe)} (${probeId(probe)})`,
    names[sample],
    score === null ? "missing" : `z = ${decimals(1)(score)}`,
  ]);
  const strips = trait ? [trait, ...traits.filter((t) => t !== trait)].slice(0, MOST_STRIPS) : [];
  const heatHeight = Math.max(240, HEAT_ROW_HEIGHT * probes.length);
  const stripsHeight = strips.length && STRIP_HEIGHT * strips.length + 8;
  const height = heatHeight + stripsHeight;
  const below = { orientation: "h", x: 1, xanchor: "right", y: 0, yanchor: "top", ypad: 8 };
  const heat = {
    type: "heatmap",
    z,
    zmin: -HEAT_RANGE,
    zmax: HEAT_RANGE,
    colorscale: DIVERGING,
    colorbar: colourBar("", { ...below, title: { text: "Expression (z-score)", side: "bottom" } }),
    hoverinfo: "text",
    hovertext: z.map((row, y) => row.map((score, x) => label(probes[y], score, samples[x]))),
  };
  const bare = { showline: false, tickfont: { size: 10 } };
  const layout = {
    height: height + 84,
    margin: { l: 10, r: 10, t: 6, b: 78 },
    plot_bgcolor: "white",
    showlegend: strips.length > 0,
    legend: { x: 1.01, y: 1, font: { size: 11 }, itemclick: false, itemdoubleclick: false },
    xaxis: nameAxis("Samples", [], { ...bare, range: [-0.5, samples.length - 0.5] }),
    yaxis: nameAxis("", probes.map(probeName), {
      ...bare,
      range: [probes.length - 0.5, -0.5],
      domain: [0, heatHeight / height],
    }),
  };
  if (strips.length) {
    layout.yaxis2 = nameAxis("", strips.map((strip) => strip.name), {
      ...bare,
      range: [strips.length - 0.5, -0.5],
      domain: [1 - (stripsHeight - 8) / height, 1],
    });
  }
  return { traces: [heat, ...strips.flatMap((t, row) => traitStrip(t, row, samples))], layout };
}

/** A trait's row of colours above the heat map, and its entries in the legend. */
function traitStrip(trait, row, samples) {
  const strip = {
    type: "heatmap",
    yaxis: "y2",
    y: [row],
    ygap: 2,
    showscale: false,
    hoverinfo: "text",
    hovertext: [samples.map((sample) => hoverLabel(sampleLabel(sample, trait)))],
  };
  const key = (name, colour) => ({
    type: "scatter",
    mode: "markers",
    x: [null],
    y: [null],
    name: plain(name, 22),
    marker: { color: colour, symbol: "square", size: 11 },
    legendgroup: `strip ${row}`,
    legendgrouptitle: { text: plain(trait.name, 22) },
  });
  if (!trait.groups) {
    const z = samples.map((sample) => trait.values[sample]);
    const known = trait.values.filter((value) => value !== null);
    const [zmin, zmax] = [Math.min(...known), Math.max(...known)];
    const [pale, dark] = ["#e3dff0", "#332288"];
    return [
      { ...strip, z: [z], zmin, zmax, colorscale: [[0, pale], [1, dark]] },
      key(String(zmin), pale),
      key(String(zmax), dark),
    ];
  }
  const groups = sampleGroups(trait);
  const ranks = traitRanks(trait);
  const colorscale = groups.flatMap(({ colour }, at) =>
    [at, at + 1].map((edge) => [edge / groups.length, colour]),
  );
  const z = [samples.map((sample) => ranks[sample] + 0.5)];
  return [
    { ...strip, z, zmin: 0, zmax: groups.length, colorscale },
    ...groups.map((group) => key(group.name, group.colour)),
  ];
}

/** Boxes by group, or a scatter against a numeric trait. */
function eigengenePlot(module, trait) {
  const values = eigengene(module);
  const size = values.length > 200 ? 4 : 7;
  const points = (samples) => ({
    y: samples.map((at) => values[at]),
    ...hover(samples.map((at) => sampleLabel(at, trait))),
  });
  const layout = { height: 440, yaxis: axis(`Eigengene of ${module.module}`) };
  if (trait && !trait.groups) {
    const marker = { color: BLUE, size };
    const trace = { type: "scatter", mode: "markers", x: trait.values, marker };
    layout.xaxis = axis(trait.name);
    return { traces: [{ ...trace, ...points(range(values.length)) }], layout };
  }
  const groups = sampleGroups(trait);
  const traces = groups.map(({ samples, colour }, at) => ({
    type: "box",
    x0: at,
    ...points(samples),
    boxpoints: "all",
    hoveron: "points",
    pointpos: 0,
    jitter: 0.6,
    line: { color: colour, width: 1.5 },
    fillcolor: `${colour}22`,
    marker: { color: colour, size, line: { color: "white", width: 0.5 } },
  }));
  layout.xaxis = nameAxis(trait?.name ?? "", groups.map((group) => group.name));
  return { traces, layout };
}

/** Members round a circle, by role: a module is so dense that a force layout would be a knot. */
function networkPlot(module, width) {
  const { nodes, edges } = module.details.network;
  const { probe, role } = module.members;
  const angles = nodes.map((_, at) => Math.PI / 2 - (2 * Math.PI * (at + 0.5)) / nodes.length);
  const [x, y] = [angles.map(Math.cos), angles.map(Math.sin)];
  const ends = Array.from(unpack(edges, Uint8Array));
  const path = (places) => ends.flatMap((end, at) => (at % 2 ? [places[end], null] : [places[end]]));
  const opacity = Math.min(0.5, 4 / Math.sqrt(ends.length));
  const lines = {
    type: "scatter",
    mode: "lines",
    x: path(x),
    y: path(y),
    line: { color: `rgba(86, 100, 112, ${opacity.toFixed(2)})`, width: 0.8 },
    hoverinfo: "skip",
    showlegend: false,
  };
  const markers = ROLES.map(({ legend, colour, symbol }, kind) => {
    const own = range(nodes.length).filter((at) => role[nodes[at]] === kind);
    return {
      type: "scatter",
      mode: "markers",
      name: legend,
      x: own.map((at) => x[at]),
      y: own.map((at) => y[at]),
      marker: { color: colour, symbol, size: 11, line: { color: "white", width: 1 } },
      ...hover(own.map((at) => [probeName(probe[nodes[at]]), probeId(probe[nodes[at]])])),
    };
  });
  const side = Math.min(width, 440);
  const radius = side / 2 - 78;
  const annotations = nodes.map((node, at) => {
    const name = clipped(probeName(probe[node]), 10);
    // A turned label is placed by its centre, so it moves out by half its length.
    const distance = 1 + (11 + 3.3 * name.length) / radius;
    const degrees = (-180 * angles[at]) / Math.PI;
    return {
      x: distance * x[at],
      y: distance * y[at],
      text: plain(name),
      textangle: x[at] < 0 ? degrees - 180 : degrees,
      xanchor: "center",
      yanchor: "middle",
      showarrow: false,
      font: { size: 10 },
    };
  });
  const span = (pixels) => ({
    visible: false,
    fixedrange: true,
    range: [-pixels / 2 / radius, pixels / 2 / radius],
  });
  const legendHeight = width < 480 ? 64 : 30;
  const layout = {
    height: side + legendHeight,
    margin: { l: 0, r: 0, t: 0, b: legendHeight, autoexpand: false },
    showlegend: module.seed_size > 0,
    legend: { orientation: "h", x: 0.5, xanchor: "center", y: 0, yanchor: "top" },
    annotations,
    xaxis: span(width),
    yaxis: span(side),
  };
  return { traces: [lines, ...markers], layout };
}
