/** GenBank, SAM, BAM, ZIP and bare bases give the lines of the plain files that they stand for. */

import { deepStrictEqual, match, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { DEMO, errorOf, Folder, needs, run } from "../support/programs.ts";
import { fasta, fastq, qualitiesOf, Random, reverseComplement } from "../support/random.ts";
import { COLUMNS, hsp, table } from "../support/results.ts";
import { columns, convertText, parseSam } from "../support/sam.ts";

const SEEDED = { seed: 1, numRuns: 40 };
const body = (sam) => sam.replace(/^@(PG|CO).*\n/gm, "");
const [XML, REF, ONE, TWO] = DEMO;

function genbank({ locus, version, bases, length = ` ${bases.length}` }) {
  const lines = (bases.toLowerCase().match(/.{1,60}/g) ?? []).map((line, i) =>
    `${String(60 * i + 1).padStart(9)}${line.replace(/.{1,10}/g, " $&")}\n`
  );
  return `LOCUS       ${locus}${length} bp    DNA     linear   SYN 01-JAN-2020
DEFINITION  A plasmid
            of some length.
${version ? `VERSION     ${version}\n` : ""}COMMENT     These words start lines of a comment:
            ORIGIN
            VERSION 9
FEATURES             Location/Qualifiers
     CDS             1..9
                     /translation="ACGT"
ORIGIN      
${lines.join("")}//
`;
}

describe("GenBank", () => {
  it("gives what its FASTA gives, from a file or a stream", async () => {
    using folder = new Folder();
    await fc.assert(
      fc.asyncProperty(fc.integer(), async (seed) => {
        const random = new Random(seed);
        const records = ["a", "b", "c"].map((locus) => ({
          locus,
          version: random.pick([undefined, ".", `${locus}.2`, `${locus}.2  GI:5`]),
          bases: random.bases(random.integer(30, 400), "ACGTACGTACGTN"),
        }));
        const names = records.map(({ locus, version }) =>
          version?.length > 1 ? `${locus}.2` : locus
        );
        const reads = records.map(({ bases }, i) => [`r${i}`, bases.slice(-25)]);
        const blast = records.map(({ bases }, i) =>
          `r${i}\t${names[i]}\t100\t25\t0\t0\t1\t25\t${
            bases.length - 24
          }\t${bases.length}\t1e-9\t50\n`
        ).join("");
        const plain = fasta(Object.fromEntries(records.map(({ bases }, i) => [names[i], bases])));
        const text = records.map(genbank).join(random.pick(["", "\n"])).replaceAll(
          "\n",
          random.pick(["\n", "\r\n"]),
        );
        const inputs = { blast, reads: [fastq(reads)], chunkSizes: [random.integer(1, 300)] };
        const expected = (await convertText({ ...inputs, reference: plain })).text;
        strictEqual((await convertText({ ...inputs, reference: text })).text, expected);
        if (seed % 8 !== 0) return;
        Object.entries({ blast, text, reads: fastq(reads) }).forEach(([name, content]) =>
          folder.write(name, content)
        );
        strictEqual(body(await folder.shell("blast2bam blast text reads")), body(expected));
      }),
      SEEDED,
    );
  });

  it("is refused wherever it is cut off, or where lines are lost", async () => {
    const text = genbank({ locus: "p", bases: new Random(1).bases(130) });
    for (let end = "LOCUS ".length; end < text.length - 1; end += 7) {
      await rejects(convertText({ blast: "", reference: text.slice(0, end) }), /truncated/);
    }
    await rejects(
      convertText({ blast: "", reference: text.replace(/ +61 .*\n/, "") }),
      /has 70 bases, but its LOCUS line says 130/,
    );
    await rejects(
      convertText({ blast: "", reference: text.replace("//", "") + text }),
      /truncated/,
    );
  });

  it("keeps a long name apart from the length that it runs into", async () => {
    const reference = genbank({ locus: "NODE_1_cov_12.5", length: 40, bases: "ACGT".repeat(10) });
    strictEqual(
      (await convertText({ blast: "", reference })).header[1],
      "@SQ\tSN:NODE_1_cov_12.5\tLN:40",
    );
  });

  it("and bare bases serve map", needs("blastn"), async () => {
    const bases = new Random(2).bases(900);
    using folder = new Folder({
      "p.gb": genbank({ locus: "pUC", version: "L1.1", bases }),
      "one.seq": bases.slice(100, 400).toLowerCase().replace(/.{70}/g, "$&\r\n"),
    });
    const { lines } = parseSam(await folder.shell("blast2bam map p.gb one.seq"));
    deepStrictEqual(columns(lines, "name rname pos cigar qual"), ["Query_1 L1.1 101 300= *"]);
  });
});

describe("SAM and BAM as reads", needs("samtools"), () => {
  it("give back the reads of their primary lines, on their own strands", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer(), async (seed) => {
        const random = new Random(seed);
        const expected = [];
        let sam = "@HD\tVN:1.6\n@SQ\tSN:chr\tLN:999\n";
        for (let i = 0; i < 40; i++) {
          const lines = random.pick([[0], [0x41, 0x81]]).map((mateFlag) => {
            const bases = random.bases(random.integer(2, 41), "ACGTNR");
            const qual = random.next() < 0.8 ? qualitiesOf(bases) : "*";
            expected.push(`r${i} ${4 | mateFlag | (mateFlag && 8)} ${bases} ${qual}`);
            const flag = mateFlag | random.pick([0, 16, 4]);
            const shown = flag & 16
              ? [reverseComplement(bases), [...qual].reverse().join("")]
              : [bases, qual];
            const line = (flag, seq) =>
              [`r${i}`, flag, "chr", 5, 9, `${seq[0].length}M`, "*", 0, 0, ...seq, "XX:i:1\n"].join(
                "\t",
              );
            return line(flag, shown) +
              random.pick(["", line(flag | 0x100, ["A", "*"]), line(flag | 0x800, ["C", "I"])]);
          });
          sam += (random.next() < 0.5 ? lines : lines.reverse()).join("");
        }
        const { bytes } = await run(["samtools", "view", random.pick(["-b", "-u"])], {
          input: sam,
        });
        for (const reads of [sam, sam.replace(/^@.*\n/gm, ""), bytes]) {
          const inputs = {
            blast: "",
            reference: "chr\t9\n",
            reads: [reads],
            chunkSizes: [random.integer(1, 999)],
          };
          deepStrictEqual(
            columns((await convertText(inputs)).lines, "name flag seq qual"),
            expected,
          );
        }
      }),
      { ...SEEDED, numRuns: 15 },
    );
  });

  it(
    "give the lines of the FASTQ, in convert and through a pipe into map",
    needs("blastn"),
    async () => {
      using folder = new Folder();
      await folder.shell(
        `samtools import -1 ${ONE} -2 ${TWO} -o plain.bam; blast2bam -o aligned.bam ${
          DEMO.join(" ")
        }`,
      );
      for (const command of [`${XML} ${REF}`, `map ${REF}`]) {
        const expected = body(await folder.shell(`blast2bam ${command} ${ONE} ${TWO}`));
        strictEqual(body(await folder.shell(`blast2bam ${command} plain.bam`)), expected);
        strictEqual(
          body(await folder.shell(`samtools view -b aligned.bam | blast2bam ${command} -`)),
          expected,
        );
      }
    },
  );

  it("are refused with mates apart, or cut off", async () => {
    using folder = new Folder();
    await folder.shell(
      `blast2bam -o x.bam ${DEMO.join(" ")}; blast2bam -o x.sam ${
        DEMO.join(" ")
      }; samtools dict ${REF} >dict`,
    );
    for (
      const [reads, message] of [
        ["samtools sort x.bam", /samtools collate/],
        ["head -c -28 x.bam", /BAM is truncated/],
        ["head -c -99 x.bam", /truncated/],
        ["gunzip <x.bam | head -c -5", /BAM is truncated in record/],
        ["gunzip <x.bam | head -c 50", /BAM is truncated in its header/],
        ["head -9 x.sam; sed -n 10p x.sam | head -c 30", /line 10: .*truncated/],
        ["cat dict", /sequence dictionary/],
      ]
    ) match(await errorOf(folder, `{ ${reads}; } | blast2bam fastq2fasta -`), message);
  });
});

