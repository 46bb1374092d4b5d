/** Assembles the readers' inner loops. The result is committed, so users need no build. */

import loadWabt from "wabt";

const SOURCE = new URL("../plugins/simd/loops.wat", import.meta.url);

export async function assemble(): Promise<Uint8Array> {
  const text = await Deno.readTextFile(SOURCE);
  const module = (await loadWabt()).parseWat("loops.wat", text, { simd: true });
  module.validate();
  return module.toBinary({}).buffer;
}

if (import.meta.main) {
  const lines = (await assemble()).toBase64().match(/.{1,96}/g)!;
  await Deno.writeTextFile(
    new URL("loops_wasm.ts", SOURCE),
    "// Made of loops.wat by `deno task build:wasm`.\n" +
      `export const LOOPS_WASM: string = \`\n${lines.join("\n")}\n\`;\n`,
  );
}
