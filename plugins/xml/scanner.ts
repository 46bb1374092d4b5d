import type { ByteWindow } from "../../src/io/byte_window.ts";
import { messageOf, quote } from "../../src/model/errors.ts";
import { MAX_NESTING } from "../../src/model/limits.ts";
import type { Loops } from "../simd/loops.ts";
import { Fields } from "./fields.ts";
import { Patterns } from "./patterns.ts";
import { holdsNoDocument, type Leaf, parseStretch, type Stretch } from "./stretch.ts";
import type { GeneralParser } from "./text.ts";
import { CONTAINER_ROLES, FIELD_OF_ELEMENT, IGNORED, type Role } from "./vocabulary.ts";

/** In BLAST's XML, no tag is followed by more than four different stretches. */
const PATTERNS_PER_TAG = 6;
/** Bounds the memory used for a file with very many different element names. */
const MAX_KNOWN_TAGS = 1000;

export interface XmlHandler {
  readonly isOfDiamond: boolean;
  open(role: Role): void;
  /** Receives consecutive text elements of one container. They are valid only during the call. */
  values(container: Role, fields: Fields): void;
  close(role: Role): void;
  /** Offers an HSP that follows another. If the handler skips it, the calls above are not made. */
  skipsHsp(fields: Fields): boolean;
  /** The error to throw for XML that is not well formed. */
  broken(problem: string): Error;
}

/** A container's opening or closing tag, with the patterns of the stretches seen to follow it. */
interface Tag {
  readonly name: string;
  readonly role: Role;
  readonly isClosing: boolean;
  readonly continuations: { pattern: number; present: number; next: Tag }[];
}

/**
 * A streaming XML parser, specialized for BLAST. It sends the elements of one or more concatenated
 * documents to a handler, and checks their nesting. Each stretch of markup (see stretch.ts) is
 * parsed once, and after that is matched against its cached pattern (see patterns.ts).
 */
export class XmlScanner {
  generalParser: GeneralParser | undefined;
  readonly #patterns: Patterns;
  readonly #handler: XmlHandler;
  readonly #fields = new Fields();
  readonly #tags = new Map<string, Tag>();
  readonly #open: Tag[] = [];
  #last = this.#tag("", true);

  /** The windows that it scans must lie in the memory of `loops`. */
  constructor(handler: XmlHandler, loops: Loops) {
    this.#patterns = new Patterns(loops);
    this.#handler = handler;
  }

  /**
   * Parses as much of the window as it can. Returns false if it stopped because it needs
   * `generalParser` to be set.
   */
  scan(window: ByteWindow): boolean {
    this.#fields.bytes = window.bytes;
    this.#fields.spans = this.#patterns.spans;
    for (;;) {
      if (this.#last.role === "hsp" && this.#last.isClosing) this.#skipShortHsps(window);
      if (this.#matchKnownStretch(window)) continue;
      const stretch = parseStretch(window);
      if (stretch === undefined) return true;
      const isMixed = stretch.leaves.some((leaf) => leaf.mixedContent !== undefined);
      if (isMixed && !this.generalParser) return false;
      this.#takeNewStretch(window, stretch, isMixed);
    }
  }

  finish(window: ByteWindow): void {
    if (this.#open.length > 0 || !holdsNoDocument(window)) {
      throw this.#handler.broken("the XML is truncated");
    }
  }

  /**
   * The fast path for runs of HSPs that are too short to keep, as most are. It alternately matches
   * the markup between two HSPs and the body of one, for as long as the handler skips them.
   */
  #skipShortHsps(window: ByteWindow): void {
    const closing = this.#last;
    const gap = closing.continuations.find(({ next }) => next.role === "hsp" && !next.isClosing);
    const body = gap?.next.continuations.at(-1);
    if (!gap || gap.present !== 0 || body?.next !== closing) return;
    const patterns = this.#patterns;
    const fields = this.#fields;
    fields.present = body.present;
    for (let at; (at = patterns.match(gap.pattern, window.start, window.end)) >= 0;) {
      at = patterns.match(body.pattern, at, window.end);
      if (at < 0 || !this.#handler.skipsHsp(fields)) return;
      window.start = at;
    }
  }

  /** Tries the patterns that have followed the last tag before. Returns whether one matched. */
  #matchKnownStretch(window: ByteWindow): boolean {
    const { continuations } = this.#last;
    for (let i = 0; i < continuations.length; i++) {
      const { pattern, present, next } = continuations[i];
      const end = this.#patterns.match(pattern, window.start, window.end);
      if (end < 0) continue;
      window.start = end;
      this.#deliver(present, next);
      return true;
    }
    return false;
  }

  /** Delivers a stretch that no pattern matched, and caches its pattern for next time. */
  #takeNewStretch(window: ByteWindow, stretch: Stretch, isMixed: boolean): void {
    if (!stretch.isClosing && FIELD_OF_ELEMENT.has(stretch.name)) {
      throw this.#handler.broken(`the XML is badly nested: ${quote(stretch.name)} does not end`);
    }
    const fields = this.#fields;
    if (this.#patterns.isFull || this.#tags.size >= MAX_KNOWN_TAGS) this.#clearCaches();
    const next = this.#tag(stretch.name, stretch.isClosing);
    let present = 0;
    for (const { field, start, end } of stretch.leaves) {
      fields.spans[2 * field] = start;
      fields.spans[2 * field + 1] = end;
      if (field !== IGNORED) present |= 1 << field;
    }
    const pattern = isMixed ? undefined : this.#patterns.add(window, stretch);
    const { continuations } = this.#last;
    if (pattern && continuations.push({ pattern, present, next }) > PATTERNS_PER_TAG) {
      continuations.shift();
    }
    window.start = stretch.end;
    fields.parsed = isMixed ? this.#parseMixed(stretch.leaves) : undefined;
    this.#deliver(present, next);
    fields.parsed = undefined;
  }

  /** Decodes the elements that contain CDATA or comments, using the general parser. */
  #parseMixed(leaves: readonly Leaf[]): Map<number, string> {
    try {
      return new Map(leaves.flatMap(({ field, mixedContent }) => {
        return mixedContent === undefined ? [] : [[field, this.generalParser!(mixedContent)]];
      }));
    } catch (error) {
      throw this.#handler.broken(messageOf(error));
    }
  }

