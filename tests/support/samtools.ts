import { deepStrictEqual, doesNotMatch, match } from "node:assert/strict";

/** Checks the JSON of `--stats` against samtools on the indexed BAM. */
export async function assertStatsAgree(folder, json, bam) {
  const { flagstat, idxstats, coverage } = JSON.parse(folder.read(json));
  const theirs =
    JSON.parse(await folder.shell(`samtools flagstat -O json ${bam}`))["QC-passed reads"];
  deepStrictEqual(
    flagstat,
    Object.fromEntries(Object.entries(theirs).filter(([key]) => !key.endsWith("%"))),
  );
  const lines = idxstats.map(({ name, length, mapped, unmapped }) =>
    `${name}\t${length}\t${mapped}\t${unmapped}\n`
  );
  deepStrictEqual(lines.join(""), await folder.shell(`samtools idxstats ${bam}`));
  const rows = (await folder.shell(`samtools coverage -H ${bam}`)).trim().split("\n").map((row) =>
    row.split("\t")
  );
  deepStrictEqual(
    coverage,
    rows.filter((row) => row[3] > 0).map(([rname, , , ...figures]) => {
      const [numreads, covbases, coverage, meandepth] = figures.map(Number);
      return { rname, numreads, covbases, coverage, meandepth };
    }),
  );
}

/**
 * With a reference, Picard also checks NM. It checks the index where there is one. The warnings that are
 * let pass are of the `*` on secondary lines, and those in `ignored`.
 */
export async function assertPicardAccepts(folder, file, reference, ignored = "") {
  if (reference) {
    await folder.shell(
      `samtools faidx ${reference}; samtools dict ${reference} >${
        reference.replace(/fa$/, "dict")
      }`,
    );
  }
  const said = await folder.shell(
    `PicardCommandLine ValidateSamFile --IGNORE QUALITY_NOT_STORED ${
      ignored && `--IGNORE ${ignored}`
    } -I ${file} ${reference ? `-R ${reference}` : ""} 2>&1`,
  );
  match(said, /No errors found/);
  doesNotMatch(said, /^(ERROR|WARNING)::/m);
}

/** Our BAM must hold the very bytes that samtools makes of our SAM. */
export async function assertSameAsSamtools(folder, args) {
  await folder.shell(`
    blast2bam -o ours.bam ${args}
    blast2bam ${args} | samtools view -b -o theirs.bam
    samtools view -H ours.bam | grep -v ^@PG >header
    cmp <(samtools reheader -P header ours.bam | gunzip) <(samtools reheader -P header theirs.bam | gunzip)`);
}
