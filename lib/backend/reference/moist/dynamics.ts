import {
  GAS_CONSTANT,
  HEAT_CAPACITY,
  type MoistParameters,
  RADIUS_METRES,
  REFERENCE_KELVIN,
  ROTATION_PER_SECOND,
} from "../../../core/kernels/moist.js";
import type { Sphere } from "../sphere.js";
import { type GridFields, gridFields, type Spectra, spectra, toGrid } from "./state.js";
import { type Vertical, verticalOf, weightedSum } from "./vertical.js";

/** A state on the grid, with what follows from its continuity equation. All are in SI units. */
interface Flow extends GridFields {
  readonly divergence: Float64Array[];
  /** ∇ ln pₛ. */
  readonly eastwardSlope: Float64Array;
  readonly northwardSlope: Float64Array;
  readonly logPressureRate: Float64Array;
  /** On the L + 1 half levels. */
  readonly sigmaDot: Float64Array[];
  readonly omegaOverPressure: Float64Array[];
}

/** The whole adiabatic tendency F, as `MoistKernels` writes it. */
export class MoistDynamics {
  readonly vertical: Vertical;
  private readonly ground: Float64Array;
  private readonly coriolis: Float64Array;

  constructor(
    private readonly model: MoistParameters,
    private readonly sphere: Sphere,
  ) {
    this.vertical = verticalOf(model);
    this.ground = sphere.analyze(model.surfaceGeopotential);
    this.coriolis = sphere.zonalField(({ sine }) => 2 * ROTATION_PER_SECOND * sine);
  }

  tendency(state: Float64Array): Float64Array {
    const tendency = new Float64Array(state.length);
    const [from, to] = [spectra(this.sphere, state), spectra(this.sphere, tendency)];
    const flow = this.flowOf(state);
    const warmth = flow.t.map((field) => field.map((kelvin) => kelvin - REFERENCE_KELVIN));
    for (let level = 0; level < warmth.length; level++) {
      this.accelerate(flow, warmth[level], level, from, to);
      const [kelvin, omega] = [flow.t[level], flow.omegaOverPressure[level]];
      const compression = this.field((at) => (GAS_CONSTANT / HEAT_CAPACITY) * kelvin[at] * omega[at]);
      to.t[level].set(this.transport(flow, warmth, level, compression));
      to.q[level].set(this.transport(flow, flow.q, level, this.field()));
    }
    this.sphere.analyze(flow.logPressureRate, to.logPressure);
    return tendency;
  }

  private field(valueAt: (point: number) => number = () => 0): Float64Array {
    const field = new Float64Array(this.sphere.points);
    for (let at = 0; at < field.length; at++) field[at] = valueAt(at);
    return field;
  }

  private flowOf(state: Float64Array): Flow {
    const { sphere } = this;
    const { thickness, conversion } = this.vertical;
    const from = spectra(sphere, state);
    const grid = gridFields(sphere, toGrid(sphere, state));
    const divergence = from.divergence.map((set) => sphere.synthesize(set).map((each) => each / RADIUS_METRES));
    // A gradient is the wind that has the field as its potential.
    const [eastwardSlope, northwardSlope] = [this.field(), this.field()];
    const curvature = from.logPressure.map((each, index) => (each * sphere.laplacian[index]) / RADIUS_METRES);
    sphere.synthesizeWinds(new Float64Array(curvature.length), curvature, eastwardSlope, northwardSlope);
    const advection = grid.u.map((u, k) =>
      this.field((at) => u[at] * eastwardSlope[at] + grid.v[k][at] * northwardSlope[at]),
    );
    const outflow = advection.map((field, k) => field.map((each, at) => each + divergence[k][at]));
    const logPressureRate = weightedSum(thickness, outflow).map((each) => -each);
    const sigmaDot = Array.from(this.model.halfSigma, (sigma, half) =>
      weightedSum(thickness.slice(0, half), outflow).map((below, at) => below + (1 - sigma) * logPressureRate[at]),
    );
    const omegaOverPressure = conversion.map((row, k) =>
      weightedSum(row, outflow).map((above, at) => advection[k][at] - above),
    );
    return { ...grid, divergence, eastwardSlope, northwardSlope, logPressureRate, sigmaDot, omegaOverPressure };
  }

  /** σ̇ ∂X/∂σ. */
  private verticalAdvection({ sigmaDot }: Flow, fields: Float64Array[], k: number): Float64Array {
    const here = fields[k];
    const [below, above] = [fields[k - 1] ?? here, fields[k + 1] ?? here];
    const width = 2 * this.vertical.thickness[k];
    return this.field(
      (at) => (sigmaDot[k][at] * (below[at] - here[at]) + sigmaDot[k + 1][at] * (here[at] - above[at])) / width,
    );
  }

  private accelerate(flow: Flow, warmth: Float64Array, k: number, from: Spectra, to: Spectra): void {
    const { sphere } = this;
    const [u, v] = [flow.u[k], flow.v[k]];
    const spin = sphere.synthesize(from.vorticity[k]).map((each, at) => each / RADIUS_METRES + this.coriolis[at]);
    const eastward = this.verticalAdvection(flow, flow.u, k).map(
      (lifted, at) => spin[at] * v[at] - lifted - GAS_CONSTANT * warmth[at] * flow.eastwardSlope[at],
    );
    const northward = this.verticalAdvection(flow, flow.v, k).map(
      (lifted, at) => -spin[at] * u[at] - lifted - GAS_CONSTANT * warmth[at] * flow.northwardSlope[at],
    );
    sphere.analyzeWinds(eastward, northward, to.vorticity[k], to.divergence[k]);
    const speedsSquared = this.field((at) => u[at] ** 2 + v[at] ** 2);
    const depth = weightedSum(this.vertical.hydrostatic[k], from.t);
    const head = weightedSum(
      [0.5, 1, GAS_CONSTANT, GAS_CONSTANT * REFERENCE_KELVIN],
      [sphere.analyze(speedsSquared), this.ground, depth, from.logPressure],
    );
    for (let index = 0; index < head.length; index++) {
      to.divergence[k][index] -= (sphere.laplacian[index] * head[index]) / RADIUS_METRES;
    }
  }

  /** The coefficients of −∇·(v X) + X D − σ̇ ∂X/∂σ + source. */
  private transport(flow: Flow, fields: Float64Array[], k: number, source: Float64Array): Float64Array {
    const { sphere } = this;
    const carried = fields[k];
    const [eastward, northward] = [flow.u[k], flow.v[k]].map((wind) => this.field((at) => wind[at] * carried[at]));
    const [curl, outflow] = [0, 1].map(() => new Float64Array(sphere.spectrumLength));
    sphere.analyzeWinds(eastward, northward, curl, outflow);
    const local = this.verticalAdvection(flow, fields, k).map(
      (lifted, at) => carried[at] * flow.divergence[k][at] - lifted + source[at],
    );
    return weightedSum([1, -1 / RADIUS_METRES], [sphere.analyze(local), outflow]);
  }
}
