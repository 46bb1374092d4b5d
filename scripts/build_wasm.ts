/**
 * Assembles the WebAssembly sources into TypeScript modules, which are committed to the repository.
 */

import loadWabt from "wabt";

/** The path of each source without `.wat`, and the name of the constant generated from it. */
export const MODULES: Record<string, string> = {
  "../plugins/simd/loops": "LOOPS_WASM",
  "../src/engine/alignment/whole/banded/band": "BAND_WASM",
  "../src/engine/alignment/whole/seeding/diagonals": "DIAGONALS_WASM",
};

export async function assemble(stem: string): Promise<Uint8Array> {
  const text = await Deno.readTextFile(new URL(`${stem}.wat`, import.meta.url));
  const module = (await loadWabt()).parseWat(stem, text, { simd: true });
  module.validate();
  return module.toBinary({}).buffer;
}

if (import.meta.main) {
  for (const [stem, name] of Object.entries(MODULES)) {
    const lines = (await assemble(stem)).toBase64().match(/.{1,96}/g)!;
    await Deno.writeTextFile(
      new URL(`${stem}_wasm.ts`, import.meta.url),
      `// Made of ${stem.split("/").at(-1)}.wat by \`deno task build:wasm\`.\n` +
        `export const ${name}: string = \`\n${lines.join("\n")}\n\`;\n`,
    );
  }
}
