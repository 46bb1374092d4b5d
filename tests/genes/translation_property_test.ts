/** Random variants on random annotated genomes, against a plain translation of the mutated CDS. */

import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { it } from "node:test";
import { embl, genbank, gff3, readAnnotated } from "../support/genes.ts";
import { Random, reverseComplement } from "../support/random.ts";

/** From NCBI's gc.prt: the residues of the codons in TCAG order, and the start codons. */
const TABLES = {
  1: ["FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG", "ATG"],
  2: ["FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSS**VVVVAAAADDEEGGGG", "ATT ATC ATA ATG GTG"],
  3: ["FFLLSSSSYY**CCWWTTTTPPPPHHQQRRRRIIMMTTTTNNKKSSRRVVVVAAAADDEEGGGG", "ATA ATG GTG"],
  6: ["FFLLSSSSYYQQCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG", "ATG"],
  11: [
    "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG",
    "TTG CTG ATT ATC ATA ATG GTG",
  ],
  22: ["FFLLSS*SYY*LCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG", "ATG"],
};
const CODONS = [..."TCAG"].flatMap((a, _, all) => all.flatMap((b) => all.map((c) => a + b + c)));
const GENOMES = 150;

/** Up to and including the first stop. */
function plainTranslation(bases, table) {
  const residues = bases.match(/.../g).map((codon) => TABLES[table][0][CODONS.indexOf(codon)]);
  return `M${residues.slice(1).join("")}`.replace(/\*.*/, "*");
}

/**
 * A gene and its flanks on its own strand, as one cell for each reference base. `now` is what the
 * sample has in its place. Indels keep clear of the start codon and of the exons' inner edges.
 */
function randomGene(random) {
  const table = random.pick(Object.keys(TABLES));
  const codonsOf = (isStop) => CODONS.filter((_, i) => (TABLES[table][0][i] === "*") === isStop);
  const [sense, stops] = [codonsOf(false), codonsOf(true)];
  const cds = random.pick(TABLES[table][1].split(" ")) +
    Array.from({ length: random.integer(40, 70) }, () => random.pick(sense)).join("") +
    random.pick(stops);
  const cuts = [0, random.integer(20, 50), random.integer(70, 100)].slice(0, random.integer(1, 3));
  const cellsOf = (bases, role, exon) => [...bases].map((old) => ({ old, now: old, role, exon }));
  const cells = cellsOf(random.bases(20), "upstream");
  const mutate = (own, firstIndel, lastIndel) => {
    for (let i = 0; i < own.length; i++) {
      const [draw, size] = [random.next(), random.pick([1, 1, 2, 3, 3, 4, 6, 9])];
      const takesIndel = i >= firstIndel && i + size <= lastIndel;
      if (draw < 0.015) own[i].now = random.mutate(own[i].old, 1);
      else if (draw < 0.02 && takesIndel) own[i++].now += random.bases(size);
      else if (draw < 0.025 && takesIndel) {
        for (const cell of own.slice(i, i += size)) cell.now = "";
      }
    }
    cells.push(...own);
  };
  cuts.forEach((cut, exon) => {
    if (exon > 0) cells.push(...cellsOf(`GT${random.bases(20)}AG`, "intron"));
    const own = cellsOf(cds.slice(cut, cuts[exon + 1]), "coding", exon);
    mutate(own, 3, own.length - 4);
  });
  mutate(cellsOf(random.bases(40), "downstream"), 3, 36);
  // A stop in each frame, so that no reading runs into the next gene.
  cells.push(...cellsOf(`${stops[0]}C`.repeat(3), "downstream"));
  return { table, cds, cells, reverse: random.next() < 0.5 };
}

