/** Locations, as section 3.4 of the INSDC feature table defines them. */

import type { FeaturePart } from "../../src/model/reference.ts";

export interface Location {
  /** The parts that lie in this record, in 5' to 3' order along the feature. */
  readonly parts: readonly FeaturePart[];
  /** Whether `<` or `>` marks the 5' end as incomplete. */
  readonly lacksStart: boolean;
  readonly problem?: string;
}

interface MarkedPart extends FeaturePart {
  /** Whether the feature continues to the left and to the right of it. */
  readonly isOpen: readonly [boolean, boolean];
}

const UNREADABLE: Location = {
  parts: [],
  lacksStart: false,
  problem: "its location cannot be read",
};

/** Parses a location such as `complement(join(1..9,20..>40))`. A bad one gets a `problem`. */
export function parseLocation(text: string): Location {
  /** A stack of the open parentheses: the parts within each, and whether it is a complement. */
  const open = [{ isComplement: false, parts: [] as MarkedPart[] }];
  let problem: string | undefined;
  for (const token of text.replace(/\s/g, "").match(/\w*\(|[^,()]+|\)/g) ?? []) {
    if (/^(complement|join|order)\($/i.test(token)) {
      open.push({ isComplement: /^c/i.test(token), parts: [] });
    } else if (token === ")" && open.length > 1) {
      const { isComplement, parts } = open.pop()!;
      const turned = parts.map((part) => ({ ...part, reverse: !part.reverse })).reverse();
      open.at(-1)!.parts.push(...isComplement ? turned : parts);
    } else if (/^[\w.]+:/.test(token)) problem = "a part of it lies in another record";
    else {
      const parts = rangeOf(token);
      if (parts === undefined) return UNREADABLE;
      open.at(-1)!.parts.push(...parts);
    }
  }
  const [{ parts }] = open;
  if (open.length > 1 || parts.length === 0 && problem === undefined) return UNREADABLE;
  return {
    parts: parts.map(({ start, end, reverse }) => ({ start, end, reverse })),
    lacksStart: parts[0]?.isOpen[Number(parts[0].reverse)] ?? false,
    problem,
  };
}

/** Parses one range or position. A range across the origin gives two parts. */
function rangeOf(token: string): MarkedPart[] | undefined {
  const [, left, first, right, last = first] =
    /^([<>]?)(\d+)(?:(?:\.\.|\^)([<>]?)(\d+)>?)?$/.exec(token) ?? [];
  if (first === undefined) return;
  const [start, end] = [Number(first), Number(last)];
  const isOpen = [left === "<", token.includes(">") || Boolean(right)] as const;
  // Some editors write a feature across the origin as one range.
  const ranges = start <= end ? [[start, end]] : [[start, Infinity], [1, end]];
  return ranges.map(([start, end]) => ({ start, end, reverse: false, isOpen }));
}
