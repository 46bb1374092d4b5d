import { main } from "./src/commands/main.ts";

if (import.meta.main) Deno.exit(await main(Deno.args));
