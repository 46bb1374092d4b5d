import type { Source } from "../io/source.ts";
import { UsageError } from "../model/errors.ts";
import { usableCores } from "../system/cores.ts";
import { isStandardInput } from "../system/file_source.ts";
import { Outputs } from "../system/outputs.ts";
import { openInflatingAhead } from "../threads/inflate_ahead.ts";
import { WorkerPool } from "../threads/worker_pool.ts";
import type { Arguments } from "./command_line/arguments.ts";

/** The output files and worker threads of one command. Disposing of it releases both. */
export class Workspace implements Disposable {
  readonly threads: number;
  readonly pool: WorkerPool;
  readonly outputs: Outputs;

  /** `inputs` are all the paths that the command reads, which no output may overwrite. */
  constructor(args: Arguments, inputs: readonly string[]) {
    if (inputs.filter(isStandardInput).length > 1) {
      throw new UsageError("only one input can be standard input (-)");
    }
    this.threads = args.integer("threads", 1) ?? usableCores();
    this.pool = new WorkerPool(this.threads);
    this.outputs = new Outputs([...inputs, ...args.all("plugin")]);
  }

  /** Opens an input file. A large gzip file is decompressed on a worker thread. */
  readonly open = (path: string): Source => openInflatingAhead(path, this.pool);

  [Symbol.dispose](): void {
    this.outputs[Symbol.dispose]();
    this.pool[Symbol.dispose]();
  }
}
