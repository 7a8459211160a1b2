import type { Model } from "../../core/components/model.js";
import type { CountedOperator, RecordedBatch } from "../../core/components/observations.js";
import { refuse } from "../../core/errors.js";
import { joinOperators, joinSets } from "../../observations/join.js";
import type { Ledger } from "../../observations/ledger.js";
import { isSameTime, type ObservationRecord, type RecordedObservations } from "../../observations/recorded.js";
import type { ResolvedExperiment } from "../experiment.js";
import type { ObservationSource, Observed, Window } from "./source.js";

const MAXIMUM_CYCLES = 1e9;

const isAfter = (hours: number, otherHours: number): boolean => hours > otherHours && !isSameTime(hours, otherHours);
const timesOf = (batches: readonly RecordedBatch[]): number[] => batches.map(({ timeHours }) => timeHours);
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

function distinctTimes(sorted: readonly number[]): number[] {
  const times: number[] = [];
  for (const timeHours of sorted) {
    if (times.length === 0 || isAfter(timeHours, times[times.length - 1])) times.push(Math.max(0, timeHours));
  }
  return times;
}

/** Rows that are only evaluated bring no analysis of their own, but for one that ends the run. */
function analysisTimes(assimilated: readonly RecordedBatch[], lastHours: number, windowHours?: number): number[] {
  const endOf = (hours: number): number => {
    if (windowHours === undefined) return hours;
    const nearest = Math.round(hours / windowHours) * windowHours;
    return isAfter(hours, nearest) ? nearest + windowHours : nearest;
  };
  return distinctTimes([...timesOf(assimilated), lastHours].map(endOf));
}

/** The ledger knows its batches by identity, and a user's wrapper may have replaced them. */
function ledgerOf({ ledger, batches }: ObservationRecord): Ledger | undefined {
  if (!ledger || ledger.batches === batches) return ledger;
  const { rejectDuplicates, outlierThreshold, thinKm, checkUnits, table, windowHours } = ledger.settings;
  const asks = [rejectDuplicates, outlierThreshold, thinKm, checkUnits, table, windowHours, ledger.watched.length];
  if (!asks.some(Boolean)) return undefined;
  refuse("fileObservations: its batches were replaced, so they cannot be screened, evaluated or tabled");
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
  readonly ledger?: Ledger;
  /** Those that are only predicted too. */
  readonly #batches: readonly RecordedBatch[];
  readonly #watched: ReadonlySet<RecordedBatch>;
  readonly #everyHours?: number;
  readonly #times: ArrayLike<number>;

  constructor(experiment: ResolvedExperiment, recorded: RecordedObservations) {
    const { model, analysisEveryHours, analysisHours } = experiment;
    if (experiment.truth || experiment.initialTruth) {
      refuse(`experiment.${experiment.truth ? "truth" : "initialTruth"}: recorded observations have no truth`);
    }
    const record = recorded.recordFor(model);
    const { batches, unused, notes } = record;
    const ledger = ledgerOf(record);
    const { windowHours, table } = ledger?.settings ?? {};
    if (windowHours && (analysisEveryHours ?? analysisHours))
      refuse("observations.windowHours: analysisEveryHours or analysisHours sets the times already");
    if (table && experiment.sharedWork) refuse("observations.table: several runs would write one file");
    this.#watched = new Set(ledger?.watched);
    const all = [...batches, ...this.#watched];
    const sorted = all
      .filter(({ timeHours, values }) => values.length > 0 && !isAfter(0, timeHours))
      .sort((first, second) => first.timeHours - second.timeHours);
    const lastHours = sorted.at(-1)?.timeHours ?? 0;
    const assimilated = sorted.filter((batch) => !this.#watched.has(batch));
    const times = analysisHours ?? analysisTimes(assimilated, lastHours, windowHours);
    this.notes = notes;
    this.ledger = ledger;
    this.#everyHours = analysisEveryHours;
    const isRegular = windowHours && times.every((hours, index) => isSameTime(hours, (index + 1) * windowHours));
    this.intervalHours = isRegular ? windowHours : analysisEveryHours;
    this.#times = times;
    this.totalCycles = sorted.length > 0 ? this.#countCycles(experiment, lastHours) : 0;
    this.#batches = sorted.slice(0, firstAfter(sorted, this.#timeOf(this.totalCycles)));

    const taken = new Set(this.#batches);
    for (const batch of all) if (!taken.has(batch)) ledger?.leaveOut(batch);
    const outside = countIn(batches) - countIn(this.#batches) + (unused?.["outside-window"] ?? 0);
    this.unused = ledger?.unused ?? { ...unused, ...(outside > 0 && { "outside-window": outside }) };
    if (this.#batches.length === 0) {
      const reasons = Object.entries(this.unused).map(([reason, count]) => `${count} ${reason}`);
      const headline = `${recorded.name}: no observation can be used (${reasons.join(", ") || "there are none"})`;
      refuse([headline, ...(notes ?? [])].join("\n"));
    }
    const remedy =
      "set slotHours (--slot-hours) to a whole number of steps, to move observations to the nearest such time";
    checkOnSteps(model, distinctTimes(timesOf(this.#batches)), "an observation", remedy);
    const analyses = analysisHours ?? [analysisEveryHours ?? windowHours ?? 0];
    checkOnSteps(model, analyses, "an analysis", "change the analysis times");
  }

  get types(): string[] {
    return [...new Set(this.#batches.flatMap((batch) => (this.#watched.has(batch) ? [] : [...new Set(batch.types)])))];
  }

  windowOf(cycle: number): Window {
    const timeHours = this.#timeOf(cycle);
    const legs: { startHours: number; hours: number; observed: CountedOperator[] }[] = [];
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
    const ledger = batches.length > 0 ? this.ledger : undefined;
    return {
      screen: ledger && ((predictions, backend) => ledger.screen(batches, predictions, backend)),
      observations: joinSets(batches),
    };
  }

  #timeOf(cycle: number): number {
    if (cycle === 0) return 0;
    return this.#everyHours === undefined ? this.#times[cycle - 1] : cycle * this.#everyHours;
  }

  /** The first cycle also takes observations made at time 0. */
  #batchesOf(cycle: number): readonly RecordedBatch[] {
    const first = cycle === 1 ? 0 : firstAfter(this.#batches, this.#timeOf(cycle - 1));
    return this.#batches.slice(first, firstAfter(this.#batches, this.#timeOf(cycle)));
  }

  #countCycles({ spinup, cycles }: ResolvedExperiment, lastHours: number): number {
    const interval = this.#everyHours;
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
