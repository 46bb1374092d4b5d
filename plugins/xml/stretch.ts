/**
 * The slow path of the XML scanner: tokenizes one "stretch", which is the markup from one container
 * tag up to and including the next.
 */

import type { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, GREATER_THAN, LESS_THAN } from "../../src/model/util/ascii.ts";
import { CONTAINER_ROLES, FIELD_OF_ELEMENT, IGNORED } from "./vocabulary.ts";

/** An element that holds only text. */
export interface Leaf {
  readonly field: number;
  /** Where its content starts and ends. */
  readonly start: number;
  readonly end: number;
  /** The whole element, where it holds CDATA or a comment. */
  readonly mixedContent?: string;
}

/** Any number of text-only elements, followed by the opening or closing tag of a container. */
export interface Stretch {
  readonly leaves: readonly Leaf[];
  readonly name: string;
  readonly isClosing: boolean;
  readonly end: number;
}

interface Markup {
  readonly kind: "open" | "close" | "empty" | "other";
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

const DELIMITED: readonly [open: string, close: string][] = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
];

/** Parses the stretch at the start of the window. Returns nothing if the window ends within it. */
export function parseStretch(window: ByteWindow): Stretch | undefined {
  const leaves: Leaf[] = [];
  for (let at = window.start;;) {
    const tag = nextTag(window, at);
    if (tag === undefined) return;
    const { name, kind, end } = tag;
    at = end;
    if (kind === "empty") continue;
    if (kind === "close" || CONTAINER_ROLES.has(name)) {
      return { leaves, name, isClosing: kind === "close", end };
    }
    const after = nextTag(window, end);
    if (after === undefined) return;
    if (after.kind !== "close" || after.name !== name) {
      return { leaves, name, isClosing: false, end };
    }
    const field = FIELD_OF_ELEMENT.get(name) ?? IGNORED;
    const mixedContent = window.find(LESS_THAN, end) < after.start
      ? decodeText(window.bytes, tag.start, after.end)
      : undefined;
    leaves.push({ field, start: end, end: after.start, mixedContent });
    at = after.end;
  }
}

/** Whether the window holds nothing but stray text and comments. */
export function holdsNoDocument(window: ByteWindow): boolean {
  const rest = decodeText(window.bytes, window.start, window.end);
  return !rest.replace(/<!--[^]*?-->/g, "").includes("<");
}

/** The next element tag, skipping comments, CDATA and declarations. */
function nextTag(window: ByteWindow, from: number): Markup | undefined {
  let markup = nextMarkup(window, from);
  while (markup?.kind === "other") markup = nextMarkup(window, markup.end);
  return markup;
}

/** The next tag, comment, CDATA section or declaration, or nothing if the window ends within it. */
function nextMarkup(window: ByteWindow, from: number): Markup | undefined {
  const start = window.find(LESS_THAN, from);
  const delimited = DELIMITED.find(([open]) => isTextAt(window, open, start));
  const end = delimited
    ? endOfText(window, delimited[1], start + delimited[0].length)
    : endOfTag(window, start);
  if (end < 0) return;
  // Declarations such as DOCTYPE are skipped, and never fetched or expanded.
  if (delimited || isTextAt(window, "<!", start)) return { kind: "other", name: "", start, end };
  const [, slash, name] = /^<(\/?)([^\s/>]*)/.exec(decodeText(window.bytes, start, end))!;
  const kind = slash ? "close" : isTextAt(window, "/>", end - 2) ? "empty" : "open";
  return { kind, name, start, end };
}

function isTextAt(window: ByteWindow, text: string, at: number): boolean {
  for (let i = 0; i < text.length; i++) {
    if (at + i >= window.end || window.bytes[at + i] !== text.charCodeAt(i)) return false;
  }
  return true;
}

/** The index after the next occurrence of `text`, which must end in `>`, or -1. */
function endOfText(window: ByteWindow, text: string, from: number): number {
  let at = from + text.length - 1;
  for (; (at = window.find(GREATER_THAN, at)) < window.end; at++) {
    if (isTextAt(window, text, at + 1 - text.length)) return at + 1;
  }
  return -1;
}

const [SINGLE_QUOTE, DOUBLE_QUOTE, OPEN_BRACKET] = [..."'\"["].map((mark) => mark.charCodeAt(0));

/**
 * The index after the tag at `start`, or -1. A DOCTYPE is taken to end at its `[`, so that the
 * declarations inside it are skipped one by one.
 */
function endOfTag(window: ByteWindow, start: number): number {
  for (let at = start; at < window.end; at++) {
    const byte = window.bytes[at];
    if (byte === GREATER_THAN || byte === OPEN_BRACKET) return at + 1;
    if (byte === SINGLE_QUOTE || byte === DOUBLE_QUOTE) at = window.find(byte, at + 1);
  }
  return -1;
}
