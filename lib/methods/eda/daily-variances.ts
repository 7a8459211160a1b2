import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { FilterSetup } from "../../core/components/filter.js";
import { normOf } from "../../core/components/model.js";
import type { Estimates } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { scaledRoot } from "../../covariance/roots.js";
import { ensembleVariances } from "../../covariance/variances.js";
import { NAME } from "./options.js";

interface Scaling {
  readonly sdFactor: number;
  readonly floor: number;
  readonly smoothing?: number;
}

/**
 * B with its static correlations and the ensemble's variances. Where the members use it too, a small spread gives a
 * small gain, which lets in less observation noise and so gives a smaller spread still: the floor ends that.
 */
export class DailyVariances {
  readonly #staticSds: Float64Array;
  readonly #weights?: Float64Array;

  constructor(
    private readonly staticRoot: CovarianceRoot,
    private readonly scaling: Scaling,
    private readonly setup: FilterSetup,
  ) {
    this.#staticSds =
      staticRoot.standardDeviations ??
      refuse(`${NAME}.ensembleVariances: B's root does not tell its "standardDeviations"`);
    this.#weights = setup.model && normOf(setup.model).weights;
  }

  async of(backgrounds: Ensemble, context: Context): Promise<{ root: CovarianceRoot; estimates: Estimates }> {
    const { sdFactor, floor, smoothing } = this.scaling;
    const variances = await ensembleVariances(backgrounds, this.setup, { smoothing, floor: 0 }, context);
    let [floored, dailySquares, staticSquares] = [0, 0, 0];
    const standardDeviations = this.#staticSds.map((staticSd, element) => {
      const found = sdFactor * Math.sqrt(variances[element]);
      const sd = Math.max(found, floor * staticSd);
      const weight = this.#weights?.[element] ?? 1;
      if (sd > found) floored++;
      dailySquares += weight * sd ** 2;
      staticSquares += weight * staticSd ** 2;
      return sd;
    });
    return {
      root: scaledRoot(this.staticRoot, { standardDeviations }),
      estimates: { sdRatio: Math.sqrt(dailySquares / staticSquares), flooredShare: floored / variances.length },
    };
  }
}
