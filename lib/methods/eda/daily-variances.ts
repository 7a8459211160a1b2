import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { FilterSetup } from "../../core/components/filter.js";
import { normOf } from "../../core/components/model.js";
import type { Estimates } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { scaledRoot } from "../../covariance/roots.js";
import { ensembleVariances } from "../../covariance/variances.js";
import { NAME, type Settings } from "./options.js";

type Scaling = NonNullable<Settings["ensembleVariances"]> & { readonly sdFactor: number };

/**
 * B with its static correlations and the ensemble's variances. Where the members use it too, a small spread gives a
 * small gain, which lets in less observation noise and so gives a smaller spread still: the floor ends that.
 */
export function dailyVariances(root: CovarianceRoot, { sdFactor, floor, smoothing }: Scaling, setup: FilterSetup) {
  const staticSds =
    root.standardDeviations ?? refuse(`${NAME}.ensembleVariances: B's root does not tell its "standardDeviations"`);
  const weights = setup.model && normOf(setup.model).weights;
  return async (backgrounds: Ensemble, context: Context): Promise<{ root: CovarianceRoot; estimates: Estimates }> => {
    const variances = await ensembleVariances(backgrounds, setup, { smoothing, floor: 0 }, context);
    let [floored, dailySquares, staticSquares] = [0, 0, 0];
    const standardDeviations = staticSds.map((staticSd, element) => {
      const found = sdFactor * Math.sqrt(variances[element]);
      const sd = Math.max(found, floor * staticSd);
      const weight = weights?.[element] ?? 1;
      if (sd > found) floored++;
      dailySquares += weight * sd ** 2;
      staticSquares += weight * staticSd ** 2;
      return sd;
    });
    return {
      root: scaledRoot(root, { standardDeviations }),
      estimates: { sdRatio: Math.sqrt(dailySquares / staticSquares), flooredShare: floored / variances.length },
    };
  };
}
