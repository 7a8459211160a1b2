import type { Model } from "../../core/components/model.js";
import type { CountedOperator } from "../../core/components/observations.js";
import { refuse } from "../../core/errors.js";
import { joinArrays, joinLocations, joinOperators } from "../../observations/join.js";
import type { RecordedBatch, RecordedObservations } from "../../observations/recorded.js";
import type { ResolvedExperiment } from "../experiment.js";
import { isSameTime, type Leg, type ObservationSource, type Observed, type Window } from "./source.js";

const MAXIMUM_CYCLES = 1e9;

const isAfter = (hours: number, otherHours: number): boolean => hours > otherHours && !isSameTime(hours, otherHours);
const countIn = (batches: readonly RecordedBatch[]): number =>
  batches.reduce((sum, { values }) => sum + values.length, 0);

/** The first of the sorted batches that is later than a time. */
function firstAfter(batches: readonly RecordedBatch[], timeHours: number): number {
  let [low, high] = [0, batches.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isAfter(batches[middle].timeHours, timeHours)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function distinctTimes(batches: readonly RecordedBatch[]): number[] {
  const times: number[] = [];
  for (const { timeHours } of batches) {
    if (times.length === 0 || isAfter(timeHours, times[times.length - 1])) times.push(Math.max(0, timeHours));
  }
  return times;
}

/** Refuses at the start what the model would refuse only on reaching it. */
function checkOnSteps({ name, stepHours }: Model, times: Iterable<number>, what: string, remedy: string): void {
  if (stepHours === undefined) return;
  for (const hours of times) {
    if (isSameTime(hours, Math.round(hours / stepHours) * stepHours)) continue;
    refuse(`${what} at ${hours} h falls between the ${stepHours} h time steps of ${name}: ${remedy}`);
  }
}

/** Deals recorded observations out to cycles. Each takes those after the last analysis, up to and including its own time. */
export class Replay implements ObservationSource {
  readonly totalCycles: number;
  readonly intervalHours?: number;
  readonly unused: Readonly<Record<string, number>>;
  readonly notes?: readonly string[];
  readonly #batches: readonly RecordedBatch[];
  readonly #times: ArrayLike<number>;

  constructor(experiment: ResolvedExperiment, recorded: RecordedObservations) {
    const { model, analysisEveryHours, analysisHours } = experiment;
    if (experiment.truth || experiment.initialTruth) {
      refuse(`experiment.${experiment.truth ? "truth" : "initialTruth"}: recorded observations have no truth`);
    }
    const { batches, unused, notes } = recorded.recordFor(model);
    const sorted = batches
      .filter(({ timeHours, values }) => values.length > 0 && !isAfter(0, timeHours))
      .sort((first, second) => first.timeHours - second.timeHours);
    this.notes = notes;
    this.intervalHours = analysisEveryHours;
    this.#times = analysisHours ?? distinctTimes(sorted);
    this.totalCycles = sorted.length > 0 ? this.#countCycles(experiment, sorted[sorted.length - 1].timeHours) : 0;
    this.#batches = sorted.slice(0, firstAfter(sorted, this.#timeOf(this.totalCycles)));

    const outside = countIn(batches) - countIn(this.#batches) + (unused?.["outside-window"] ?? 0);
    this.unused = { ...unused, ...(outside > 0 && { "outside-window": outside }) };
    if (this.#batches.length === 0) {
      const reasons = Object.entries(this.unused).map(([reason, count]) => `${count} ${reason}`);
      refuse(`${recorded.name}: no observation can be used (${reasons.join(", ") || "there are none"})`);
    }
    const remedy = "set slotHours to a whole number of steps, to move observations to the nearest such time";
    checkOnSteps(model, distinctTimes(this.#batches), "an observation", remedy);
    checkOnSteps(model, analysisHours ?? [analysisEveryHours ?? 0], "an analysis", "change the analysis times");
  }

  get types(): string[] {
    return [...new Set(this.#batches.flatMap((batch) => [...new Set(batch.types)]))];
  }

  windowOf(cycle: number): Window {
    const timeHours = this.#timeOf(cycle);
    const legs: (Leg & { observed: CountedOperator[] })[] = [];
    let reachedHours = this.#timeOf(cycle - 1);
    const reach = (hours: number): void => {
      const isLater = isAfter(hours, reachedHours);
      if (!isLater && legs.length > 0) return;
      legs.push({ startHours: reachedHours, hours: isLater ? hours - reachedHours : 0, observed: [] });
      reachedHours = hours;
    };
    for (const { timeHours: hours, operator, values } of this.#batchesOf(cycle)) {
      reach(hours);
      legs[legs.length - 1].observed.push({ operator, count: values.length });
    }
    reach(timeHours);
    return { timeHours, legs, operator: joinOperators(legs.flatMap((leg) => leg.observed)) };
  }

  observe(cycle: number): Observed {
    const batches = this.#batchesOf(cycle);
    return {
      observations: {
        values: joinArrays(batches.map((batch) => batch.values)),
        errorVariances: joinArrays(batches.map((batch) => batch.errorVariances)),
        locations: joinLocations(batches.map((batch) => batch.locations)),
        types: batches.flatMap((batch) => batch.types),
      },
    };
  }

  #timeOf(cycle: number): number {
    if (cycle === 0) return 0;
    return this.intervalHours === undefined ? this.#times[cycle - 1] : cycle * this.intervalHours;
  }

  /** The first cycle also takes observations made at time 0. */
  #batchesOf(cycle: number): readonly RecordedBatch[] {
    const first = cycle === 1 ? 0 : firstAfter(this.#batches, this.#timeOf(cycle - 1));
    return this.#batches.slice(first, firstAfter(this.#batches, this.#timeOf(cycle)));
  }

  #countCycles({ spinup, cycles }: ResolvedExperiment, lastHours: number): number {
    const interval = this.intervalHours;
    if (cycles !== undefined) {
      if (interval !== undefined || spinup + cycles <= this.#times.length) return spinup + cycles;
      refuse(
        `experiment.cycles: ${cycles} after a spin-up of ${spinup} is more than the ${this.#times.length} analysis times`,
      );
    }
    let count = this.#times.length;
    if (interval !== undefined) {
      count = Math.max(1, Math.floor(lastHours / interval));
      if (isAfter(lastHours, count * interval)) count++;
    }
    if (count > MAXIMUM_CYCLES) refuse(`an observation at ${lastHours} h is over ${MAXIMUM_CYCLES} cycles away`);
    if (count <= spinup) refuse(`experiment.spinup: ${spinup} leaves none of the ${count} analysis times to score`);
    return count;
  }
}
