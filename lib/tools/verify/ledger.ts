import { currentStage, STAGES, type Stage } from "../../core/stage.js";
import type { Finding } from "./compare-call.js";
import type { Coverage } from "./sampling.js";

/** What was compared in one stage, over all cycles. */
export interface StageComparison {
  readonly stage: Stage;
  /** Relative. `Number.MAX_VALUE` where there is no ratio: only one backend gave NaN, or failed. */
  readonly largestDifference: number;
  /** Where that was. Absent if the backends gave the same bits. `cycle` counts the spin-up, and is absent in set-up. */
  readonly largestAt?: { readonly kernel: string; readonly detail: string; readonly cycle?: number };
  /** Kernel calls that the run made. */
  readonly calls: number;
  /** Those that the reference backend made too. */
  readonly compared: number;
  /** Of those compared, forecasts of which only the first steps were. */
  readonly firstStepsOnly: number;
  /** Of those compared, forecasts of which only some members were. */
  readonly someMembersOnly: number;
  /** The kernels that were compared. */
  readonly kernels: readonly string[];
}

/** One call of a kernel. */
export interface Entry {
  readonly coverage: Coverage;
  /** Of the calls of its kind in its stage and cycle, from 1. */
  readonly count: number;
  /** Rises by one with each such call, and with each cycle. */
  readonly turn: number;
  record(finding: Finding, part: { firstStepsOnly: boolean; someMembersOnly: boolean }): void;
}

type Totals = { -readonly [Key in keyof StageComparison]: StageComparison[Key] };

const NO_CALLS = { largestDifference: 0, calls: 0, compared: 0, firstStepsOnly: 0, someMembersOnly: 0, kernels: [] };

/** Counts a run's kernel calls by stage, and keeps the largest difference in each. */
export class Ledger {
  readonly #totals = STAGES.map((stage): Totals => ({ stage, ...NO_CALLS }));
  readonly #counts = new Map<string, number>();
  #cycle = 1;

  constructor(
    private readonly spinup: number,
    private readonly coverage: Coverage,
  ) {}

  get stages(): readonly StageComparison[] {
    return this.#totals;
  }

  get largestDifference(): number {
    return Math.max(...this.#totals.map(({ largestDifference }) => largestDifference));
  }

  endCycle(): void {
    if (this.#cycle++ >= this.spinup) this.#counts.clear();
  }

  /** Calls of one kernel with another `shape`, such as a truth's and a model's, are sampled apart. */
  enter(kernel: string, shape: string): Entry {
    const named = currentStage();
    const stage = named !== "training" && this.#cycle <= this.spinup ? "spin-up" : named;
    const cycle = stage === "spin-up" || stage === "training" ? undefined : this.#cycle;
    const key = `${stage} ${kernel} ${shape}`;
    const count = (this.#counts.get(key) ?? 0) + 1;
    this.#counts.set(key, count);
    const totals = this.#totals[STAGES.indexOf(stage)];
    totals.calls++;
    return {
      coverage: cycle === undefined ? "set-up" : this.coverage,
      count,
      turn: count - 1 + (cycle === undefined ? 0 : cycle - this.spinup - 1),
      record({ difference, detail }, { firstStepsOnly, someMembersOnly }) {
        totals.compared++;
        if (firstStepsOnly) totals.firstStepsOnly++;
        if (someMembersOnly) totals.someMembersOnly++;
        if (!totals.kernels.includes(kernel)) totals.kernels = [...totals.kernels, kernel].sort();
        if (difference <= totals.largestDifference) return;
        totals.largestDifference = difference;
        totals.largestAt = { kernel, detail, cycle };
      },
    };
  }
}
