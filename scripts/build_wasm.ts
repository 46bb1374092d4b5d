/** Assembles the XML scanner's inner loop. The result is committed, so users need no build. */

import loadWabt from "wabt";

const SOURCE = new URL("../plugins/xml/match.wat", import.meta.url);

export async function assemble(): Promise<Uint8Array> {
  const text = await Deno.readTextFile(SOURCE);
  const module = (await loadWabt()).parseWat("match.wat", text, { simd: true });
  module.validate();
  return module.toBinary({}).buffer;
}

if (import.meta.main) {
  const lines = (await assemble()).toBase64().match(/.{1,96}/g)!;
  await Deno.writeTextFile(
    new URL("match_wasm.ts", SOURCE),
    "// Made of match.wat by `deno task build:wasm`.\n" +
      `export const MATCH_WASM: string = \`\n${lines.join("\n")}\n\`;\n`,
  );
}
