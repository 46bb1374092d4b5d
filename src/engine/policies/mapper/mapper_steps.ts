/**
 * Sets up the mapper policy, which reports reads as bwa or minimap2 would, for `convert` and `map`.
 * A hit is a seed, an HSP or a finished alignment, and a template is a single read or a pair. To
 * chain hits is to join collinear ones; to realign them is to compute a new alignment from the
 * bases, which `keepHsps` turns off.
 */

import { type Hit, isSamePlace, isTranslated } from "../../../model/sam/hit.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { CodonChainer } from "../../alignment/translated/codon_chainer.ts";
import { type Alignments, ReadAligner } from "../../alignment/whole/read_aligner.ts";
import type { ReadToAlign } from "../../join/matched.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import type { Policy, PolicySteps } from "../policy.ts";
import { FALLBACK_INSERT_SIZE } from "./estimate_insert_size.ts";
import { Library } from "./library.ts";
import { type MapperOptions, mapperPolicy } from "./mapper_policy.ts";

/** The options of a run that affect the mapper policy. */
export interface MapperSettings {
  readonly spliced?: boolean;
  readonly keepHsps?: boolean;
  readonly maxSecondary?: number;
  readonly minLength?: number;
}

const DEFAULT_MAX_SECONDARY = 5;

/**
 * The two steps of the mapper policy: aligning each read, and then choosing a template's records.
 */
export class MapperSteps implements PolicySteps {
  readonly realigner: ReadAligner | undefined;
  readonly #chainer: CodonChainer | undefined;
  readonly #options: Omit<MapperOptions, "library">;
  readonly #isSpliced: boolean;

  constructor(reference: ReferenceTable, settings: MapperSettings, hasReads: boolean) {
    const { spliced: isSpliced = false, keepHsps, minLength = 0 } = settings;
    const { maxSecondary = DEFAULT_MAX_SECONDARY } = settings;
    const aligner = hasReads && reference.store
      ? new ReadAligner({ reference, isSpliced, maxSecondary })
      : undefined;
    this.#isSpliced = isSpliced;
    this.realigner = keepHsps ? undefined : aligner;
    this.#chainer = keepHsps ? undefined : new CodonChainer(reference, isSpliced);
    const isRealigned = this.realigner !== undefined;
    this.#options = {
      reference,
      aligner,
      isRealigned,
      keepsAll: !hasReads,
      minLength,
      maxSecondary,
    };
  }

  /**
   * Turns a read's hits into whole alignments. Translated hits are only chained, and take
   * precedence over nucleotide hits at the same locus. Nucleotide hits are realigned if the bases
   * are available. `known` holds the read's alignments from earlier searches, which are merged with
   * the new ones.
   */
  align(read: ReadToAlign, hits: Hit[], known: Hit[] = []): Alignments {
    if (this.#chainer && hits.some(isTranslated)) {
      const chained = this.#chainer.align(read, hits.filter(isTranslated));
      const plain = this.align(read, hits.filter((hit) => !isTranslated(hit)), known);
      const isElsewhere = (hit: Hit): boolean => !chained.some((one) => isSamePlace(one, hit));
      return { ...plain, hits: chained.concat(plain.hits.filter(isElsewhere)) };
    }
    if (this.realigner && read.bases) return this.realigner.align(read.bases, hits, known);
    return { hits: known.concat(hits), isTruncated: false };
  }

  /** The function that chooses each template's records, once the insert size has been estimated. */
  policy(insertSize: InsertSize = FALLBACK_INSERT_SIZE): Policy {
    const library = new Library(insertSize, this.#options.reference, this.#isSpliced);
    return mapperPolicy({ ...this.#options, library });
  }
}
