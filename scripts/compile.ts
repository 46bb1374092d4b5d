/**
 * Builds the executable dist/blast2bam. Extra flags go before `cli.ts`, because `deno compile`
 * treats anything after it as arguments of the program.
 */

import { V8_FLAGS } from "./v8_flags.ts";

const { code } = await new Deno.Command(Deno.execPath(), {
  args: [
    "compile",
    "--allow-all",
    "--no-prompt",
    V8_FLAGS,
    "--lock=deno.lock",
    "--exclude-unused-npm",
    "--include=src/threads/io_worker.ts",
    "--include=src/map/schedule/map_worker.ts",
    ...Deno.args.some((word) => /^(-o|--output)/.test(word)) ? [] : ["--output=dist/blast2bam"],
    ...Deno.args,
    "cli.ts",
  ],
}).spawn().status;
Deno.exit(code);