describe("ZIP", needs("zip"), () => {
  it(
    "gives the reports of -outfmt 13 and 14, as the web page packs them",
    needs("blastn"),
    async () => {
      using folder = new Folder();
      const search = `blastn -query q.fa -subject ${REF}`;
      await folder.shell(
        `blast2bam fastq2fasta ${ONE} ${TWO} >q.fa; ${search} -outfmt 16 >all.xml`,
      );
      const expected = columns(
        parseSam(await folder.shell(`blast2bam all.xml ${REF} ${ONE} ${TWO}`)).lines,
        "name flag pos cigar",
      );
      for (const format of [13, 14]) {
        // Through a pipe, zip puts the sizes after the data, as a server does.
        await folder.shell(
          `mkdir d${format}; ${search} -outfmt ${format} -out d${format}/r; zip -q - d${format} $(ls -v d${format}/*) | cat >r.zip`,
        );
        const { lines } = parseSam(
          await folder.shell(`cat r.zip | blast2bam - ${REF} ${ONE} ${TWO}`),
        );
        deepStrictEqual(columns(lines, "name flag pos cigar"), expected);
      }
    },
  );

  it("gives any one file, or is refused where it is cut off or a byte is changed", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer(), async (seed) => {
        const random = new Random(seed);
        const chr = random.bases(random.integer(100, 60_000));
        using folder = new Folder({ "ref.fa": fasta({ chr }) });
        const zip = `zip -q -${random.pick([0, 1, 9])}`;
        await folder.shell(random.pick([`${zip} x.zip ref.fa`, `${zip} - ref.fa | cat >x.zip`]));
        const bytes = Deno.readFileSync(folder.at("x.zip"));
        const blast = table([{
          name: "r",
          hsps: [hsp({ pos: chr.length - 49, qseq: chr.slice(-50) })],
        }]);
        const convert = (reference) =>
          convertText({ blast, reference, chunkSizes: [random.integer(1, 9999)] }, {
            columns: COLUMNS,
          });
        strictEqual((await convert(bytes)).text, (await convert(fasta({ chr }))).text);
        await rejects(
          convert(bytes.subarray(0, random.integer(4, bytes.length - 1))),
          /ZIP archive is truncated/,
        );
        await rejects(convert(bytes.with(100, bytes[100] ^ 2)), { name: "InputError" });
      }),
      SEEDED,
    );
  });

  it("is refused with two files that are no reports, and as a spreadsheet", async () => {
    using folder = new Folder({ "[Content_Types].xml": "<Types/>" });
    match(
      await errorOf(folder, `zip -qj - ${ONE} ${TWO} | blast2bam fastq2fasta -`),
      /several files \("reads_1.fq" and "reads_2.fq"/,
    );
    match(await errorOf(folder, "zip -q - *.xml | blast2bam -"), /spreadsheet; save it as text/);
  });
});

it("traces, SnapGene files and CRAM get advice", async () => {
  for (
    const [start, advice] of [["ABIF\0e", /export it as FASTQ/], [
      "\t\0\0\0\x0eSnapGene",
      /export it as GenBank/,
    ], ["CRAM\x03\0", /samtools view/]]
  ) await rejects(convertText({ blast: "", reference: "chr\t9\n", reads: [start] }), advice);
});
