/** Measures the speed and memory of `convert` on real viral reads. */

import { measure, OURS, printMeasurements, shell } from "./measure.ts";
import { setFolder } from "./sets.ts";

const inputs = (size: string): string => `ref.fa ${size}/reads_1.fq.gz ${size}/reads_2.fq.gz`;
const convert = (options: string, size: string, file = "blast.xml"): string => {
  return `${OURS} ${options} ${size}/${file} ${inputs(size)}`;
};
/** A command that loads the input into the page cache. */
const warm = (size: string): string => `cat ${size}/* >/dev/null`;

/**
 * Creates the inputs once, and returns their folder. `x1` has 10,000 pairs with their BLAST
 * results, and `x10` has ten renamed copies of them.
 */
async function workload(): Promise<string> {
  const folder = await setFolder("virus");
  await shell(
    `[ -e x10/blast.tsv ] && exit
    mkdir -p x1 x10
    for mate in 1 2; do
      head -40000 reads_$mate.fq | gzip >x1/reads_$mate.fq.gz
      for copy in {0..9}; do zcat x1/reads_$mate.fq.gz | sed "1~4s/^@/@c$copy./"; done | gzip >x10/reads_$mate.fq.gz
    done
    makeblastdb -in ref.fa -dbtype nucl -out db
    seqtk mergepe x1/reads_?.fq.gz | seqtk seq -A >x1/reads.fa
    blastn -db db -query x1/reads.fa -word_size 8 -outfmt 5 >x1/blast.xml
    blastn -db db -query x1/reads.fa -word_size 8 -outfmt '6 std qseq sseq' >x1/blast.tsv
    {
      sed '/<Iteration>/,$d' x1/blast.xml
      for copy in {0..9}; do
        sed -n "/<Iteration>/,/<.Iteration>/ { s/query-def>/&c$copy./; s/ID>Query_/&$((copy + 1))0/; p }" x1/blast.xml
      done
      echo '</BlastOutput_iterations></BlastOutput>'
    } >x10/blast.xml
    for copy in {0..9}; do sed "s/^/c$copy./" x1/blast.tsv; done >part; mv part x10/blast.tsv`,
    folder,
  );
  return folder;
}

/** Times conversion to SAM. `blast2bam` is the path of the original Blast2Bam, to compare with. */
export async function benchConversion(blast2bam: string | undefined): Promise<void> {
  const folder = await workload();
  for (const size of ["x1", "x10"]) {
    console.log(`XML to SAM, ${size}\n`);
    printMeasurements(
      await measure(
        {
          "blast2bam": convert("", size),
          "blast2bam -t 1": convert("-t 1", size),
          "blast2bam --policy mapper": convert("--policy mapper", size),
          "blast2bam, from a pipe": `cat ${size}/blast.xml | ${OURS} - ${inputs(size)}`,
          "blast2bam, into a pipe that stalls for 3 s": `${convert("", size)} | (sleep 3; cat)`,
          "blast2bam, the same search as a table": convert("", size, "blast.tsv"),
          "xmllint --stream --noout": `xmllint --stream --noout ${size}/blast.xml`,
          ...blast2bam && { "Blast2Bam": `${blast2bam} ${size}/blast.xml ${inputs(size)}` },
        },
        folder,
        5,
        warm(size),
      ),
    );
  }
}

/** Times sorting, `fastq2fasta` and start-up, each against the usual alternative. */
export async function benchTools(): Promise<void> {
  const folder = await workload();
  console.log("Sorted, indexed BAM, x10\n");
  printMeasurements(
    await measure(
      {
        "blast2bam --sort": convert("--sort -o x.bam", "x10"),
        "blast2bam --sort --sort-memory 64M": convert("--sort --sort-memory 64M -o x.bam", "x10"),
        "blast2bam, samtools sort, samtools index": `${
          convert("", "x10")
        } | samtools sort -o y.bam && samtools index y.bam`,
      },
      folder,
      5,
      warm("x10"),
    ),
  );
  console.log("FASTQ to FASTA, x10\n");
  printMeasurements(
    await measure({
      "seqtk mergepe, seqtk seq -A": "seqtk mergepe x10/reads_?.fq.gz | seqtk seq -A",
      "blast2bam fastq2fasta": `${OURS} fastq2fasta x10/reads_?.fq.gz`,
    }, folder),
  );
  console.log("Start-up\n");
  printMeasurements(
    await measure(
      {
        "deno eval 1": `${Deno.execPath()} eval 1`,
        "blast2bam --version": `${OURS} --version`,
      },
      folder,
      21,
    ),
  );
}
