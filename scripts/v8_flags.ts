/**
 * The V8 flags of every launcher. By default V8 recompiles a function with TurboFan after 3,000
 * calls, again in each worker, which takes a third of the processor time of a short run. These wait
 * until a function has run long enough to repay that, and inline less.
 *
 * They cannot be set at run time, so bin/blast2bam.js, conda/blast2bam and the `install` task repeat
 * them. tests/project/install_test.ts keeps the copies equal.
 */
export const V8_FLAGS: string = "--v8-flags=" + [
  "--invocation-count-for-turbofan=400000",
  "--invocation-count-for-osr=50000",
  "--max-inlined-bytecode-size-cumulative=300",
].join();
