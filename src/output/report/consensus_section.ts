import { geneLabel } from "../../model/effect.ts";
import { type Genome, unknownBases } from "../../model/genome.ts";
import { describeChange, describeEffect } from "./changes.ts";
import { formatCount, type Html, markup } from "./html.ts";
import { type Cell, sortableTable } from "./table.ts";

/** Of stretches of N, and of the changes of one gene. `--stats` has all. */
const MAX_SPELLED = 60;
const OUTSIDE = "Outside genes";

export function consensusSection(genomes: readonly Genome[]): Html {
  if (genomes.length === 0) return markup`<h2>Genomes</h2><p>None was found.</p>`;
  const rows = genomes.map((genome): Cell[] => {
    const { name, length, identity, meanDepth, unknownStretches } = genome;
    const stretches = unknownStretches.map((ends) => [...new Set(ends)].map(formatCount).join("-"));
    return [
      [name],
      [formatCount(length), length],
      [`${identity.toFixed(1)}%`, identity],
      [formatCount(meanDepth), meanDepth],
      [formatCount(unknownBases(genome)), unknownBases(genome)],
      [listOf(stretches) || "none"],
    ];
  });
  const changes = genomes.flatMap(geneRows);
  return markup`<h2>Genomes</h2>
${
    sortableTable("genomes", [
      "Nearest reference",
      "Length",
      "Identity to it",
      "Mean depth",
      "N",
      "Stretches of N",
    ], rows)
  }
<p class="note">Each genome has the name of its reference. N stands where too few reads tell.</p>
<h2>Changes by gene</h2>
${
    changes.length > 0 &&
    sortableTable("genes", ["Reference", "Gene", "Changes", "Synonymous", "The others"], changes)
  }
<p class="note">${
    changes.length === 0 && "There are none. "
  }Positions and genes here are the reference's; a GenBank, EMBL or GFF3 reference names its
genes. Everything below shows the reads on the new genomes.</p>`;
}

function geneRows({ name, differences }: Genome): Cell[][] {
  const hasGenes = differences.some(({ effects }) => effects.length > 0);
  const entries = differences.flatMap((change) => {
    const place = `${formatCount(change.position)}: ${describeChange(change)}`;
    if (change.effects.length === 0) {
      return { gene: hasGenes ? OUTSIDE : "Whole sequence", text: place, isSilent: false };
    }
    return change.effects.map((effect) => ({
      gene: geneLabel(effect),
      text: effect.residues === undefined ? `${place} (${effect.kind})` : describeEffect(effect),
      isSilent: effect.kind === "synonymous",
    }));
  });
  return [...Map.groupBy(entries, ({ gene }) => gene)].map(([gene, all]) => {
    const others = all.filter(({ isSilent }) => !isSilent).map(({ text }) => text);
    const silent = all.length - others.length;
    return [[name], [gene], [formatCount(all.length), all.length], [formatCount(silent), silent], [
      listOf([...new Set(others)]),
    ]];
  });
}

function listOf(items: readonly string[]): string {
  const more = items.length > MAX_SPELLED
    ? ` and ${formatCount(items.length - MAX_SPELLED)} more, which --stats has`
    : "";
  return items.slice(0, MAX_SPELLED).join("; ") + more;
}