  /** Sends the handler the fields in the bit mask `present`, and then `tag`. Checks the nesting. */
  #deliver(present: number, tag: Tag): void {
    const open = this.#open;
    const handler = this.#handler;
    const container = open.length > 0 ? open[open.length - 1] : undefined;
    if (tag.isClosing && tag.name !== container?.name) {
      if (handler.isOfDiamond && this.#repairDiamondNesting(tag, container)) return;
      const expected = container ? `${quote(container.name)} is open` : "no element is open";
      throw handler.broken(`the XML is badly nested: ${quote(tag.name)} ends where ${expected}`);
    }
    if (present !== 0 && container) {
      this.#fields.present = present;
      handler.values(container.role, this.#fields);
    }
    this.#last = tag;
    if (tag.isClosing) handler.close(open.pop()!.role);
    else if (open.push(tag) <= MAX_NESTING) handler.open(tag.role);
    else throw handler.broken(`the XML is nested past the limit of ${MAX_NESTING} levels`);
  }

  /**
   * Repairs the XML of DIAMOND 2.1, which closes the last hit of queries without hits, but not that
   * of the others. Returns whether the mismatched tag was this bug.
   */
  #repairDiamondNesting(closing: Tag, container: Tag | undefined): boolean {
    const hitEnds = ["Hit_hsps", "Hit"];
    const isMissing = container?.name === hitEnds[0] && closing.name === "Iteration_hits";
    const isStray = container?.name === "Iteration_hits" && hitEnds.includes(closing.name);
    if (isMissing) {
      for (const name of [...hitEnds, closing.name]) this.#deliver(0, this.#tag(name, true));
    }
    this.#last = closing;
    return isMissing || isStray;
  }

  /** Empties the caches of patterns and tags. */
  #clearCaches(): void {
    this.#patterns.clear();
    this.#tags.clear();
    this.#last = this.#tag(this.#last.name, this.#last.isClosing);
  }

  /** The one `Tag` object for this opening or closing tag. */
  #tag(name: string, isClosing: boolean): Tag {
    const key = isClosing ? `/${name}` : name;
    let tag = this.#tags.get(key);
    if (tag === undefined) {
      // Both tags of an element share one string, which makes the check of the nesting cheap.
      name = this.#tags.get(name)?.name ?? name;
      // In XML2, an Iteration is a round of PSI-BLAST, and contains the query's Search element.
      const isRound = name === "Iteration" && this.#open.some((open) => open.name === "Report");
      const role = isRound ? "other" : CONTAINER_ROLES.get(name) ?? "other";
      tag = { name, role, isClosing, continuations: [] };
      this.#tags.set(key, tag);
    }
    return tag;
  }
}
