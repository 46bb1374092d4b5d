/** How well and how fast `map` places reads. */

import { PROFILES, SHARED } from "../tests/shared/profiles.ts";
import { prepareWorkload } from "./conversion.ts";
import { measure, OURS, printMeasurements, printTable, shell } from "./measure.ts";

async function simulate(profile: string, seed: number, folder: string): Promise<string> {
  const place = `${folder}/${profile}${seed}`;
  await shell(
    `${SHARED}/tools/simulate ${profile} ${place} ${seed}; cd ${place}
    bwa index ref.fa; makeblastdb -in ref.fa -dbtype nucl; ${OURS} fastq2fasta -o reads.fa reads_*`,
    folder,
  );
  return place;
}

async function score(command: string, place: string): Promise<string> {
  const scores = JSON.parse(await shell(`${command} | ${SHARED}/tools/score - truth.tsv`, place));
  return Object.values<number>(scores).map((share) => share.toFixed(4)).join(" / ");
}

export async function benchAccuracy(folder: string): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [profile, { blastn, bwa }] of Object.entries(PROFILES)) {
    for (const seed of [1, 2, 3]) {
      const place = await simulate(profile, seed, folder);
      const cells = [await score(`${OURS} map ref.fa reads_* -- ${blastn}`, place)];
      for (const options of bwa) {
        cells.push(await score(`bwa mem ${options} ref.fa reads_*`, place));
      }
      rows.push([profile, seed, cells[0], cells[1], cells[2] ?? ""]);
    }
  }
  console.log("Placed / confident / confidently wrong\n");
  printTable(["Reads", "Seed", "blast2bam map", "bwa mem", "bwa mem -k 11 -B 2 -T 20"], rows);
}

export async function benchPresets(folder: string): Promise<void> {
  const rows: string[][] = [];
  const rebuilt: string[][] = [];
  for (const [profile, { blastn }] of Object.entries(PROFILES)) {
    const place = await simulate(profile, 1, folder);
    const row = [profile];
    for (const preset of ["similar", "diverged", "long"]) {
      const { map } = await measure(
        { map: `${OURS} map --preset ${preset} -o x.bam ref.fa reads_*` },
        place,
        1,
      );
      row.push(`${(await score("cat x.bam", place)).split(" ")[0]} in ${map.seconds.toFixed(1)} s`);
    }
    rows.push(row);

    await shell(
      `blastn -db ref.fa -query reads.fa ${blastn} -outfmt '6 std qseq sseq' >hits.tsv`,
      place,
    );
    const [ours, theirs] = await Promise.all([12, 14].map(async (count) => {
      const command = `cut -f 1-${count} hits.tsv | ${OURS} --max-tlen 1000 - ref.fa reads_*`;
      return (await shell(`${command} | samtools view -F 0x904 | cut -f 6`, place)).trim().split(
        "\n",
      );
    }));
    const share = ours.filter((cigar, i) => cigar === theirs[i]).length / ours.length;
    rebuilt.push([profile, `${(100 * share).toFixed(1)}%`]);
  }
  console.log("Presets: share placed, and time\n");
  printTable(["Reads", "similar", "diverged", "long"], rows);
  console.log("Alignments rebuilt from 12 columns\n");
  printTable(["Reads", "Same CIGAR as BLAST's"], rebuilt);
}

export async function benchMap(folder: string): Promise<void> {
  await prepareWorkload(folder);
  const cases = [
    ["short reads", await simulate("short", 1, folder), "reads.fa", "reads_*", ""],
    ["HIV reads", folder, "x1/reads.fa", "x1/reads_*", "-word_size 8"],
  ];
  for (const [label, place, fasta, reads, blastn] of cases) {
    console.log(`Reads to sorted BAM, ${label}\n`);
    printMeasurements(
      await measure({
        "blast2bam map --sort": `${OURS} map --sort -o x.bam ref.fa ${reads} -- ${blastn}`,
        "blastn -num_threads 2 -outfmt 5, blast2bam, samtools sort":
          `blastn -db ref.fa -query ${fasta} ${blastn} -num_threads 2 -outfmt 5 | ${OURS} - ref.fa ${reads} | samtools sort -o y.bam`,
      }, place),
    );
  }
}
