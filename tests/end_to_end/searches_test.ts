/** The ways in which real programs can be run, and name things. */

import { deepStrictEqual, match, ok } from "node:assert/strict";
import { describe, it } from "node:test";
import { DEMO, Folder, needs } from "../support/programs.ts";
import { fasta, Random } from "../support/random.ts";
import { assertReplays, columns, parseSam, PLACE } from "../support/sam.ts";

const [XML, REFERENCE, ...READS] = DEMO;
const REST = DEMO.slice(1).join(" ");
const SET_UP = `blast2bam fastq2fasta -o q.fa ${READS.join(" ")}; cp ${REFERENCE} ref.fa
  makeblastdb -in ref.fa -dbtype nucl -out plain; makeblastdb -in ref.fa -dbtype nucl -parse_seqids -out parsed`;
const primaryOf = async (folder, script) =>
  columns(parseSam(await folder.shell(script)).primary, PLACE);

describe("blastn", needs("blastn"), () => {
  for (const way of ["-db plain", "-db parsed", "-subject ref.fa", "-db parsed -parse_deflines"]) {
    it(`${way} gives the same primary lines in every format`, async () => {
      using folder = new Folder();
      await folder.shell(SET_UP);
      const expected = await primaryOf(folder, `blast2bam ${XML} ${REST}`);
      for (
        const format of [
          "0",
          "5",
          "6 std qseq sseq",
          "7 qacc sacc btop qstart qend sstart send evalue bitscore",
          "10 delim=; std btop",
          "15",
          "16",
        ]
      ) {
        deepStrictEqual(
          await primaryOf(
            folder,
            `blastn ${way} -query q.fa -outfmt '${format}' | blast2bam - ${REST}`,
          ),
          expected,
          format,
        );
      }
    });
  }

  it("may write member files, and every column that it has", async () => {
    using folder = new Folder();
    await folder.shell(SET_UP);
    const expected = await primaryOf(folder, `blast2bam ${XML} ${REST}`);
    for (const [format, ending] of [[13, "json"], [14, "xml"]]) {
      await folder.shell(`blastn -db plain -query q.fa -outfmt ${format} -out part`);
      deepStrictEqual(
        await primaryOf(folder, `cat part_{1..32}.${ending} | blast2bam - ${REST}`),
        expected,
      );
    }
    const all = [...(await folder.shell("blastn -help")).matchAll(/^\s*([a-z]+) means/gm)].map((
      [, name],
    ) => name).join(" ");
    ok(all.split(" ").length >= 50);
    deepStrictEqual(
      await primaryOf(
        folder,
        `blastn -db parsed -query q.fa -outfmt '7 ${all}' | blast2bam - ${REST}`,
      ),
      expected,
    );
    deepStrictEqual(
      await primaryOf(
        folder,
        `blastn -db parsed -query q.fa -outfmt '6 ${all}' | blast2bam --columns '6 ${all}' - ${REST}`,
      ),
      expected,
    );
  });

  it("may wrap and trim long names, and meet empty and masked reads", async () => {
    const random = new Random(14);
    const chr = `${random.bases(80)}${"A".repeat(70)}${random.bases(80)}`;
    const names = [
      "x".repeat(150),
      `${"y".repeat(68)} title`,
      `${"ab-".repeat(30)}c`,
      "comma,",
      "17",
    ];
    const reads = fasta({
      ...Object.fromEntries(names.map((name) => [name, chr.slice(30, 200).toLowerCase()])),
      empty: "",
    });
    using folder = new Folder({ "ref.fa": fasta({ chr }), "q.fa": reads });
    for (const format of [0, 5, 6, 15]) {
      const { primary } = parseSam(
        await folder.shell(
          `blastn -subject ref.fa -query q.fa -outfmt ${format} | blast2bam - ref.fa q.fa`,
        ),
      );
      deepStrictEqual(columns(primary, "pos cigar"), [...names.map(() => "31 170="), "0 *"]);
    }
  });

  it("has its other outputs refused with advice", async () => {
    using folder = new Folder();
    for (
      const [format, advice] of [[1, /without pairwise alignments/], [8, /ASN\.1/], [9, /ASN\.1/], [
        12,
        /ASN\.1/,
      ], [17, /own SAM.*-outfmt 17.*-outfmt 5/]]
    ) {
      match(
        await folder.shell(
          `${SET_UP}; blastn -db plain -query q.fa -outfmt ${format} >out; blast2bam out ${REST} 2>&1 || true`,
        ),
        advice,
      );
    }
  });
});

it("MMseqs2's tables convert, with and without alignments", needs("mmseqs"), async () => {
  const random = new Random(15);
  const reference = { chr: random.bases(5000) };
  const reads = random.pairs(reference, {
    count: 60,
    length: 150,
    substitutions: 0.08,
    indels: 0.02,
  });
  using folder = new Folder({
    "ref.fa": fasta(reference),
    "q.fa": fasta(Object.fromEntries(reads.map(({ name, mates }) => [name, mates[0]]))),
  });
  const withRows =
    "--format-mode 4 --format-output query,target,qstart,qend,tstart,tend,evalue,bits,qaln,taln";
  const places = [];
  for (const format of ["", withRows]) {
    await folder.shell(
      `mmseqs easy-search q.fa ref.fa hits tmp --search-type 3 -k 11 --threads 1 ${format}`,
    );
    const mapped = parseSam(await folder.shell("blast2bam --unordered hits ref.fa q.fa")).primary
      .filter(({ flag }) => flag !== 4);
    for (const line of mapped) assertReplays(line, reference);
    ok(mapped.length > 50 && mapped.some(({ flag }) => flag === 16));
    places.push(columns(mapped, "name flag pos"));
  }
  deepStrictEqual(places[0], places[1]);
});
