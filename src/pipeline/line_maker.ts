import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Decision, Policy } from "../engine/policies/policy.ts";
import { RecordBuilder } from "../engine/records/record_builder.ts";
import type { Coordinates } from "../engine/reference/coordinates.ts";
import { atQuery } from "../model/errors.ts";
import type { SamRecord } from "../model/sam_record.ts";
import type { ConvertOptions } from "./options.ts";
import type { Tally } from "./tally.ts";

/** Places templates, counts what comes of that, and makes the records that pass the filters. */
export class LineMaker {
  readonly #policy: Policy;
  readonly #builder: RecordBuilder;
  readonly #tally: Tally;
  readonly #options: ConvertOptions;

  constructor(policy: Policy, coordinates: Coordinates, tally: Tally, options: ConvertOptions) {
    this.#policy = policy;
    this.#builder = new RecordBuilder(coordinates, options);
    this.#tally = tally;
    this.#options = options;
  }

  /** One at a time, since the classic policy can make millions of one template. */
  *recordsOf(template: MatchedTemplate): Generator<SamRecord> {
    const { requireFlags = 0, excludeFlags = 0, minMapq = 0 } = this.#options;
    const decision = this.#decide(template);
    this.#tally.addTemplate(template, decision);
    for (const placement of decision.placements) {
      const record = this.#builder.build(template, placement);
      const isWritten = (record.flag & requireFlags) === requireFlags &&
        (record.flag & excludeFlags) === 0 && record.mapq >= minMapq;
      this.#tally.addRecord(record, template.reads[placement.mate].tier, isWritten);
      if (isWritten) yield record;
    }
  }

  #decide(template: MatchedTemplate): Decision {
    try {
      return this.#policy(template);
    } catch (error) {
      throw atQuery(error, template);
    }
  }
}