function expectationOf({ table, cds, cells }) {
  const read = cells.filter(({ role }) => role === "coding" || role === "downstream");
  const bases = read.map(({ now }) => now).join("");
  if (!TABLES[table][1].includes(bases.slice(0, 3))) return { verdict: "start lost" };
  const [reference, protein] = [cds, bases].map((one) => plainTranslation(one, table));
  // The bases gained or lost before the sample's stop, and where the frame was last lost.
  let [offset, growth, passesStop, lost] = [0, 0, false, undefined];
  read.forEach(({ now, role }, i) => {
    if (offset >= 3 * protein.length) return;
    if (role !== "coding") passesStop = true;
    else if (now === "" || offset + 1 < 3 * protein.length) {
      const isInFrame = growth % 3 === 0 && read[i - 1]?.now !== "";
      if (isInFrame && now.length !== 1) lost = [i, offset].map((at) => Math.floor(at / 3));
      growth += now.length - 1;
    }
    offset += now.length;
  });
  const isShifted = growth % 3 !== 0;
  // A shifted frame that changes no residue before the stop codon only moves the stop.
  const keepsResidues = isShifted && protein.startsWith(reference.slice(lost[0], -1), lost[1]);
  const codingBases = read.filter(({ role }) => role === "coding").map(({ now }) => now).join("");
  const isLonger = isShifted ? protein.length - lost[1] > reference.length - lost[0] : passesStop;
  const verdict = isShifted && !keepsResidues
    ? "frameshifted"
    : isLonger
    ? "extended"
    : !isShifted && 3 * protein.length < codingBases.length
    ? "truncated"
    : "intact";
  return { verdict, reference, protein };
}

/** The protein that the changes describe, as a pattern: residues that they only count are dots. */
function applyChanges(reference, changes) {
  const residues = [...reference];
  for (const text of changes) {
    const [, from, first, last, lastNumber = first, rest] = /^([A-Z*])(\d+)(?:_([A-Z*])(\d+))?(.*)$/
      .exec(text);
    equal(from + (last ?? from), reference[first - 1] + reference[lastNumber - 1], text);
    const [, next, kind, count] = /^(.)(fs|ext)\*(\d+)$/.exec(rest) ?? [];
    const added = kind
      ? `${next}${".".repeat(count - (kind === "fs" ? 2 : 1))}*`
      : rest.replace(/^(delins|del|ins)/, "").replace(/X\[(\d+)\]/, (_, n) => ".".repeat(n));
    if (rest.startsWith("ins")) residues[first - 1] += added;
    else residues.fill("", first - 1, lastNumber)[first - 1] = added;
  }
  return new RegExp(`^${residues.join("").replace(/\*.*/, "\\*")}$`);
}

/** Three genes on a circle whose origin lies anywhere, in one of the formats. */
function randomGenome(random, format) {
  const genes = [0, 1, 2].map(() => randomGene(random));
  const cells = genes.flatMap(({ cells, reverse }) => reverse ? cells.toReversed() : cells);
  cells.push(...cells.splice(0, random.integer(0, cells.length - 1)));
  cells.forEach((cell, i) => cell.position = i + 1);
  const [letters, entries, changes] = [[], [], []];
  const rows = [["region", 1, cells.length, "+", ".", "Is_circular=true"]];
  genes.forEach(({ cells, reverse, table }, index) => {
    const plus = (bases) => reverse ? reverseComplement(bases) : bases;
    const parts = [];
    let read = 0;
    for (const { position, old, now, role } of cells) {
      letters[position - 1] = plus(old);
      const last = changes.at(-1);
      if (now === "" && last?.to === "" && reverse && last.position === position + 1) {
        Object.assign(last, { position, from: plus(old) + last.from });
      } else if (now === "" && last?.to === "" && last.position + last.from.length === position) {
        last.from += old;
      } else if (now.length > 1) {
        changes.push({ position: position - reverse, from: "", to: plus(now.slice(1)) });
      } else if (now !== old) changes.push({ position, from: plus(old), to: plus(now) });
      if (role !== "coding") continue;
      const part = parts.at(-1);
      if (reverse && part?.start === position + 1) part.start--;
      else if (!reverse && part?.end === position - 1) part.end++;
      else parts.push({ start: position, end: position, phase: (3 - read % 3) % 3 });
      read++;
    }
    const ranges = parts.map(({ start, end }) => `${start}..${end}`);
    const location = reverse ? `complement(join(${ranges.toReversed()}))` : `join(${ranges})`;
    entries.push(["CDS", location, `/gene="g${index}"`, `/transl_table=${table}`]);
    for (const { start, end, phase } of parts) {
      rows.push(["CDS", start, end, "+-"[+reverse], phase, `ID=g${index};transl_table=${table}`]);
    }
  });
  changes.sort((a, b) => a.position - b.position || b.from.length - a.from.length);
  const text = format(letters.join(""), format === gff3 ? rows : entries, "circular");
  return { genes, changes, text, length: cells.length };
}

