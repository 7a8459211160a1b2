import type { TwoLevelParameters } from "../../../core/kernels/two-level.js";
import { plus } from "../rows.js";
import { split } from "../sphere.js";
import { EXNER_DIFFERENCE, GRAVITY, RADIUS_METRES, TwoLevelDynamics } from "../two-level-dynamics.js";
import { mixing, type Term, transformsOf } from "./sphere-maps.js";
import { chain, type Linear, scaled } from "./tape.js";

/** A spectral state. */
const [VORTICITY_1, VORTICITY_2, DIVERGENCE, THETA] = [0, 1, 2, 3];
/** On the grid: the winds, and then the spectral state's four fields from SCALARS. */
const [U_1, V_1, U_2, V_2, SCALARS] = [0, 1, 2, 3, 4];
/** Products. A vector's two components are analysed into its curl and its divergence. */
const [FORCE_1, FORCE_2, FLUX, ENERGY_1, ENERGY_2] = [0, 2, 4, 6, 7];

/** The curl and divergence of each level's wind, where δ₂ = D/2 = −δ₁. */
const WIND_SPECTRA: readonly (readonly [to: number, factor: number, from: number])[] = [
  [U_1, 1, VORTICITY_1],
  [V_1, -0.5, DIVERGENCE],
  [U_2, 1, VORTICITY_2],
  [V_2, 0.5, DIVERGENCE],
];
/** Between a member's order of fields, u₁, u₂, v₁, v₂, θ, and the order of the transforms. */
const REORDER = mixing(
  5,
  5,
  [U_1, U_2, V_1, V_2, SCALARS].map((to, from) => [to, 1, from]),
);

function sumOf(first: Linear, second: Linear): Linear {
  return {
    tangent: (change) => plus(first.tangent(change), 1, second.tangent(change)),
    adjoint: (sensitivity) => plus(first.adjoint(sensitivity), 1, second.adjoint(sensitivity)),
  };
}

/** The derivatives of TwoLevelDynamics, composed of small maps that each know their transpose. */
export class TwoLevelJacobians {
  readonly toSpectral: Linear;
  readonly toGrid: Linear;
  private readonly toFields: Linear;
  private readonly analysis: Linear;
  private readonly dynamics: TwoLevelDynamics;

  constructor(private readonly model: TwoLevelParameters) {
    this.dynamics = new TwoLevelDynamics(model);
    const { sphere } = this.dynamics;
    const member = transformsOf(sphere, 2, 5);
    const kept = WIND_SPECTRA.map(([wind, share, variable]): Term => [variable, Math.sign(share), wind]);
    this.toSpectral = chain(REORDER, member.analysis, mixing(5, 4, [...kept, [THETA, 1, SCALARS]]));
    this.toGrid = chain(mixing(4, 5, [...WIND_SPECTRA, [SCALARS, 1, THETA]]), member.synthesis, REORDER);
    const scalars = [VORTICITY_1, VORTICITY_2, DIVERGENCE, THETA].map((field): Term => [SCALARS + field, 1, field]);
    this.toFields = chain(mixing(4, 8, [...WIND_SPECTRA, ...scalars]), transformsOf(sphere, 2, 8).synthesis);
    this.analysis = transformsOf(sphere, 3, 8).analysis;
  }

  tendency(state: Float64Array): Linear {
    const { sphere, diffusionPerSecond } = this.dynamics;
    const laplacian = scaled(1 / RADIUS_METRES, sphere.laplacian);
    const ofProducts = mixing(8, 4, [
      [VORTICITY_1, 1, FORCE_1],
      [VORTICITY_2, 1, FORCE_2],
      [DIVERGENCE, -1, FORCE_1 + 1],
      [DIVERGENCE, 1, FORCE_2 + 1],
      [DIVERGENCE, laplacian, ENERGY_1],
      [DIVERGENCE, scaled(-1, laplacian), ENERGY_2],
      [THETA, -1 / RADIUS_METRES, FLUX + 1],
    ]);
    const diffusion = scaled(-1, diffusionPerSecond);
    const ofState = mixing(4, 4, [
      [DIVERGENCE, scaled(-EXNER_DIFFERENCE, laplacian), THETA],
      [THETA, -this.model.staticStabilityKelvin / RADIUS_METRES, DIVERGENCE],
      [THETA, -1 / this.model.relaxationSeconds, THETA],
      ...[VORTICITY_1, VORTICITY_2, DIVERGENCE, THETA].map((field): Term => [field, diffusion, field]),
    ]);
    return sumOf(chain(this.products(state), ofProducts), ofState);
  }

  /** Of a heating in proportion to θ's departure from its zonal mean. */
  eddyHeating(perSecond: number): Linear {
    const rates = new Float64Array(this.dynamics.sphere.spectrumLength).fill(
      perSecond,
      2 * (this.model.truncation + 1),
    );
    return mixing(4, 4, [[THETA, rates, THETA]]);
  }

  /** From a spectral state to both levels' heights on the grid. */
  heights(state: Float64Array): Linear {
    const { sphere } = this.dynamics;
    const perDivergence = sphere.laplacian.map((value) => (value < 0 ? RADIUS_METRES / (2 * GRAVITY * value) : 0));
    const perEnergy = sphere.laplacian.map((value) => (value < 0 ? -1 / (2 * GRAVITY) : 0));
    const middle = [0, 1].flatMap((level): Term[] => [
      [level, perDivergence, FORCE_1 + 1],
      [level, perDivergence, FORCE_2 + 1],
      [level, perEnergy, ENERGY_1],
      [level, perEnergy, ENERGY_2],
    ]);
    const thickness = [0, 1].map((level): Term => [level, ((level - 0.5) * EXNER_DIFFERENCE) / GRAVITY, THETA]);
    const spectra = sumOf(chain(this.products(state), mixing(8, 2, middle)), mixing(4, 2, thickness));
    return chain(spectra, transformsOf(sphere, 0, 2).synthesis);
  }

  /** Built for each use, so that a trajectory takes no more room than its spectral states. */
  private products(state: Float64Array): Linear {
    const map = () => chain(this.toFields, mixing(8, 8, this.productTerms(state)), this.analysis);
    return { tangent: (change) => map().tangent(change), adjoint: (sensitivity) => map().adjoint(sensitivity) };
  }

  private productTerms(state: Float64Array): Term[] {
    const fields = split(this.toFields.tangent(state), 8);
    const product = (to: number, factor: number, first: number, second: number): Term[] => [
      [to, scaled(factor, fields[first]), second],
      [to, scaled(factor, fields[second]), first],
    ];
    const terms: Term[] = [];
    for (const level of [0, 1]) {
      for (const component of [0, 1]) {
        const wind = 2 * level + component;
        const [force, crossWind, turn] = [FORCE_1 + wind, 2 * level + 1 - component, 1 - 2 * component];
        terms.push(
          [force, scaled(turn, this.dynamics.coriolis), crossWind],
          [force, level === 0 ? -1 / this.model.dragSeconds : 0, wind],
          ...product(force, turn / RADIUS_METRES, SCALARS + level, crossWind),
          ...product(force, 0.25 / RADIUS_METRES, SCALARS + DIVERGENCE, U_1 + component),
          ...product(force, -0.25 / RADIUS_METRES, SCALARS + DIVERGENCE, U_2 + component),
          ...product(FLUX + component, 0.5, SCALARS + THETA, wind),
          ...product(ENERGY_1 + level, 0.5, wind, wind),
        );
      }
    }
    return terms;
  }
}
