import {
  BACKSCATTER_STEPS,
  type ImposedHeating,
  type ScaledPatterns,
  type TwoLevelForcing,
} from "../../core/kernels/stochastic.js";
import type { TwoLevelParameters } from "../../core/kernels/two-level.js";
import { advancePattern } from "./patterns.js";
import { split } from "./sphere.js";
import type { TwoLevelDynamics } from "./two-level-dynamics.js";
import { GRID_FIELDS, SPECTRAL_FIELDS, toGrid } from "./two-level-state.js";

/** The forcing of one member through one forecast. */
export class MemberForcing {
  /** The square root of each level's dissipation rate, on the grid. */
  private modulations: Float64Array[] = [];

  constructor(
    private readonly model: TwoLevelParameters,
    private readonly dynamics: TwoLevelDynamics,
    private readonly forcing: TwoLevelForcing,
    private readonly member: number,
  ) {}

  /** The extra time derivative of a spectral state. Steps must be asked for in order. */
  tendency(state: Float64Array, step: number): Float64Array {
    const { skeb, sppt, heating } = this.forcing;
    const tendency = new Float64Array(state.length);
    const rates = split(tendency, SPECTRAL_FIELDS);
    if (sppt) this.setPerturbedPhysics(state, this.patternField(sppt, step), rates);
    if (skeb && step % BACKSCATTER_STEPS === 0) this.findModulations(state);
    if (skeb) this.addBackscatter(this.patternField(skeb, step), rates);
    if (heating) this.addHeating(heating, split(state, SPECTRAL_FIELDS)[3], step, rates[3]);
    return tendency;
  }

  private patternField({ patterns, scale }: ScaledPatterns, step: number): Float64Array {
    return this.dynamics.sphere.synthesize(advancePattern(patterns, this.member, step)).map((value) => scale * value);
  }

  private gridFields(state: Float64Array): Float64Array[] {
    const fields = new Float64Array(GRID_FIELDS * this.dynamics.sphere.points);
    toGrid(this.dynamics.sphere, state, fields);
    return split(fields, GRID_FIELDS);
  }

  private findModulations(state: Float64Array): void {
    const rates = this.dynamics.diffusionPerSecond;
    const winds = this.gridFields(state.map((value, index) => Math.sqrt(rates[index % rates.length]) * value));
    this.modulations = [0, 1].map((level) => winds[level].map((u, point) => Math.hypot(u, winds[2 + level][point])));
  }

  private addBackscatter(pattern: Float64Array, rates: Float64Array[]): void {
    const { sphere } = this.dynamics;
    this.modulations.forEach((modulation, level) => {
      const streamfunction = sphere.analyze(pattern.map((value, point) => value * modulation[point]));
      for (const [index, value] of streamfunction.entries()) rates[level][index] += sphere.laplacian[index] * value;
    });
  }

  private setPerturbedPhysics(state: Float64Array, pattern: Float64Array, rates: Float64Array[]): void {
    const { sphere } = this.dynamics;
    const { dragSeconds, relaxationSeconds } = this.model;
    const [lowerRate, , divergenceRate, thetaRate] = rates;
    const [u, , v, , theta] = this.gridFields(state);
    const equilibrium = this.dynamics.equilibriumField;
    const factors = pattern.map((value) => Math.min(1, Math.max(-1, value)));
    const drag = (wind: Float64Array) => wind.map((value, point) => (-factors[point] * value) / dragSeconds);
    sphere.analyzeWinds(drag(u), drag(v), lowerRate, divergenceRate);
    // D = δ₂ − δ₁, and the drag acts on level 1.
    for (let index = 0; index < divergenceRate.length; index++) divergenceRate[index] *= -1;
    const heating = theta.map((value, point) => (factors[point] * (equilibrium[point] - value)) / relaxationSeconds);
    sphere.analyze(heating, thetaRate);
  }

  private addHeating(heating: ImposedHeating, theta: Float64Array, step: number, rate: Float64Array): void {
    const days = (heating.startSeconds + (step + 0.5) * this.model.stepSeconds) / 86400;
    const zonalLength = 2 * (this.model.truncation + 1);
    for (let index = 0; index < rate.length; index++) {
      rate[index] += heating.steady[index] + heating.diurnal[index] * Math.sin(2 * Math.PI * days);
      if (index >= zonalLength) rate[index] += heating.eddyPerSecond * theta[index];
    }
  }
}
