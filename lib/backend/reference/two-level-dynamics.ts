import type { TwoLevelParameters } from "../../core/kernels/two-level.js";
import { EARTH_RADIUS_KM } from "../../core/locations.js";
import { type Sphere, sphereOf, split } from "./sphere.js";
import { GRID_FIELDS, SPECTRAL_FIELDS, toGrid } from "./two-level-state.js";

export const RADIUS_METRES = 1000 * EARTH_RADIUS_KM;
const ROTATION_PER_SECOND = 7.292e-5;
export const GRAVITY = 9.80616;
const HEAT_CAPACITY = 1004;
const KAPPA = 287 / HEAT_CAPACITY;
/** Δπ, in J/(kg K). */
export const EXNER_DIFFERENCE = HEAT_CAPACITY * (0.75 ** KAPPA - 0.25 ** KAPPA);

/** The right-hand sides of the two-level model, as in docs/models/two-level.md. Derivatives are on the unit sphere. */
export class TwoLevelDynamics {
  readonly sphere: Sphere;
  readonly coriolis: Float64Array;
  /** θₑ = ¼ C cos 2φ (2 + sin² 2φ) on the grid. It is of degree 6, so below T6 it holds more than its spectrum does. */
  readonly equilibriumField: Float64Array;
  private readonly equilibrium: Float64Array;
  readonly diffusionPerSecond: Float64Array;
  /** The state on the grid. */
  private readonly member: Float64Array;
  /** Grid scratch. */
  private readonly fields: Float64Array[];
  /** Spectral scratch. */
  private readonly spectra: Float64Array[];

  constructor(private readonly model: TwoLevelParameters) {
    const sphere = sphereOf(model);
    const smallestScale = -model.truncation * (model.truncation + 1);
    this.sphere = sphere;
    this.coriolis = sphere.zonalField(({ sine }) => 2 * ROTATION_PER_SECOND * sine);
    this.equilibriumField = sphere.zonalField(
      ({ sine, cosine }) =>
        (model.equilibriumContrastKelvin / 4) * (cosine ** 2 - sine ** 2) * (2 + (2 * sine * cosine) ** 2),
    );
    this.equilibrium = sphere.analyze(this.equilibriumField);
    this.diffusionPerSecond = sphere.laplacian.map((value) => (value / smallestScale) ** 4 / model.diffusionSeconds);
    this.member = new Float64Array(GRID_FIELDS * sphere.points);
    this.fields = split(new Float64Array(4 * sphere.points), 4);
    this.spectra = split(new Float64Array(6 * sphere.spectrumLength), 6);
  }

  /** Fills `tendency` with the time derivative of a spectral state. */
  tendency(state: Float64Array, tendency: Float64Array): void {
    const { laplacian } = this.sphere;
    const { staticStabilityKelvin, relaxationSeconds } = this.model;
    const [, , divergence, theta] = split(state, SPECTRAL_FIELDS);
    const [lowerRate, upperRate, divergenceRate, thetaRate] = split(tendency, SPECTRAL_FIELDS);
    const [lowerDivF, upperDivF, energyDifference, heatFluxDivergence, unused] = this.spectra;
    this.forcing(state, lowerRate, lowerDivF, upperRate, upperDivF);
    this.kineticEnergy(-1, 1, energyDifference);
    this.heatFlux(unused, heatFluxDivergence);
    for (let index = 0; index < theta.length; index++) {
      const potential = energyDifference[index] + EXNER_DIFFERENCE * theta[index];
      divergenceRate[index] = upperDivF[index] - lowerDivF[index] - (laplacian[index] * potential) / RADIUS_METRES;
      thetaRate[index] =
        -(heatFluxDivergence[index] + staticStabilityKelvin * divergence[index]) / RADIUS_METRES +
        (this.equilibrium[index] - theta[index]) / relaxationSeconds;
    }
    for (let index = 0; index < state.length; index++) {
      tendency[index] -= this.diffusionPerSecond[index % theta.length] * state[index];
    }
  }

