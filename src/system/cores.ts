import { environmentVariable } from "./environment.ts";

/**
 * The number of cores that this job may use, which is the default of `-t`.
 *
 * Deno's own count respects the CPU affinity mask and the cgroup's CPU quota. A SLURM cluster may
 * enforce neither, so the allocation in `SLURM_CPUS_PER_TASK` is a further limit.
 */
export function usableCores(): number {
  const allocated = Number(environmentVariable("SLURM_CPUS_PER_TASK"));
  const isAllocated = Number.isInteger(allocated) && allocated > 0;
  return Math.min(navigator.hardwareConcurrency, isAllocated ? allocated : Infinity);
}
