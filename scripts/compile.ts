/** Makes dist/blast2bam. Flags must stand ahead of the script, or they become its arguments. */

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
