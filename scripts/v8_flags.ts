/**
 * The V8 flags of every launcher. By default, V8 recompiles a function with TurboFan after 3,000
 * calls, separately in each worker, which takes a third of the CPU time of a short run. These flags
 * delay recompilation until it is worth its cost, and reduce inlining.
 *
 * They cannot be set at run time, so bin/blast2bam.js, conda/blast2bam and the `install` task
 * repeat them. tests/project/install_test.ts checks that the copies are equal.
 */
export const V8_FLAGS: string = "--v8-flags=" + [
  "--invocation-count-for-turbofan=400000",
  "--invocation-count-for-osr=50000",
  "--max-inlined-bytecode-size-cumulative=300",
].join();
