/**
 * Finds the binding sites of primers on the drafts (the working sequences of the genomes). A
 * primer's place, or stated site, is its position in a BED file. The panel is the set of reference
 * sequences.
 *
 * The sites are needed because a read's bases in a primer come from the oligonucleotide, and not
 * from the sample. `place.sequence` is the name in the first column of the BED file.
 */

import type { ReferenceTable } from "../../engine/reference/reference_table.ts";
import { decodeText, encodeText } from "../../model/util/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import { BASE_CODE } from "../../model/sequence/nucleotides.ts";
import type { Draft } from "../draft.ts";
import { type Interval, reverseComplementOf } from "../sequence.ts";
import { MAX_SITE_BASES } from "../../model/sam/primer_sites.ts";
import type { Primer, PrimerSite } from "./primer.ts";

/** For each IUPAC code, one bit for each base that it stands for. */
const BASE_BITS = new Uint8Array(256);
[..."ACMGRSVTWYHKDBN"].forEach((letter, index) => BASE_BITS[letter.charCodeAt(0)] = index + 1);

/** A primer needs its 3' end to bind: of its last 8 bases, at least this many must match. */
const MIN_END_MATCHES = 5;
const END_BASES = 8;
const MISMATCH_COST = 1;
/**
 * The least score of a site, as matches less mismatches. It allows 3 mismatches in 22 bases, and
 * chance gives it for about one primer in 50 on a coronavirus, where a true site outscores it.
 */
const MIN_SITE_SCORE = 16;

/** A sequence is that of its stated site if this share matches. Chance gives a quarter. */
const MIN_STATED_IDENTITY = 0.7;
/** The extension of a match towards the 5' end stops once it is this far below its best score. */
const X_DROP = 4;
const OTHER_REFERENCE =
  "use the reference of the scheme, or give the sequences of the primers in column 7 or as FASTA";

/**
 * Checks the primers of a BED file against the reference. A primer without a sequence takes the
 * reference's bases at its place, so that it can be found on other references too. A primer whose
 * sequence does not match its place loses the place. If a BED file without sequences and the
 * reference each have one sequence name, the two are taken to be the same, with a warning. It is an
 * error if a primer without a sequence lies past the end of its reference, or if no primer ends up
 * with a sequence.
 */
export function withPanelBases(
  primers: readonly Primer[],
  panel: ReferenceTable,
  warn: (message: string) => void,
): Primer[] {
  const names = new Set(primers.flatMap(({ place }) => place?.sequence ?? []));
  const indexes = new Map([...names].map((name) => [name, indexOfSequence(name, panel)]));
  const completed = primers.map((primer): Primer => {
    const { place, bases, name, line } = primer;
    if (place === undefined) return primer;
    let index = indexes.get(place.sequence);
    if (index === undefined && !bases && names.size === 1 && panel.names.length === 1) {
      index = 0;
      warn(
        `the reference has no sequence ${
          quote(place.sequence)
        }, so the positions in the BED file are taken as those of ${
          quote(panel.names[0])
        }; if that is right, give both the same name`,
      );
    }
    if (index === undefined) return { ...primer, place: undefined };
    if (place.end > panel.lengths[index]) {
      if (bases) return { ...primer, place: undefined };
      throw new InputError(
        `line ${line}: primer ${quote(name)} ends at ${place.end}, but ${
          quote(panel.names[index])
        } has ${panel.lengths[index]} bases; ${OTHER_REFERENCE}`,
      );
    }
    const stated = panel.bases(index, place.start + 1, place.end)!;
    const strands = [stated, reverseComplementOf(stated)];
    const [site, opposite] = place.isReverse ? strands.reverse() : strands;
    const placed = { ...primer, place: { ...place, sequence: panel.names[index] } };
    // Some files give every primer as the top strand has it.
    if (!bases || fitsSite(bases, opposite) && !fitsSite(bases, site)) {
      return { ...placed, bases: decodeText(site) };
    }
    return fitsSite(bases, site) ? placed : { ...primer, place: undefined };
  });
  if (completed.some(({ bases }) => bases)) return completed;
  const [{ line, place }] = primers;
  throw new InputError(
    `line ${line}: the reference has no sequence ${quote(place!.sequence)}; ${OTHER_REFERENCE}`,
  );
}

/** The index of the reference that a BED file names, ignoring case if nothing else matches. */
function indexOfSequence(name: string, panel: ReferenceTable): number | undefined {
  const index = panel.lookUp({ name }) ??
    panel.names.findIndex((own) => own.toLowerCase() === name.toLowerCase());
  return index < 0 ? undefined : index;
}

