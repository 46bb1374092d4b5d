/** Real genomes and reads, from the example packages of Debian. They are unpacked, not installed. */

import { FOLDER, shell } from "./measure.ts";

export async function packaged(name: string, file: string): Promise<string> {
  const path = await shell(
    `mkdir -p packages; cd packages
    if [ ! -d ${name} ]; then
      apt-get download -qq ${name} >&2; dpkg -x ${name}_*.deb part; mv part ${name}; rm ${name}_*.deb
    fi
    find $PWD/${name} -name ${file} -print -quit`,
    FOLDER,
  );
  return path.trim();
}

/** A command that prints a packaged file. */
export async function printing(name: string, file: string): Promise<string> {
  return `${file.endsWith(".xz") ? "xzcat" : "zcat -f"} ${await packaged(name, file)}`;
}

/** The longest sequence of a genome. */
export async function chromosome(name: string, file: string): Promise<string> {
  const lines = (await shell(`${await printing(name, file)} | seqtk seq -U`, FOLDER)).split("\n");
  return lines.reduce((longest, line) => line.length > longest.length ? line : longest);
}
