/**
 * Binary serialization of hits and SAM records, for temporary storage and transfer between threads.
 * Each `unpack` function reads the fields in the order in which its `pack` function wrote them.
 *
 * A hit is an alignment of a read to the reference, with its CIGAR. Packed hits are held while the
 * insert size is estimated, and between the searches of `map`. Packed records are kept for the
 * report, and sent from the threads of `map` to the main thread.
 */

import type { Cigar } from "../model/sam/cigar.ts";
import type { Hit } from "../model/sam/hit.ts";
import type { SamRecord } from "../model/sam/sam_record.ts";
import { allocateWords } from "../model/util/slab.ts";
import type { ByteWriter } from "./byte_writer.ts";
import { packBytes, packText, type Unpacker } from "./packing.ts";

/** An upper bound on the size of a run of numeric fields. */
const NUMBERS_BYTES = 64;

/** Appends a hit to `out`. A missing score is stored as NaN. */
export function packHit(out: ByteWriter, hit: Hit): void {
  out.reserve(NUMBERS_BYTES).int32(hit.reference);
  out.int32(hit.start);
  out.int32(hit.end);
  out.int32(hit.reverse ? 1 : 0);
  out.int32(hit.queryStart);
  out.int32(hit.queryEnd);
  packBytes(out, hit.bases);
  packCigar(out, hit.cigar);
  packBytes(out, hit.md);
  out.reserve(NUMBERS_BYTES).int32(hit.editDistance);
  out.int32(hit.unknownPairs);
  out.int32(hit.transitions);
  out.int32(hit.columns);
  out.float64(hit.score ?? NaN);
  out.float64(hit.bitScore ?? NaN);
  out.float64(hit.evalue ?? NaN);
  packText(out, hit.notes && JSON.stringify(hit.notes));
}

export function unpackHit(packed: Unpacker): Hit {
  return {
    reference: packed.int32(),
    start: packed.int32(),
    end: packed.int32(),
    reverse: packed.int32() === 1,
    queryStart: packed.int32(),
    queryEnd: packed.int32(),
    bases: packed.array(),
    cigar: unpackCigar(packed),
    md: packed.array(),
    editDistance: packed.int32(),
    unknownPairs: packed.int32(),
    transitions: packed.int32(),
    columns: packed.int32(),
    score: packed.optionalNumber(),
    bitScore: packed.optionalNumber(),
    evalue: packed.optionalNumber(),
    notes: packed.json(),
  };
}

/**
 * Appends a record for the statistics and the report, which need neither `readTags` nor `mateTags`.
 */
export function packRecord(out: ByteWriter, record: SamRecord): void {
  packText(out, record.name);
  out.reserve(NUMBERS_BYTES).int32(record.flag);
  out.int32(record.reference);
  out.int32(record.position);
  out.int32(record.mapq);
  packCigar(out, record.cigar);
  out.reserve(NUMBERS_BYTES).int32(record.mateReference);
  out.int32(record.matePosition);
  out.int32(record.templateLength);
  packBytes(out, record.bases);
  packBytes(out, record.qualities);
  out.reserve(4).int32(record.hit ? 1 : 0);
  if (record.hit) packHit(out, record.hit);
  out.reserve(4).int32(record.isRescued ? 1 : 0);
  packText(out, record.otherParts);
}

export function unpackRecord(packed: Unpacker): SamRecord {
  return {
    name: packed.text()!,
    flag: packed.int32(),
    reference: packed.int32(),
    position: packed.int32(),
    mapq: packed.int32(),
    cigar: unpackCigar(packed),
    mateReference: packed.int32(),
    matePosition: packed.int32(),
    templateLength: packed.int32(),
    bases: packed.array()!,
    qualities: packed.array(),
    hit: packed.int32() === 1 ? unpackHit(packed) : undefined,
    isRescued: packed.int32() === 1,
    otherParts: packed.text(),
  };
}

function packCigar(out: ByteWriter, cigar: Cigar): void {
  out.reserve(4 + 4 * cigar.length).int32(cigar.length);
  for (let i = 0; i < cigar.length; i++) out.int32(cigar[i]);
}

function unpackCigar(packed: Unpacker): Cigar {
  const cigar = allocateWords(packed.int32());
  for (let i = 0; i < cigar.length; i++) cigar[i] = packed.int32();
  return cigar;
}