/**
 * Whether a primer matches the bases of a site. They are compared from the 3' end, since the primer
 * may have a 5' tail.
 */
function fitsSite(bases: string, site: Uint8Array): boolean {
  const length = Math.min(bases.length, site.length);
  const matches = encodeText(bases.slice(-length)).filter((letter, i) =>
    BASE_BITS[letter] & BASE_BITS[site[site.length - length + i]]
  );
  return matches.length >= MIN_STATED_IDENTITY * length;
}

/** Gives a new draft the sites that a BED file states for its reference. */
export function addStatedSites(
  draft: Draft,
  referenceName: string,
  primers: readonly Primer[],
): void {
  addSites(
    draft,
    primers.flatMap((primer) => {
      const { place } = primer;
      if (place?.sequence !== referenceName) return [];
      return { primer, start: place.start, end: place.end, isReverse: place.isReverse };
    }),
  );
}

/**
 * Searches a draft for the primers that have no site on it yet. Returns the new sites. They are
 * also added to `draft.primerSites`. A primer gets its best match on either strand, and any others
 * within one mismatch of it.
 */
export function locatePrimers(draft: Draft, primers: readonly Primer[]): PrimerSite[] {
  const located = new Set(draft.primerSites.map(({ primer }) => primer));
  const missing = primers.filter((primer) => primer.bases && !located.has(primer));
  if (missing.length === 0) return [];
  const { length } = draft.bases;
  const strands = [draft.bases, reverseComplementOf(draft.bases)].map(indexStrand);
  const sites = missing.flatMap((primer) => {
    const oligo = encodeText(primer.bases!).map((letter) => BASE_BITS[letter]);
    const matches = strands.flatMap((strand, side) =>
      matchesOn(strand, oligo).map(({ start, end, score }) =>
        side === 0
          ? { primer, start, end, isReverse: false, score }
          : { primer, start: length - end, end: length - start, isReverse: true, score }
      )
    );
    // Another copy of a repeat binds the primer too, even with one more mismatch.
    const best = matches.reduce((most, { score }) => Math.max(most, score), 0);
    return matches.filter(({ score }) => score >= best - 1 - MISMATCH_COST);
  });
  addSites(draft, sites);
  return sites;
}

function addSites(draft: Draft, sites: readonly PrimerSite[]): void {
  draft.primerSites = [...draft.primerSites, ...sites].sort((a, b) => a.start - b.start);
}

interface IndexedStrand {
  /** One bit for the base at each position, and none for N. */
  readonly bits: Uint8Array;
  /** The bits of the 8 bases that end at each position. */
  readonly ends: Int32Array;
}

/** Encodes one strand of a draft as bit masks, so that `matchesOn` tests 8 bases at once. */
function indexStrand(bases: Uint8Array): IndexedStrand {
  const bits = bases.map((base) => 1 << BASE_CODE[base] & 15);
  const ends = new Int32Array(bits.length);
  for (let i = 0, packed = 0; i < bits.length; i++) ends[i] = packed = packed << 4 | bits[i];
  return { bits, ends };
}

/**
 * The possible binding sites of a primer on one strand: ungapped matches that include its 3' end. A
 * 5' tail that does not match is left out. `oligo` is the primer, encoded by `BASE_BITS`.
 */
function matchesOn(
  { bits, ends }: IndexedStrand,
  oligo: Uint8Array,
): (Interval & { score: number })[] {
  const end = oligo.subarray(-END_BASES).reduce((packed, code) => packed << 4 | code, 0);
  // A short primer may have one mismatch, which loses a match and costs `MISMATCH_COST`.
  const minScore = Math.min(MIN_SITE_SCORE, oligo.length - 1 - MISMATCH_COST);
  const matches = [];
  for (let last = END_BASES; last < ends.length; last++) {
    // Counts the matches among the last 8 bases at once: each base is 4 bits, which are reduced
    // to one, and the multiplication sums those into the top 4 bits.
    const shared = ends[last] & end;
    const pairs = shared | shared >>> 1;
    if (Math.imul((pairs | pairs >>> 2) & 0x11111111, 0x11111111) >>> 28 < MIN_END_MATCHES) {
      continue;
    }
    const reach = Math.min(oligo.length, last + 1, MAX_SITE_BASES);
    let [score, best, length] = [0, 0, 0];
    for (let i = 0; i < reach && score > best - X_DROP; i++) {
      score += bits[last - i] & oligo[oligo.length - 1 - i] ? 1 : -MISMATCH_COST;
      if (score > best) [best, length] = [score, i + 1];
    }
    if (best >= minScore) matches.push({ start: last + 1 - length, end: last + 1, score: best });
  }
  return matches;
}
