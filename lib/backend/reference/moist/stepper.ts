import type { MoistParameters } from "../../../core/kernels/moist.js";
import type { Pacer } from "../pacer.js";
import { type Sphere, sphereOf } from "../sphere.js";
import { MoistDynamics } from "./dynamics.js";
import { contentsOf, fix } from "./fixers.js";
import { gridPhysics } from "./grid-physics.js";
import { diffuse, gravityWaveSolver } from "./implicit.js";
import { globalMean } from "./state.js";
import { weightedSum } from "./vertical.js";

/** What is held through the advances of one step. */
export interface StepForcing {
  /** A field that multiplies the physics. */
  readonly physicsFactors?: Float64Array;
  /** A further tendency, laid out as a spectral state. */
  readonly tendency?: Float64Array;
}

/** One member's share of a call. */
export interface MemberRun {
  readonly startSeconds: number;
  /** Is called once at the start of each step, with that step's X⁰. */
  forcingAt(step: number, centre: Float64Array): StepForcing;
  /** As `MoistForecastOptions.accumulate`. */
  readonly sums: Float64Array;
  readonly pacer: Pacer;
}

/** The time scheme, as `MoistKernels` writes it. */
export class MoistStepper {
  readonly sphere: Sphere;
  private readonly dynamics: MoistDynamics;
  private readonly solvers = new Map<number, (state: Float64Array) => void>();

  constructor(private readonly model: MoistParameters) {
    this.sphere = sphereOf(model);
    this.dynamics = new MoistDynamics(model, this.sphere);
  }

  /** Takes a spectral state through the steps from `first` to just before `end`. */
  async segment(start: Float64Array, first: number, end: number, run: MemberRun): Promise<Float64Array> {
    const { sphere } = this;
    const { stepSeconds, filterStrength, filterShare } = this.model;
    const { vertical } = this.dynamics;
    let { pascals, water } = contentsOf(sphere, vertical, start);
    let [lagged, centre] = [start, start];
    for (let step = first; step < end; step++) {
      if (run.pacer.due) await run.pacer.pause();
      const forcing = run.forcingAt(step, centre);
      const seconds = run.startSeconds + step * stepSeconds;
      const isFirst = step === first;
      if (isFirst) centre = this.advance(start, start, seconds, stepSeconds / 2, forcing).next;
      const { next, rain, evaporation } = isFirst
        ? this.advance(start, centre, seconds + stepSeconds / 2, stepSeconds, forcing)
        : this.advance(lagged, centre, seconds, 2 * stepSeconds, forcing);
      for (const [at, rate] of [...rain, ...evaporation].entries()) run.sums[at] += stepSeconds * rate;
      water += stepSeconds * (globalMean(sphere, evaporation) - globalMean(sphere, rain));
      if (isFirst) {
        centre = next;
        continue;
      }
      const kink = weightedSum([0.5, -1, 0.5], [lagged, centre, next]);
      lagged = weightedSum([1, filterStrength * filterShare], [centre, kink]);
      centre = weightedSum([1, filterStrength * (filterShare - 1)], [next, kink]);
    }
    const added = fix(sphere, vertical, centre, { pascals, water });
    run.sums[2 * sphere.points] += added.pascals;
    run.sums[2 * sphere.points + 1] += added.water;
    return centre;
  }

  /** With δ = ½X⁺ + ½X⁻ − X⁰, an advance is (I − ½τL) δ = X⁻ − X⁰ + ½τ (F + P). */
  private advance(lagged: Float64Array, centre: Float64Array, seconds: number, interval: number, forcing: StepForcing) {
    const { model, sphere } = this;
    const time = { seconds, intervalSeconds: interval };
    const { tendency, rain, evaporation } = gridPhysics(model, sphere, lagged, time, forcing.physicsFactors);
    const rates = [this.dynamics.tendency(centre), tendency, ...(forcing.tendency ? [forcing.tendency] : [])];
    const change = weightedSum([1, -1, ...rates.map(() => interval / 2)], [lagged, centre, ...rates]);
    const solve = this.solvers.get(interval) ?? gravityWaveSolver(sphere, this.dynamics.vertical, interval);
    this.solvers.set(interval, solve);
    solve(change);
    const next = weightedSum([2, -1, 2], [centre, lagged, change]);
    diffuse(sphere, model.diffusion, interval, next);
    return { next, rain, evaporation };
  }
}
