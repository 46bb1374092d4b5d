import { CodonChainer } from "../engine/alignment/translated/codon_chainer.ts";
import { Aligner, type Alignments } from "../engine/alignment/whole/aligner.ts";
import { classicPolicy } from "../engine/policies/classic/classic_policy.ts";
import { FALLBACK_INSERT_SIZE } from "../engine/policies/mapper/estimate_insert_size.ts";
import { DEFAULT_MAX_SECONDARY, mapperPolicy } from "../engine/policies/mapper/mapper_policy.ts";
import type { Policy } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import { type Hit, isSamePlace, isTranslated } from "../model/hit.ts";
import type { InsertSize } from "../model/insert_size.ts";
import type { ConvertOptions } from "./options.ts";

/** The two steps that the options choose: from HSPs to a read's alignments, and the policy. */
export class Placer {
  /** There is one under the mapper policy, given the bases of the reads and the reference. */
  readonly aligner: Aligner | undefined;
  readonly isRealigning: boolean;
  readonly #chainer: CodonChainer | undefined;
  readonly #reference: ReferenceTable;
  readonly #options: ConvertOptions;
  readonly #hasReads: boolean;

  constructor(reference: ReferenceTable, options: ConvertOptions, hasReads: boolean) {
    const { policy, spliced: isSpliced = false, maxSecondary = DEFAULT_MAX_SECONDARY } = options;
    this.#reference = reference;
    this.#options = options;
    this.#hasReads = hasReads;
    const canAlign = policy === "mapper" && hasReads && reference.store !== undefined;
    this.aligner = canAlign ? new Aligner({ reference, isSpliced, maxSecondary }) : undefined;
    this.isRealigning = canAlign && !options.keepHsps;
    const isChaining = policy === "mapper" && !options.keepHsps;
    this.#chainer = isChaining ? new CodonChainer(reference, isSpliced) : undefined;
  }

  align(length: number, bases: Uint8Array | undefined, hits: Hit[]): Alignments {
    if (this.#chainer && hits.some(isTranslated)) {
      const chained = this.#chainer.align(length, bases, hits.filter(isTranslated));
      const plain = this.align(length, bases, hits.filter((hit) => !isTranslated(hit)));
      const isElsewhere = (hit: Hit): boolean => !chained.some((one) => isSamePlace(one, hit));
      return { hits: chained.concat(plain.hits.filter(isElsewhere)), isCut: plain.isCut };
    }
    return this.isRealigning && bases ? this.aligner!.align(bases, hits) : { hits, isCut: false };
  }

  policy(insertSize: InsertSize = FALLBACK_INSERT_SIZE): Policy {
    const { policy, maxSecondary, maxTlen, minLength = 0 } = this.#options;
    if (policy !== "mapper") return classicPolicy({ maxSecondary, maxTemplateLength: maxTlen });
    return mapperPolicy({
      reference: this.#reference,
      insertSize,
      aligner: this.aligner,
      isRealigned: this.isRealigning,
      keepsAll: !this.#hasReads,
      minLength,
      maxSecondary: maxSecondary ?? DEFAULT_MAX_SECONDARY,
    });
  }
}
