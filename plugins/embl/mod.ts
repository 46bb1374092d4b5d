import type { ReferenceReader } from "../../src/model/reader.ts";
import { type Dialect, readFlatFile } from "../common/flat_file.ts";
import { firstWord } from "../common/names.ts";

const EMBL: Dialect = {
  firstKeyword: "ID",
  basesKeyword: "SQ",
  featuresKeyword: "FT",
  keptKeywords: ["AC", "SV", "DE"],
  nameSource: "ID lines",
  split: (line) => ({ keyword: line.slice(0, 2).trim(), text: line.slice(2).trim() }),

  describe({ ID = "", AC = "", SV = "", DE = "" }) {
    const id = /^[^;\s]*/.exec(ID)![0];
    const version = /;\s*SV (\d+);/.exec(ID)?.[1];
    // An unsubmitted record has XXX as its ID, and its name on a line `AC * _name`.
    const submitted = id === "XXX" ? /\* _(\S+)/.exec(AC)?.[1] : undefined;
    const length = /(\d+) BP\b/i.exec(ID)?.[1];
    return {
      // Before 2006, the version had a line of its own.
      name: submitted ?? (version ? `${id}.${version}` : firstWord(SV) || id),
      length: length === undefined ? undefined : Number(length),
      description: DE,
    };
  },
};

export const emblReader: ReferenceReader = {
  kind: "reference",
  name: "embl",
  description: "EMBL: names, lengths, bases and features",
  detect: (head) => /^\s*ID {3}/.test(head),
  read: (input, options) => readFlatFile(input, options, EMBL),
};
