/** Which dates of a reanalysis a run and its training take. Dates are in seconds since 1970. */

import type { Archive, TruthPair } from "../../core/components/archive.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { refuse, throwIfAborted } from "../../core/errors.js";
import { dateTimeIn } from "../../core/time/calendar.js";
import { dateOf } from "./stored-series.js";

export const DAY_SECONDS = 86_400;
/** Days before each month in the model's year, which has no leap day. */
const MONTH_STARTS = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/** Both ends belong to it. */
export interface Period {
  readonly start: number;
  readonly end: number;
}

export interface DatedStates {
  checkTime(seconds: number, purpose: string): void;
  read(seconds: number, context: Context): Promise<Float64Array>;
}

const secondsOf = (hours: number) => Math.round(3600 * hours);

/** Whole days since 1 January. */
export function dayOfYear(seconds: number): number {
  const { month, day } = dateTimeIn("standard", seconds);
  return MONTH_STARTS[month - 1] + day - 1;
}

export class DatedArchive implements Archive {
  constructor(
    private readonly states: DatedStates,
    private readonly start: number,
    private readonly training: readonly Period[],
  ) {}

  get hasTraining(): boolean {
    return this.training.length > 0;
  }

  checkRun(everyHours: number, steps: number): void {
    const end = this.start + secondsOf(steps * everyHours);
    // Time 0 is never scored, so training may end there.
    const shared = this.training.find((period) => period.start <= end && period.end > this.start);
    if (shared) {
      const span = (period: Period) => `${dateOf(period.start)} to ${dateOf(period.end)}`;
      refuse(
        `reanalysis.training: ${span(shared)} overlaps the run, ${span({ start: this.start, end })}: train on other dates`,
      );
    }
    const purpose = `a run every ${everyHours} h until ${dateOf(end)}`;
    for (let step = 0; step <= steps; step++) this.states.checkTime(this.start + secondsOf(step * everyHours), purpose);
    for (const day of this.#stretches(0)) this.states.checkTime(day, "training");
  }

  stateAt(hours: number, context: Context): Promise<Float64Array> {
    return this.states.read(this.start + secondsOf(hours), context);
  }

  async *trainingPairs(hours: number, count: number, context: Context): AsyncGenerator<TruthPair> {
    const step = secondsOf(hours);
    const starts = this.#pairStarts(step, count);
    for (const time of starts.flatMap((start) => [start, start + step])) this.states.checkTime(time, "training");
    let last: { time: number; state: Float64Array } | undefined;
    for (const time of starts) {
      throwIfAborted(context.signal);
      const before = last?.time === time ? last.state : await this.states.read(time, context);
      last = { time: time + step, state: await this.states.read(time + step, context) };
      yield { startHours: this.#clockHours(time), before, after: last.state };
    }
  }

  async drawTraining(ensemble: Ensemble, context: Context): Promise<void> {
    const days = this.#stretches(0);
    if (days.length < ensemble.members) {
      refuse(
        `reanalysis.training: ${ensemble.members} members need as many days, but it has ${days.length}. Or set initialEnsemble`,
      );
    }
    const random = context.random("training days");
    for (let member = 0; member < ensemble.members; member++) {
      const [day] = days.splice(random.integer(days.length), 1);
      memberOf(ensemble, member).set(await this.states.read(day, context));
    }
  }

  /** The midnights at which a stretch of this length can start, with no two stretches overlapping. */
  #stretches(seconds: number): number[] {
    const spacing = DAY_SECONDS * Math.max(1, Math.ceil(seconds / DAY_SECONDS));
    const starts = new Set<number>();
    for (const { start, end } of this.training) {
      const first = DAY_SECONDS * Math.ceil(start / DAY_SECONDS);
      for (let time = first; time + seconds <= end; time += spacing) starts.add(time);
    }
    return [...starts].sort((a, b) => a - b);
  }

  /** Whole days of pairs, spread evenly over the periods, so that every year and every time of day weighs alike. */
  #pairStarts(step: number, count: number): number[] {
    if (!this.hasTraining)
      refuse("reanalysis.training: a treatment trains on the truth, so give periods apart from the run's");
    const perDay = DAY_SECONDS % step === 0 ? DAY_SECONDS / step : 1;
    const days = this.#stretches(perDay * step);
    const wanted = Math.ceil(count / perDay);
    if (wanted > days.length) {
      const held = `it holds ${days.length * perDay} intervals of ${step / 3600} h in whole days`;
      refuse(`reanalysis.training: ${held}, but ${count} are asked for: add periods, or lower the treatment's count`);
    }
    return Array.from({ length: count }, (_, pair) => {
      const day = days[Math.floor((Math.floor(pair / perDay) * days.length) / wanted)];
      return day + (pair % perDay) * step;
    });
  }

  /** The time on the run's clock with the same day of the year and time of day. */
  #clockHours(time: number): number {
    const midnight = DAY_SECONDS * Math.floor(time / DAY_SECONDS);
    return 24 * ((dayOfYear(time) - dayOfYear(this.start) + 365) % 365) + (time - midnight) / 3600;
  }
}
