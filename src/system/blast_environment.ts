/** The environment in which BLAST+ programs are started. */

/**
 * The variables that BLAST+ reads to change its batching, statistics or output: the `getenv` calls
 * in `algo/blast`, `app/blast` and `objtools/align_format` of the NCBI C++ Toolkit. Some have names
 * that a pipeline may use for its own purposes, and BLAST crashes on a value such as `64k`.
 *
 * All other variables are inherited. They locate databases (`BLASTDB`) and libraries, and a
 * `blastn` that is a container or module wrapper may need any of them.
 */
const TUNING_VARIABLES = [
  "ADAPTIVE_CBS",
  "ARCHIVE_FORMAT",
  "BATCH_SIZE",
  "BL2SEQ_LEGACY",
  "BLASTINPUT_GEN_DELTA_SEQ",
  "BLAST_MT_QUERY_BATCH_SIZE",
  "CHUNK_SIZE",
  "CTOOLKIT_COMPATIBLE",
  "OLD_FSC",
  "OVERLAP_CHUNK_SIZE",
  "PRE_FETCH_SEQS_LIMIT",
];

/** Without this, BLAST+ reports each run to NCBI. */
const NO_USAGE_REPORT = { BLAST_USAGE_REPORT: "false" };

/**
 * The options of `Deno.Command` that give a program this process's environment without the tuning
 * variables, and with `settings` added. If Deno may not read the environment, nothing is removed.
 */
export function blastEnvironment(
  settings: Record<string, string> = {},
): Pick<Deno.CommandOptions, "env" | "clearEnv"> {
  const env = { ...NO_USAGE_REPORT, ...settings };
  const mayRead = Deno.permissions.querySync({ name: "env" }).state === "granted";
  if (!mayRead || !TUNING_VARIABLES.some((name) => Deno.env.has(name))) return { env };
  const inherited = Deno.env.toObject();
  for (const name of TUNING_VARIABLES) delete inherited[name];
  return { clearEnv: true, env: { ...inherited, ...env } };
}
