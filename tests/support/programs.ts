/** Running blast2bam and outside programs. */

import { strictEqual } from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");
export const testdata = (name) => join(ROOT, "testdata", name);
export const DEMO = ["blast.xml", "ref.fa", "reads_1.fq", "reads_2.fq"].map(testdata);
export const CLI = [Deno.execPath(), "run", "-q", "--allow-all", join(ROOT, "cli.ts")];
export const READ_GROUP = "@RG\\tID:a\\tSM:s\\tPL:ILLUMINA";

export function which(program) {
  return Deno.env.get("PATH").split(":").map((folder) => join(folder, program)).find(existsSync);
}

/** The options of a test that needs outside programs: it is skipped without them, but not in CI. */
export function needs(...programs) {
  const missing = programs.filter((program) => !which(program));
  return { skip: missing.length > 0 && !Deno.env.get("CI") };
}

export async function run([program, ...args], { input = "", ...options } = {}) {
  const child = new Deno.Command(program, {
    args: args.map(String),
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  const feeding = new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await feeding;
  const decoder = new TextDecoder();
  return { code, bytes: stdout, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** The standard output of a command that must succeed. */
export async function output(command, options) {
  const { code, stdout, stderr } = await run(command, options);
  strictEqual(code, 0, `${command.join(" ")}\n${stderr}\n${stdout.slice(0, 2000)}`);
  return stdout;
}

/** A temporary folder, and commands that run in it. */
export class Folder {
  path = Deno.realPathSync(Deno.makeTempDirSync());

  constructor(files = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  at(name) {
    return join(this.path, name);
  }

  write(name, content) {
    (typeof content === "string" ? Deno.writeTextFileSync : Deno.writeFileSync)(
      this.at(name),
      content,
    );
  }

  read(name) {
    return Deno.readTextFileSync(this.at(name));
  }

  list(name = ".") {
    return [...Deno.readDirSync(this.at(name))].map((entry) => entry.name).sort();
  }

  /** Runs blast2bam, whatever comes of it. */
  attempt(args, options) {
    return run([...CLI, ...args], { cwd: this.path, ...options });
  }

  /** Runs a bash script in which `blast2bam` is ours. It must succeed; returns its output. */
  shell(script, options) {
    const prelude = `set -euo pipefail; blast2bam() { '${CLI.join("' '")}' "$@"; }`;
    return output(["bash", "-c", `${prelude}\n${script}`], { cwd: this.path, ...options });
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.path, { recursive: true });
  }
}

/** Polls until `holds`, for at most a minute. */
export async function until(holds) {
  for (let tries = 0; !holds(); tries++) {
    if (tries === 3000) throw new Error(`gave up waiting for ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** What a script says on standard error, whether or not it fails. */
export function errorOf(folder, script) {
  return folder.shell(`{ ${script}; } 2>&1 >/dev/null || true`);
}
