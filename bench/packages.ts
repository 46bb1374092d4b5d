/** Real genomes and reads from Debian's example packages, which are unpacked, not installed. */

import { FOLDER, shell } from "./measure.ts";

/** The path of a file in a Debian package. The package is downloaded on first use. */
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

/** A shell command that prints a file of a Debian package, decompressed. */
export async function catCommand(name: string, file: string): Promise<string> {
  return `${file.endsWith(".xz") ? "xzcat" : "zcat -f"} ${await packaged(name, file)}`;
}

/** The longest sequence of a genome. */
export async function chromosome(name: string, file: string): Promise<string> {
  const lines = (await shell(`${await catCommand(name, file)} | seqtk seq -U`, FOLDER)).split("\n");
  return lines.reduce((longest, line) => line.length > longest.length ? line : longest);
}
