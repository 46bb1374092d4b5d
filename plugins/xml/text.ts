const NAMED_ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Decodes XML's predefined and numeric entities, once. Entities from a DTD are never expanded. */
export function decodeEntities(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);/g, (entity, body: string) => {
    if (body[0] !== "#") return NAMED_ENTITIES[body];
    const code = Number(`0${body.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
  });
}

/** Returns the text content of one element, which may contain CDATA sections and comments. */
export type GeneralParser = (element: string) => string;

interface TreeNode {
  readonly "~name": string;
  readonly "#text": string;
  readonly "~children": readonly TreeNode[];
}

/**
 * Loads the XML library. That is done on demand, since BLAST itself writes no CDATA or comments.
 */
export async function loadGeneralParser(): Promise<GeneralParser> {
  const { parse } = await import("@libs/xml");
  return (element) => {
    const document = parse(element, {
      flatten: { text: false, empty: false },
      revive: { trim: false, entities: false },
    }) as TreeNode;
    return document["~children"][0]["~children"].map((child) => {
      if (child["~name"] === "~cdata") return child["#text"];
      return child["~name"] === "~text" ? decodeEntities(child["#text"]) : "";
    }).join("");
  };
}