  /** ∇²(Φ + ½(E₁ + E₂)) = div ½(F₁ + F₂) with no global mean in Φ; then Z = (Φ ∓ ½ Δπ θ) / g, lower level first. */
  heights(state: Float64Array, heights: Float64Array): void {
    const [, , , theta] = split(state, SPECTRAL_FIELDS);
    const [lowerDivF, upperDivF, meanEnergy, geopotential, unused, height] = this.spectra;
    this.forcing(state, unused, lowerDivF, unused, upperDivF);
    this.kineticEnergy(0.5, 0.5, meanEnergy);
    const source = lowerDivF.map((lower, index) => (RADIUS_METRES * (lower + upperDivF[index])) / 2);
    this.sphere.invertLaplacian(source, geopotential);
    for (let index = 2; index < geopotential.length; index++) geopotential[index] -= meanEnergy[index];
    split(heights, 2).forEach((field, level) => {
      for (let index = 0; index < height.length; index++) {
        height[index] = (geopotential[index] + (level - 0.5) * EXNER_DIFFERENCE * theta[index]) / GRAVITY;
      }
      this.sphere.synthesize(height, field);
    });
  }

  /** The curl and divergence of F₁ and F₂. Leaves the state on the grid, for the other terms. */
  private forcing(
    state: Float64Array,
    lowerCurl: Float64Array,
    lowerDiv: Float64Array,
    upperCurl: Float64Array,
    upperDiv: Float64Array,
  ): void {
    const [lowerVorticity, upperVorticity, divergence] = split(state, SPECTRAL_FIELDS);
    toGrid(this.sphere, state, this.member);
    this.sphere.synthesize(divergence, this.fields[0]);
    this.levelForcing(0, lowerVorticity, lowerCurl, lowerDiv);
    this.levelForcing(1, upperVorticity, upperCurl, upperDiv);
  }

  /** F = −(ζ + f) k×v − ¼ D (v₂ − v₁) − drag × v. */
  private levelForcing(level: 0 | 1, vorticity: Float64Array, curl: Float64Array, div: Float64Array): void {
    const { sphere } = this;
    const [lowerU, upperU, lowerV, upperV] = split(this.member, GRID_FIELDS);
    const [divergenceField, vorticityField, eastward, northward] = this.fields;
    const [u, v, drag] = level === 0 ? [lowerU, lowerV, 1 / this.model.dragSeconds] : [upperU, upperV, 0];
    sphere.synthesize(vorticity, vorticityField);
    for (let point = 0; point < sphere.points; point++) {
      const absoluteVorticity = vorticityField[point] / RADIUS_METRES + this.coriolis[point];
      const exchange = divergenceField[point] / (4 * RADIUS_METRES);
      eastward[point] = absoluteVorticity * v[point] - exchange * (upperU[point] - lowerU[point]) - drag * u[point];
      northward[point] = -absoluteVorticity * u[point] - exchange * (upperV[point] - lowerV[point]) - drag * v[point];
    }
    sphere.analyzeWinds(eastward, northward, curl, div);
  }

  /** The spectrum of lowerWeight × E₁ + upperWeight × E₂. */
  private kineticEnergy(lowerWeight: number, upperWeight: number, spectrum: Float64Array): void {
    const [lowerU, upperU, lowerV, upperV] = split(this.member, GRID_FIELDS);
    const [energy] = this.fields;
    for (let point = 0; point < energy.length; point++) {
      const lower = lowerU[point] * lowerU[point] + lowerV[point] * lowerV[point];
      const upper = upperU[point] * upperU[point] + upperV[point] * upperV[point];
      energy[point] = (lowerWeight * lower + upperWeight * upper) / 2;
    }
    this.sphere.analyze(energy, spectrum);
  }

  /** The curl and divergence of ½(v₁ + v₂) θ. */
  private heatFlux(curl: Float64Array, div: Float64Array): void {
    const [lowerU, upperU, lowerV, upperV, theta] = split(this.member, GRID_FIELDS);
    const [eastward, northward] = this.fields;
    for (let point = 0; point < theta.length; point++) {
      eastward[point] = ((lowerU[point] + upperU[point]) * theta[point]) / 2;
      northward[point] = ((lowerV[point] + upperV[point]) * theta[point]) / 2;
    }
    this.sphere.analyzeWinds(eastward, northward, curl, div);
  }
}
