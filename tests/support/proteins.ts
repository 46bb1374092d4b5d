/** Coding sequences and their proteins, with a genetic code of the tests' own. */

const RESIDUES = {
  A: "GC.",
  C: "TG[CT]",
  D: "GA[CT]",
  E: "GA[AG]",
  F: "TT[CT]",
  G: "GG.",
  H: "CA[CT]",
  I: "AT[ACT]",
  K: "AA[AG]",
  L: "CT.|TT[AG]",
  M: "ATG",
  N: "AA[CT]",
  P: "CC.",
  Q: "CA[AG]",
  R: "CG.|AG[AG]",
  S: "TC.|AG[CT]",
  T: "AC.",
  V: "GT.",
  W: "TGG",
  Y: "TA[CT]",
};

export function translate(bases) {
  return bases.replace(
    /.../g,
    (codon) => Object.keys(RESIDUES).find((residue) => codon.match(RESIDUES[residue])) ?? "*",
  );
}

function codon(random, fits = (residue) => residue !== "*") {
  for (;;) {
    const bases = random.bases(3);
    if (fits(translate(bases))) return bases;
  }
}

export function codingSequence(random, residues) {
  return Array.from({ length: residues }, () => codon(random)).join("");
}

/** Every codon is drawn anew, and this share of them for another residue. */
export function diverged(random, bases, share) {
  return bases.replace(
    /.../g,
    (old) => codon(random, random.next() < share ? undefined : (one) => one === translate(old)),
  );
}
