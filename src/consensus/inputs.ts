import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Source } from "../io/source.ts";
import { checkHasBases } from "../map/map_reference.ts";
import { InputError, quote } from "../model/errors.ts";
import { open, openReads, readReference, storeFor } from "../pipeline/inputs.ts";
import { Run } from "../pipeline/run.ts";

/** Four times the largest herpesvirus, and six times a usual chloroplast. */
export const MAX_GENOME_BASES = 1_000_000;
/** Thousands of viral genomes. */
const MAX_PANEL_BASES = 50_000_000;
/** A shorter one would match the start of many reads by chance. */
const MIN_PRIMER_BASES = 12;
const INSTEAD = "consensus is for viruses, plasmids and organelles; use map and a variant caller";

/** A reference that is too large is refused as soon as that shows. */
export async function readPanel(source: Source, run: Run): Promise<ReferenceTable> {
  const input = await open(source, run);
  const store = storeFor(input, true, run);
  const panel = await readReference(
    input,
    {
      get length() {
        return store.length;
      },
      copy: store.copy.bind(store),
      add(...stretch) {
        store.add(...stretch);
        if (store.length <= MAX_PANEL_BASES) return;
        throw new InputError(`it has over ${MAX_PANEL_BASES} bases, and ${INSTEAD}`);
      },
    },
    run,
    true,
  );
  checkHasBases(panel, source.name);
  const long = panel.lengths.findIndex((length) => length > MAX_GENOME_BASES);
  if (long < 0) return panel;
  throw new InputError(
    `${quote(panel.names[long])} has over ${MAX_GENOME_BASES} bases, and ${INSTEAD}`,
    source.name,
  );
}

export async function readPrimers(source: Source): Promise<Uint8Array[]> {
  using run = new Run({});
  const { templates } = await openReads([source], run);
  const primers = (await Array.fromAsync(templates!)).flat().map(({ reads }) => reads[0]);
  const short = primers.find(({ bases }) => bases.length < MIN_PRIMER_BASES);
  if (primers.length > 0 && short === undefined) return primers.map(({ bases }) => bases);
  throw new InputError(
    short
      ? `the primer ${quote(short.name)} has under ${MIN_PRIMER_BASES} bases`
      : "it holds no primers",
    source.name,
  );
}
