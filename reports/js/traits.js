// Samples grouped and coloured by a trait. A trait has `values` for each sample: places in its
// `groups`, or numbers where `groups` is null. Null is a missing value.

const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "star"];
const NUMBER_COLOURS = "Cividis";

/** The samples in each group of a categorical trait; one group of all where `trait` is absent. */
function sampleGroups(trait, firstColour = 0) {
  const all = range(data("samples").names.length);
  if (!trait?.groups)
    return [{ name: "all samples", samples: all, colour: BLUE, symbol: "circle" }];
  const having = (value) => all.filter((sample) => trait.values[sample] === value);
  const groups = trait.groups.map((name, place) => ({ name, samples: having(place) }));
  groups.sort((a, b) => NATURAL_ORDER(a.name, b.name));
  groups.forEach((group, at) => {
    group.colour = PALETTE[(firstColour + at) % PALETTE.length];
    group.symbol = SYMBOLS[at % SYMBOLS.length];
  });
  groups.push({ name: "(no value)", samples: having(null), colour: MISSING, symbol: "x" });
  return groups.filter((group) => group.samples.length);
}

function traitText(trait, sample) {
  const value = trait.values[sample];
  if (value === null) return "no value";
  return trait.groups ? trait.groups[value] : String(value);
}

/** The lines of a sample's hover label. */
function sampleLabel(sample, trait) {
  return [data("samples").names[sample], trait && `${trait.name}: ${traitText(trait, sample)}`];
}

/** For each sample, a number that puts it in the trait's order, with missing values last. */
function traitRanks(trait) {
  if (trait && !trait.groups) return trait.values.map((value) => value ?? Number.MAX_VALUE);
  const ranks = [];
  sampleGroups(trait).forEach((group, rank) => group.samples.forEach((at) => (ranks[at] = rank)));
  return ranks;
}

/** A menu of the traits, or nothing where there is no choice. */
function traitMenu(label, chosen, onChoose) {
  const { traits } = data("samples");
  const names = traits.map((trait) => trait.name);
  return (
    traits.length > 0 && menu(label, names, traits.indexOf(chosen), (at) => onChoose(traits[at]))
  );
}
