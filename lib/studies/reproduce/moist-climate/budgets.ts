import { dotOf } from "../../../core/arithmetic.js";
import { GRAVITY, type MoistParameters } from "../../../core/kernels/moist.js";
import { areaWeights } from "../../../grids/spectral-grid.js";
import { layerThicknesses } from "../../../models/moist/levels.js";
import { fieldsOf } from "../../../models/moist/state.js";

/** One conserved quantity over a run, as global means: Pa for mass, kg/m² for water. */
export interface Budget {
  /** Measured on the states that the model returns, not taken from its kernel. */
  first: number;
  last: number;
  /** Evaporation and rain. */
  gained: number;
  lost: number;
  /** The sum of what the fixer added in each forecast, and the sum of the sizes of those amounts. */
  fixed: number;
  fixedGross: number;
}

/** What is left after the fixer, which makes up for what the discrete equations lose. */
export function residualOf({ first, last, gained, lost }: Budget): number {
  return last - first - (gained - lost);
}

/** Follows the mass and water of one state through successive forecasts. */
export class Budgets {
  readonly mass: Budget;
  readonly water: Budget;
  readonly #areas: Float64Array;

  constructor(
    private readonly model: MoistParameters,
    state: Float64Array,
  ) {
    this.#areas = areaWeights(model);
    const opening = (first: number) => ({ first, last: first, gained: 0, lost: 0, fixed: 0, fixedGross: 0 });
    [this.mass, this.water] = this.#contents(state).map(opening);
  }

  /** `sums` is what one forecast accumulated, from zero, and `state` its result. */
  add(state: Float64Array, sums: Float64Array): void {
    const points = this.#areas.length;
    this.water.lost += dotOf(this.#areas, sums);
    this.water.gained += dotOf(this.#areas, sums.subarray(points));
    const contents = this.#contents(state);
    for (const [index, budget] of [this.mass, this.water].entries()) {
      budget.last = contents[index];
      budget.fixed += sums[2 * points + index];
      budget.fixedGross += Math.abs(sums[2 * points + index]);
    }
  }

  #contents(state: Float64Array): [mass: number, water: number] {
    const { q, ps } = fieldsOf(this.model, state);
    const columns = new Float64Array(ps.length);
    for (const [level, thickness] of layerThicknesses(this.model).entries()) {
      for (let point = 0; point < ps.length; point++)
        columns[point] += thickness * ps[point] * q[level * ps.length + point];
    }
    return [dotOf(this.#areas, ps), dotOf(this.#areas, columns) / GRAVITY];
  }
}
