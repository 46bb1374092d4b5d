/**
 * A plugin is a user's module that adds input formats. A reader is the object that detects and
 * parses one format: search results (`hits`), reads or a reference.
 */

import { messageOf, quote, UsageError } from "../model/errors.ts";
import type { Reader } from "../model/reader.ts";

/** Imports the `--plugin` modules, and returns the readers that they export by default. */
export async function loadPlugins(paths: readonly string[]): Promise<Reader[]> {
  const readers: Reader[] = [];
  for (const path of paths) {
    const exported = [await defaultExportOf(path)].flat();
    if (exported.length === 0 || !exported.every(isReader)) {
      throw new UsageError(
        `the default export of the plugin ${quote(path)} must be a reader or an array of ` +
          "readers, each with kind, name, description, detect and read",
      );
    }
    readers.push(...exported);
  }
  return readers;
}

/** Imports a plugin from a path or a `file:` URL. A failure to load it is a usage error. */
async function defaultExportOf(path: string): Promise<unknown> {
  const { pathToFileURL } = await import("node:url");
  try {
    const url = path.startsWith("file:") ? path : pathToFileURL(Deno.realPathSync(path)).href;
    return (await import(url)).default;
  } catch (error) {
    throw new UsageError(
      `cannot load the plugin ${quote(path)}: ${messageOf(error).split("\n")[0]}`,
    );
  }
}

/** Checks the shape of a plugin's export, so that a faulty one is refused before the run starts. */
function isReader(value: unknown): value is Reader {
  const { kind, name, description, detect, read } = Object(value);
  return ["hits", "reads", "reference"].includes(kind) && typeof name === "string" &&
    typeof description === "string" && typeof detect === "function" && typeof read === "function";
}
