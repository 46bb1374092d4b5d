import { parseArgs } from "node:util";
import { quote, UsageError } from "../../model/errors.ts";
import type { Option, OptionGroup } from "./option.ts";

const SIZE_UNITS = " KMGT";

/** A parsed command line, with a method to read and validate each type of option value. */
export class Arguments {
  readonly positionals: string[] = [];
  /** The number of positional arguments before `--`, or all of them if there is no `--`. */
  readonly beforeSeparator: number;
  /** The whole command line, for the `@PG` header line and the report. */
  readonly commandLine: string;
  readonly #values = new Map<string, string[]>();

  /**
   * Parses `args` against a subcommand's options. An alias is recorded under the option's own name.
   */
  constructor(groups: readonly OptionGroup[], args: string[], commandLine: string) {
    this.commandLine = commandLine;
    const options = new Map<string, Option>();
    for (const option of groups.flatMap(([, group]) => group)) {
      for (const name of [option.name, option.alias ?? option.name]) options.set(name, option);
    }
    const config = Object.fromEntries([...options].map(([name, { short, value }]) => {
      return [name, {
        type: value ? "string" as const : "boolean" as const,
        ...short && { short },
      }];
    }));
    let beforeSeparator: number | undefined;
    for (const token of parseArgs({ args, options: config, strict: false, tokens: true }).tokens) {
      if (token.kind === "positional") this.positionals.push(token.value);
      else if (token.kind === "option-terminator") beforeSeparator = this.positionals.length;
      else this.#addOption(options.get(token.name), token.rawName, token.value);
    }
    this.beforeSeparator = beforeSeparator ?? this.positionals.length;
  }

  /** Whether the option was given, with or without a value. */
  flag(name: string): boolean {
    return this.#values.has(name);
  }

  /** Every value of an option that may be repeated. */
  all(name: string): string[] {
    return this.#values.get(name) ?? [];
  }

  /** The option's value. If it was given more than once, the last one counts. */
  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /**
   * Matches the option's value against `pattern` and returns the groups. If it does not match,
   * throws an error that describes the `expected` form.
   */
  match(name: string, pattern: RegExp, expected: string): string[] | undefined {
    const text = this.text(name);
    if (text === undefined) return;
    const match = pattern.exec(text);
    if (match) return match;
    throw this.refusal(name, expected);
  }

  /** The error for a value that is not of the `expected` form. */
  refusal(name: string, expected: string): UsageError {
    return new UsageError(`--${name} takes ${expected}, not ${quote(this.text(name)!)}`);
  }

  /** An integer from `least` to `most`, in decimal, or in hexadecimal after `0x`. */
  integer(name: string, least = 0, most = Number.MAX_SAFE_INTEGER): number | undefined {
    const range = most === Number.MAX_SAFE_INTEGER
      ? `${least} or more`
      : `from ${least} to ${most}`;
    const match = this.match(name, /^(\d+|0x[\da-f]+)$/i, `a whole number, ${range}`);
    if (match === undefined) return;
    const value = Number(match[0]);
    if (value >= least && value <= most) return value;
    throw this.refusal(name, `a whole number, ${range}`);
  }

  /** A size such as `64M`, in bytes. The units are powers of 1024. */
  size(name: string): number | undefined {
    const match = this.match(name, /^(\d+(?:\.\d+)?)([KMGT]?)(?:i?B)?$/i, "a size like 64M or 2G");
    return match &&
      Math.round(Number(match[1]) * 1024 ** SIZE_UNITS.indexOf(match[2].toUpperCase()));
  }

  /** The option's value in lower case, if it was given. Throws unless it is one of `choices`. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const match = this.match(
      name,
      new RegExp(`^(${choices.join("|")})$`, "i"),
      `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`,
    );
    return match?.[0].toLowerCase() as Choice | undefined;
  }

  /**
   * Records one option, or throws if it is unknown, or if its value is missing or unwanted.
   * `spelling` is the option as the user typed it.
   */
  #addOption(option: Option | undefined, spelling: string, value: string | undefined): void {
    if (option === undefined) throw new UsageError(`unknown option ${quote(spelling)}`);
    if (!option.value && value !== undefined) throw new UsageError(`${spelling} takes no value`);
    // A value that looks like an option, as in `-o --sort`, means that the value was forgotten.
    if (option.value && (!value || /^--?[a-z]/i.test(value))) {
      throw new UsageError(`${spelling} needs a value: ${option.value}`);
    }
    this.#values.set(option.name, [...this.all(option.name), value ?? ""]);
  }
}
