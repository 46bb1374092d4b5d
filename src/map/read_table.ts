/**
 * The two forms of a chunk (a batch of reads) in `map`: `Chunk` travels between threads, and
 * `ReadTable` opens it for a job on one thread. A hit is an alignment of a read, a template is a
 * single read or a pair, and a tier is one of the successive searches that reads go through.
 */

import { type MatchedTemplate, withoutHits } from "../engine/join/matched.ts";
import { Unpacker } from "../io/packing.ts";
import type { Hit } from "../model/sam/hit.ts";
import { release } from "../model/util/slab.ts";
import type { FolderNames } from "../system/temporary_folder.ts";
import { HitStore, type StoredHits } from "./hit_store.ts";
import { type ReadRows, SearchedRead, tabulateReads } from "./searched_read.ts";
import type { Tier } from "./tiers/presets.ts";

/** A batch of reads that are mapped together, as plain data that can move between threads. */
export interface Chunk {
  readonly index: number;
  /** The templates (single reads or pairs), packed as bytes. */
  readonly templates: Uint8Array;
  /** The search results so far. Absent before the first search. */
  readonly findings?: Findings;
}

export interface Findings {
  /** The fields of a `SearchedRead` for each distinct sequence. */
  readonly rows: Int32Array;
  /** For each read in input order: 2 x the index of its row, plus 1 if it is a second mate. */
  readonly rowOfRead: Int32Array;
  readonly hits: StoredHits;
}

/**
 * The reads of a chunk and their search results, opened for use on one thread. It has one row for
 * each distinct sequence, so duplicate reads are searched only once.
 */
export class ReadTable implements ReadRows {
  readonly templates: Uint8Array;
  readonly rows: Int32Array;
  readonly hits: HitStore;
  readonly #index: number;
  readonly #rowOfRead: Int32Array;

  constructor({ index, templates, findings }: Chunk, folder: FolderNames) {
    const { rows, rowOfRead } = findings ?? tabulateReads(templates);
    this.templates = templates;
    this.rows = rows;
    this.hits = new HitStore(findings?.hits, index, folder);
    this.#index = index;
    this.#rowOfRead = rowOfRead;
  }

  /** Each distinct sequence, once. The tiers choose the reads to search from these. */
  *reads(): Generator<SearchedRead> {
    for (let row = 0; row < this.rows.length / SearchedRead.FIELDS; row++) {
      yield new SearchedRead(this, row);
    }
  }

  /** The hits of each pair in which both mates have hits, for estimating the insert size. */
  *hitsOfPairs(): Generator<[Hit[], Hit[]]> {
    for (let i = 1; i < this.#rowOfRead.length; i++) {
      if (this.#rowOfRead[i] % 2 === 0) continue;
      const [first, second] = [this.#readAt(i - 1), this.#readAt(i)];
      if (first.hasHits && second.hasHits) yield [first.hits, second.hits];
    }
  }

  /**
   * The templates in input order, with each read's hits and search results attached. This is the
   * input of the policy, which chooses the records to write. `tier` names the search that found the
   * read's best locus. `isTruncated` and `unseenRivals` describe loci that may have been missed,
   * and lower MAPQ. `tooShort` counts the alignments dropped for their length, and `lost` those
   * that no other covers.
   */
  *matched(tiers: readonly Tier[]): Generator<MatchedTemplate> {
    let next = 0;
    for (const packed = new Unpacker(this.templates, false); !packed.isAtEnd;) {
      const matched = withoutHits(packed.template());
      for (const read of matched.reads) {
        const searched = this.#readAt(next++);
        read.hits = searched.hits;
        read.isTruncated = searched.isTruncated;
        read.unseenRivals = searched.unseenRivals;
        read.tier = tiers[searched.placingTier].name;
        matched.tooShort += searched.tooShort;
        matched.lost += searched.lost;
      }
      yield matched;
    }
  }

  /** Closes the table on this thread, and returns it as a chunk for another thread to reopen. */
  export(): Chunk {
    const findings = { rows: this.rows, rowOfRead: this.#rowOfRead, hits: this.hits.export() };
    return { index: this.#index, templates: this.templates, findings };
  }

  /** Frees the chunk's memory and temporary file now, without waiting for garbage collection. */
  remove(): void {
    this.hits.remove();
    [this.templates, this.rows, this.#rowOfRead].forEach(release);
  }

  /** The search state of the `index`th read in input order, which identical reads share. */
  #readAt(index: number): SearchedRead {
    return new SearchedRead(this, this.#rowOfRead[index] >> 1);
  }
}
