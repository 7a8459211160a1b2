import type { Norm } from "../../core/components/model.js";
import type { Cycle } from "../../cycling/cycle.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";

const MOST_BLOCKS = 500;

/** A run's errors through its scored cycles, in blocks of equal length. Each list averages to about the run's score. */
export interface ErrorBlocks {
  /** The first and last scored times. Only runs that agree in these can be paired. */
  readonly spanHours: readonly [first: number, last: number];
  readonly background: readonly number[];
  readonly analysis: readonly number[];
}

/** A result, with what is needed to compare it cycle by cycle with another. */
export interface PairableRun {
  readonly result: ExperimentResult;
  /** Absent with no truth, and after a blow-up. */
  readonly blocks?: ErrorBlocks;
  /** The same for the spreads, which stored scores must hold. Also absent for a run resumed after its first scored cycle. */
  readonly spreadBlocks?: ErrorBlocks;
  /**
   * By name, each estimate that is one number and each "obsErrorVariance.TYPE", through the cycles that this process
   * ran. Absent if there is none.
   */
  readonly estimateSeries?: Readonly<Record<string, EstimateSeries>>;
}

/** At evenly spaced cycles, spin-up included. */
export interface EstimateSeries {
  readonly cycles: number[];
  readonly values: number[];
}

const MOST_ESTIMATES = 200;

export function addEstimates(series: Record<string, EstimateSeries>, { cycle, totalCycles, estimates }: Cycle): void {
  if (cycle % Math.ceil(totalCycles / MOST_ESTIMATES) !== 0) return;
  const byType = Object.entries(estimates.obsErrorVariance ?? {}).map(
    ([type, value]) => [`obsErrorVariance.${type}`, value] as const,
  );
  for (const [name, value] of [...Object.entries(estimates), ...byType]) {
    if (typeof value !== "number") continue;
    series[name] ??= { cycles: [], values: [] };
    series[name].cycles.push(cycle);
    series[name].values.push(value);
  }
}

/** Gathers `ErrorBlocks` in constant memory. Cycles after the last whole block are left out. */
export class ErrorBlockCollector {
  readonly #length: number;
  readonly #sums: { background: Float64Array; analysis: Float64Array };
  readonly #power: 1 | 2;
  readonly #spanHours: [number, number] = [0, 0];
  #count = 0;

  constructor(
    private readonly scoredCycles: number,
    timeMean: Norm["timeMean"],
  ) {
    this.#length = Math.ceil(scoredCycles / MOST_BLOCKS);
    const blocks = Math.floor(scoredCycles / this.#length);
    this.#sums = { background: new Float64Array(blocks), analysis: new Float64Array(blocks) };
    this.#power = timeMean === "mean" ? 1 : 2;
  }

  add(timeHours: number, backgroundError: number, analysisError: number): void {
    if (this.#count === 0) this.#spanHours[0] = timeHours;
    this.#spanHours[1] = timeHours;
    const block = Math.floor(this.#count++ / this.#length);
    if (block >= this.#sums.analysis.length) return;
    this.#sums.background[block] += backgroundError ** this.#power;
    this.#sums.analysis[block] += analysisError ** this.#power;
  }

  /** Undefined unless every scored cycle was added. */
  blocksOf(result: ExperimentResult, quantity: "error" | "spread" = "error"): ErrorBlocks | undefined {
    const [background, analysis] = [result.background[quantity], result.analysis[quantity]];
    if (this.#count !== this.scoredCycles || !(analysis > 0 && background > 0)) return undefined;
    // A root mean square s is linearised about itself: a block of mean square q stands for (s + q / s) / 2.
    const shares = (sums: Float64Array, score: number) =>
      Array.from(sums, (sum) => (this.#power === 1 ? sum / this.#length : (score + sum / this.#length / score) / 2));
    return {
      spanHours: this.#spanHours,
      background: shares(this.#sums.background, background),
      analysis: shares(this.#sums.analysis, analysis),
    };
  }
}
