/**
 * Recognizes adapters, barcodes and primer tails in soft-clipped sequence, so that they are not
 * assembled into the genome. Some adapters are known. Others are learnt from the run, as k-mers
 * that are clipped at many places.
 *
 * A placement is a read's alignment to a draft, the working sequence of a genome. It aligns the
 * read's bases from `queryStart` to `queryEnd`. The insert is the part of a read that comes from
 * the sample.
 */

import { decodeText, encodeText } from "../../model/util/ascii.ts";
import { forEachKmer } from "../alignment/kmers.ts";
import { reverseComplementOf } from "../sequence.ts";
import type { Placement } from "./fragment.ts";

/** TruSeq, Nextera and small RNA, as a read meets them after its insert. */
export const ILLUMINA_ADAPTERS: readonly string[] = [
  "AGATCGGAAGAGC",
  "CTGTCTCTTATACACATCT",
  "TGGAATTCTCGGGTGCCAAGG",
];

/**
 * Each known sequence as it follows an insert, and the bases of barcode that may lie before it,
 * with 3 to spare.
 */
const KNOWN_ADAPTERS: readonly (readonly [sequence: string, barcodeBases: number])[] = [
  ...ILLUMINA_ADAPTERS.map((sequence) => [sequence, 0] as const),
  // Oxford Nanopore: the outer flanks of a native and of a PCR barcode, and the ligation adapter.
  ["TTAACCTTAGCAAT", 35],
  ["CAGCACCAGCAATA", 34],
  ["AGCAATACGTAACTGAACGAAGT", 43],
  // The same adapter at the start of a second molecule, which the basecaller has joined to the
  // first.
  ["AATGTACTTCGTTCAGTTACGTATTGCT", 10],
  // The rapid adapter, and the two tails of the PCR barcoding kits.
  ["TGAAGCGGCGCACGAAAAACGCGAAAGCGTTTCACGATAAATGCGAAAAC", 0],
  ["GCAATATCAGCACCAACAGAAA", 0],
  ["GAAGATAGAGCGACAGGCAAGT", 0],
];

/** Shorter than every known adapter, so that each has at least two k-mers. */
const K = 12;
/** For each k-mer of a known adapter, how far before it the insert may end. */
const KNOWN_KMERS = new Map<number, number>();
for (const [sequence, barcodeBases] of KNOWN_ADAPTERS) {
  forEachKmer(encodeText(sequence), K, (kmer, offset) => {
    if (!KNOWN_KMERS.has(kmer)) KNOWN_KMERS.set(kmer, offset + barcodeBases);
  });
}

/**
 * A k-mer is an adapter's if reads have it clipped at this many places, and at this share of all
 * places with clips. The sample's own bases are clipped only at the edges of each copy of them.
 */
const MIN_PLACES = { count: 5, share: 0.25 };
/** Clips on the same side within one bin of this size count as one place. */
const PLACE_BASES = 200;
/**
 * The bases examined around the start of a clip. The alignment may have run `before` bases into the
 * adapter.
 */
const CLIP_BASES = { before: 6, after: 48 };
/** Adapters are learnt from an even sample of at most this many clips, which bounds the time. */
const MAX_SAMPLED_CLIPS = 4000;

export class Adapters {
  /** For each learnt k-mer, the number of clips that have it. */
  readonly #learnt = new Map<number, number>();

  /** Learns the adapters of this run from the ends of its reads that align nowhere. */
  constructor(placements: readonly Placement[]) {
    const clips = placements.flatMap(clipsOf);
    const stride = Math.ceil(clips.length / MAX_SAMPLED_CLIPS);
    const allPlaces = new Set<string>();
    const seen = new Map<number, { clips: number; places: Set<string> }>();
    for (let i = 0; i < clips.length; i += stride) {
      const { place, bases } = clips[i];
      allPlaces.add(place);
      forEachKmer(bases(), K, (kmer) => {
        const entry = seen.get(kmer) ?? { clips: 0, places: new Set() };
        entry.clips++;
        entry.places.add(place);
        seen.set(kmer, entry);
      });
    }
    const minPlaces = Math.max(MIN_PLACES.count, MIN_PLACES.share * allPlaces.size);
    for (const [kmer, { clips, places }] of seen) {
      if (places.size >= minPlaces) this.#learnt.set(kmer, clips);
    }
  }

  /**
   * How many bases of a sequence come before the first adapter or its barcode: all, if it has none.
   * `bases` is the consensus of the reads clipped at one place, read towards their clipped ends.
   */
  insertLength(bases: Uint8Array): number {
    const counts: number[] = [];
    let end = bases.length;
    let previous: number | undefined;
    forEachKmer(bases, K, (kmer, offset) => {
      counts[offset] = this.#learnt.get(kmer) ?? 0;
      // One k-mer of a known adapter may occur in a genome by chance, but hardly two in a row.
      const known = KNOWN_KMERS.get(kmer);
      if (known !== undefined && previous !== undefined) {
        end = Math.min(end, Math.max(0, offset - known));
      }
      previous = known;
    });
    let first = counts.findIndex((count) => count > 0);
    if (first < 0) return end;
    // A k-mer that starts one base before the adapter recurs too, but in a quarter of the clips.
    while (counts[first + 1] > 2 * counts[first]) first++;
    return Math.min(end, first);
  }
}

/**
 * The length of a sequence without the first few bases of an Illumina adapter in which it may end.
 * So few bases cannot be recognized by k-mers, and must not extend a draft. Even a single matching
 * base is removed.
 */
export function lengthBeforePartialAdapter(bases: Uint8Array): number {
  for (let length = Math.min(K, bases.length); length > 0; length--) {
    const tail = decodeText(bases, bases.length - length);
    if (ILLUMINA_ADAPTERS.some((adapter) => adapter.startsWith(tail))) return bases.length - length;
  }
  return bases.length;
}

/**
 * The soft clips of a read, each oriented away from the alignment. A read with several alignments
 * gives none, since its clips are the sample's sequence. Clips of under half a k-mer are ignored.
 * `place` names the draft, side and bin of the clip, so that distinct places can be counted.
 */
function clipsOf(placement: Placement): { place: string; bases(): Uint8Array }[] {
  const { bases, queryStart, queryEnd, start, end, draft, fragment, mate } = placement;
  if (queryStart < K / 2 && bases.length - queryEnd < K / 2) return [];
  if (fragment.placements.some((other) => other !== placement && other.mate === mate)) return [];
  const placeOf = (side: string, position: number): string =>
    `${draft.reference} ${side} ${Math.floor(position / PLACE_BASES)}`;
  const { before, after } = CLIP_BASES;
  const left = {
    place: placeOf("left", start),
    bases: () =>
      reverseComplementOf(bases.subarray(Math.max(0, queryStart - after), queryStart + before)),
  };
  const right = {
    place: placeOf("right", end),
    bases: () => bases.subarray(queryEnd - before, queryEnd + after),
  };
  return [...queryStart >= K / 2 ? [left] : [], ...bases.length - queryEnd >= K / 2 ? [right] : []];
}
