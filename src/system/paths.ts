/** Path helpers, mainly for deciding whether an output would overwrite another file. */

/** The file information for `path`, or nothing if it does not exist or cannot be accessed. */
export function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/**
 * Splits a path after its last separator. The folder keeps that separator, and is empty for a bare
 * name.
 */
export function splitPath(path: string): [folder: string, name: string] {
  const cut = path.search(Deno.build.os === "windows" ? /[^\\/]*$/ : /[^/]*$/);
  return [path.slice(0, cut), path.slice(cut)];
}

/** The real path of the file that writing to `path` would change. The file need not exist yet. */
export function resolveTarget(path: string): string {
  const [folder, name] = splitPath(path);
  try {
    return statOf(path) ? Deno.realPathSync(path) : `${Deno.realPathSync(folder || ".")}/${name}`;
  } catch {
    return path;
  }
}

/**
 * Whether two paths name the same file, through symbolic or hard links too. It keeps an output from
 * overwriting an input or another output.
 */
export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [statOf(first), statOf(second)];
  if (a?.ino && b?.ino) return a.isFile && a.ino === b.ino && a.dev === b.dev;
  return resolveTarget(first) === resolveTarget(second);
}

/** Removes a file or directory. For clean-up, one that is already gone is no error. */
export function removeIfThere(path: string, options?: Deno.RemoveOptions): void {
  try {
    Deno.removeSync(path, options);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}