it("verdicts and protein changes agree with a plain translation of the mutated CDS", async () => {
  const seen = new Set();
  for (let seed = 1; seed <= GENOMES; seed++) {
    const { genes, changes, text } = randomGenome(
      new Random(seed),
      [genbank, embl, gff3][seed % 3],
    );
    const verdicts = (await readAnnotated(text)).annotate(changes).genes;
    genes.forEach((gene, i) => {
      const { verdict, reference, protein } = expectationOf(gene);
      const ours = verdicts[i];
      const context = `seed ${seed}: ${JSON.stringify(ours)}\n${reference}\n${protein}`;
      seen.add(verdict);
      equal(ours.verdict.replace("partly deleted", "intact"), verdict, context);
      if (protein === undefined) return;
      deepStrictEqual(
        [ours.referenceLength, ours.sampleLength],
        [reference.length - 1, protein.length - 1],
        context,
      );
      ok(applyChanges(reference, ours.proteinChanges).test(protein), context);
    });
  }
  equal(seen.size, 5);
});

it("N leaves an effect as it is or makes it unknown, and an allele acts as a change", async () => {
  let unknown = 0;
  for (let seed = 1; seed <= GENOMES; seed++) {
    const random = new Random(seed);
    const { changes, text, length } = randomGenome(random, genbank);
    const { annotate } = await readAnnotated(text);
    const whole = annotate(changes).changes;
    const allele = random.pick(changes);
    deepStrictEqual(
      annotate(changes.filter((one) => one !== allele)).effectsOfAllele(allele),
      whole[changes.indexOf(allele)].effects,
      `seed ${seed}`,
    );
    const start = random.integer(1, length - 20);
    const isMasked = ({ position, from }) =>
      position + from.length >= start && position <= start + 9;
    if (changes.some(isMasked)) continue;
    annotate(changes, [[start, start + 8]]).changes.forEach(({ effects: [effect] }, i) => {
      const [truth] = whole[i].effects;
      if (effect?.kind === "unknown") return ok(effect.reason, `${unknown++}`);
      const residues = effect?.residues?.endsWith("ext*?") ? truth.residues : effect?.residues;
      deepStrictEqual([effect?.kind, residues], [truth?.kind, truth?.residues], `seed ${seed}`);
    });
  }
  ok(unknown > 10);
});

it("whatever changes lie across a gene's ends, the sample encodes the stated protein", async () => {
  let measured = 0;
  for (let seed = 1; seed <= 3 * GENOMES; seed++) {
    const random = new Random(seed);
    // Few letters make repeats, in which an indel has several placements.
    const gene = `ATG${random.bases(30, "AAC")}TAA`;
    const plus = `${random.bases(12, "AAT")}${gene}${random.bases(12, "AAT")}`;
    const reverse = seed % 2 === 0;
    const bases = reverse ? reverseComplement(plus) : plus;
    const { annotate, change } = await readAnnotated(
      genbank(bases, [["CDS", reverse ? "complement(13..48)" : "13..48"]]),
    );
    const changes = [];
    for (let at = random.integer(1, 30); at < 52; at += random.integer(10, 30)) {
      const [lost, gained] = [0, 1].map(() => random.pick([0, 0, 1, 1, 2, 3, 8]));
      if (lost + gained > 0) changes.push(change(at, random.bases(gained, "AATTGC"), lost));
    }
    const sample = changes.reduceRight((text, { position, from, to }) => {
      const before = from ? position - 1 : position;
      return text.slice(0, before) + to + text.slice(before + from.length);
    }, bases);
    const [ours] = annotate(changes).genes;
    if (ours.sampleLength === undefined) continue;
    measured++;
    const read = reverse ? reverseComplement(sample) : sample;
    const stated = applyChanges(plainTranslation(gene, 1), ours.proteinChanges);
    ok(
      [...read.matchAll(/ATG/g)].map(({ index }) => plainTranslation(read.slice(index), 1))
        .some((protein) => stated.test(protein) && protein.length === ours.sampleLength + 1),
      `seed ${seed}: ${JSON.stringify([bases, changes, ours])}`,
    );
  }
  ok(measured > GENOMES);
});
