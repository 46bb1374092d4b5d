/** Checks that time and memory grow linearly, and that oversized input is rejected quickly. */

import { fasta, Random } from "../tests/support/random.ts";
import { COLUMNS, dictionary, hsp, table, xml } from "../tests/support/results.ts";
import { FOLDER, measure, OURS, printMeasurements, printTable, timeAndMemory } from "./measure.ts";

type Files = Record<"hits" | "ref" | "one", string> & { two?: string };

const random = new Random(1);

/** Input with `count` reference sequences, of which every hundredth has a hit. */
function manySequences(count: number): Files {
  const bases = random.bases(60);
  const names = Array.from({ length: count }, (_, i) => `contig${i}`);
  const hit = names.filter((_, i) => i % 100 === 0);
  return {
    hits: table(hit.map((name) => ({ name, hsps: [hsp({ subject: name, pos: 1, qseq: bases })] }))),
    ref: names.map((name) => `>${name}\n${bases}\n`).join(""),
    one: hit.map((name) => `>${name}\n${bases}\n`).join(""),
  };
}

/** Input with one query that aligns over its whole `length`, with 2% mismatches. */
function longQuery(length: number): Files {
  const sseq = random.bases(length);
  const qseq = random.mutate(sseq, 0.02);
  return {
    hits: xml([{ name: "q", length, hsps: [hsp({ pos: 1, qseq, sseq })] }], { chr: length }),
    ref: fasta({ chr: sseq }),
    one: fasta({ q: qseq }),
  };
}

/** Input with one read pair that has `count` HSPs for each mate. */
function manyHsps(count: number): Files {
  const mates = [random.bases(100), random.bases(100)];
  const queries = mates.map((qseq, mate) => ({
    name: `r/${mate + 1}`,
    hsps: Array.from(
      { length: count },
      (_, i) => hsp({ pos: 1 + 250 * i + 120 * mate, qseq, reverse: mate === 1 }),
    ),
  }));
  const [one, two] = mates.map((r) => fasta({ r }));
  return { hits: table(queries), ref: dictionary({ chr: 250 * count }), one, two };
}

const CASES: [label: string, make: (size: number) => Files, size: number, options: string][] = [
  ["Reference sequences", manySequences, 100_000, ""],
  ["Bases in one query", longQuery, 500_000, ""],
  ["HSPs a mate, classic", manyHsps, 2000, ""],
  [
    "HSPs a mate, classic, --max-tlen 0 --max-secondary 5",
    manyHsps,
    2000,
    "--max-tlen 0 --max-secondary 5",
  ],
  ["HSPs a mate, mapper", manyHsps, 2000, "--policy mapper"],
];

/** Times each case at two sizes, and then the rejection of endless input in each format. */
export async function benchScaling(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [label, make, size, options] of CASES) {
    const commands: Record<string, string> = {};
    for (const count of [size, 10 * size]) {
      const files = Object.entries(make(count));
      for (const [name, text] of files) {
        await Deno.writeTextFile(`${FOLDER}/${name}.${count}`, text);
      }
      const paths = files.map(([name]) => `${name}.${count}`).join(" ");
      commands[count] = `${OURS} ${options} --columns '${COLUMNS}' ${paths}`;
    }
    const results = Object.values(await measure(commands, FOLDER, 3));
    const cells = results.map(timeAndMemory);
    rows.push([label, size.toLocaleString("en-US"), ...cells]);
  }
  console.log("Scaling\n");
  printTable(["What grows", "Size", "At that size", "At ten times it"], rows);

  const refused = (input: string, args = "-"): string => {
    return `ulimit -d 1000000; { ${input} | ${OURS} ${args} 2>&1 || true; } | grep 'past the limit'`;
  };
  const endless = (start: string): string => `(printf '${start}'; tr '\\0' A </dev/zero)`;
  const row = table([{ name: "r", hsps: [hsp({ pos: 1, qseq: random.bases(100) })] }]).trim();
  console.log("Refusal of endless input, under ulimit -d of 1 GB\n");
  printMeasurements(
    await measure(
      {
        "An XML element": refused(endless("<BlastOutput><Iteration><Iteration_query-def>")),
        "XML nesting": refused("(echo '<BlastOutput>'; yes '<a>')"),
        "A table's line": refused(endless("# BLASTN 2.12.0+\\n")),
        "A JSON report": refused(endless('{"BlastOutput2":[{"a":"')),
        "A read": refused(endless("@r\\n"), "fastq2fasta -"),
        "The HSPs of a query": refused(
          `yes '${row}'`,
          `--columns '${COLUMNS}' - ref.2000 one.2000`,
        ),
      },
      FOLDER,
      1,
    ),
  );
}
