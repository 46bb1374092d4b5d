import { strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { needs, output, ROOT } from "../support/programs.ts";

/** The threads of a command with these arguments. `cores` stands in for the machine's count. */
async function threadsOf({ args = [], slurm = "", cores, launcher = [] }) {
  const script = `
    import { Arguments } from "${ROOT}/src/commands/command_line/arguments.ts";
    import { CONVERT } from "${ROOT}/src/commands/command_table.ts";
    import { Workspace } from "${ROOT}/src/commands/workspace.ts";
    if (${cores}) Object.defineProperty(navigator, "hardwareConcurrency", { value: ${cores} });
    const args = new Arguments(CONVERT.groups, ${JSON.stringify(args)}, "");
    console.log(String(new Workspace(args, []).threads));`;
  const env = { SLURM_CPUS_PER_TASK: slurm };
  return Number(await output([...launcher, Deno.execPath(), "eval", script], { env }));
}

it("SLURM_CPUS_PER_TASK limits the default thread count, but not -t", async () => {
  strictEqual(await threadsOf({ cores: 64, slurm: "2" }), 2);
  strictEqual(await threadsOf({ cores: 64, slurm: "2", args: ["-t", "8"] }), 8);
  for (const slurm of ["", "0", "many", "128"]) {
    strictEqual(await threadsOf({ cores: 64, slurm }), 64);
  }
});

it("a CPU affinity mask limits the default thread count", needs("taskset"), async () => {
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"));
  const launcher = ["taskset", "-c", core];
  strictEqual(await threadsOf({ launcher }), 1);
  strictEqual(await threadsOf({ launcher, slurm: "2" }), 1);
});
