/** The INSDC qualifiers that say how a feature is translated. NCBI's GFF3 has them as attributes. */

import { quote } from "../../src/model/errors.ts";
import { geneticCodeOf } from "../../src/model/sequence/genetic_codes.ts";
import type { Feature } from "../../src/model/reference.ts";
import { parseLocation } from "./locations.ts";

/** The one-letter code for each amino acid name that `transl_except` may have. */
const RESIDUES = new Map(
  ("ala:A arg:R asn:N asp:D asx:B cys:C gln:Q glu:E glx:Z gly:G his:H ile:I leu:L lys:K met:M " +
    "phe:F pro:P pyl:O sec:U ser:S thr:T trp:W tyr:Y val:V xaa:X xle:J other:X term:*")
    .split(" ").map((pair) => pair.split(":") as [string, string]),
);

/**
 * Parses the qualifiers `transl_table` and `transl_except`. `exceptions` is the whole text of the
 * latter, as in `(pos:213..215,aa:Sec)`. An invalid value gives a `problem`, and not an error, so
 * that the other genes can still be used.
 */
export function translationRules(
  table: string | undefined,
  exceptions = "",
): Pick<Feature, "geneticCode" | "codonExceptions" | "problem"> {
  const geneticCode = table === undefined ? undefined : Number(table);
  if (geneticCode !== undefined && geneticCodeOf(geneticCode) === undefined) {
    return { problem: `its transl_table ${quote(table!)} is not one of NCBI's genetic codes` };
  }
  if (exceptions === "") return { geneticCode };
  const unreadable = { problem: "its transl_except cannot be read" };
  const codonExceptions = [];
  for (const text of exceptions.replace(/\s/g, "").split(/(?<=\)),?(?=\(pos:)/i)) {
    const [, location = "", name = ""] = /^\(pos:(.+),aa:(\w+)\)$/i.exec(text) ?? [];
    const [[first], residue] = [parseLocation(location).parts, RESIDUES.get(name.toLowerCase())];
    if (first === undefined || residue === undefined) return unreadable;
    codonExceptions.push({ position: first.reverse ? first.end : first.start, residue });
  }
  return { geneticCode, codonExceptions };
}
