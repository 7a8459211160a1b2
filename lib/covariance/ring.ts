/** A circulant covariance between whole fields on a ring. Its root is a convolution. */

import type { CovarianceRoot } from "../core/components/covariance.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";
import type { RingStencil } from "../core/kernels/covariance.js";
import { squareRoot } from "./matrices.js";
import type { Ring } from "./structure.js";

/** A longer ring is given the root of a ring of this length, so that its cost stays in proportion to its size. */
const LONGEST_PERIOD = 256;

export const reachOf = (points: number): number => Math.floor(Math.min(points, LONGEST_PERIOD) / 2);

/** The mean over the ring of x(j) y(j + lag), summed over the anomalies. */
function laggedProduct(anomalies: Ensemble, points: number, [first, second]: number[], lag: number): number {
  let sum = 0;
  for (let sample = 0; sample < anomalies.members; sample++) {
    const x = memberOf(anomalies, sample).subarray(first * points);
    const y = memberOf(anomalies, sample).subarray(second * points);
    for (let point = 0; point < points; point++) sum += x[point] * y[(point + points + lag) % points];
  }
  return sum / points;
}

/** The weights of the root. The sum of the anomalies' outer products is the sample covariance. */
export async function fitRing(anomalies: Ensemble, { points, fields }: Ring, context: Context): Promise<Float64Array> {
  const period = Math.min(points, LONGEST_PERIOD);
  const reach = reachOf(points);
  const size = fields * period;
  const matrix = emptyEnsemble(size, size);
  const entry = (pair: number[], point: number, lag: number): number =>
    (pair[0] * period + point) * size + pair[1] * period + ((point + period + lag) % period);
  const pairs = Array.from({ length: fields * fields }, (_, pair) => [Math.floor(pair / fields), pair % fields]);
  for (const pair of pairs) {
    for (let lag = -reach; lag <= reach; lag++) {
      // Cut off on a long ring, the covariances fade out over the outer half of their reach.
      const outer = period < points ? Math.max(0, (2 * Math.abs(lag)) / reach - 1) : 0;
      const covariance = Math.cos((Math.PI / 2) * outer) ** 2 * laggedProduct(anomalies, points, pair, lag);
      for (let point = 0; point < period; point++) matrix.values[entry(pair, point, lag)] = covariance;
    }
  }
  const { root } = await squareRoot(matrix, context);
  // Both ends of an even period's stencil fall on the opposite point.
  const share = (lag: number): number => (2 * Math.abs(lag) === period ? 0.5 : 1);
  const lags = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  return Float64Array.from(pairs.flatMap((pair) => lags.map((lag) => share(lag) * root.values[entry(pair, 0, lag)])));
}

function transposedStencil(stencil: RingStencil): RingStencil {
  const { fields, reach, weights } = stencil;
  const width = 2 * reach + 1;
  const mirrored = weights.map((_, index) => {
    const pair = Math.floor(index / width);
    return weights[((pair % fields) * fields + Math.floor(pair / fields)) * width + width - 1 - (index % width)];
  });
  return { ...stencil, weights: mirrored };
}

function varianceOf({ points, fields, reach, weights }: RingStencil, field: number): number {
  const width = 2 * reach + 1;
  let variance = 0;
  for (let from = 0; from < fields; from++) {
    const row = weights.subarray((field * fields + from) * width).subarray(0, width);
    variance += row.reduce((sum, weight) => sum + weight * weight, 0);
    if (2 * reach === points) variance += 2 * row[0] * row[width - 1];
  }
  return variance;
}

export function ringRoot({ points, fields }: Ring, weights: Float64Array): CovarianceRoot {
  const stencil = { points, fields, reach: reachOf(points), weights };
  const mirrored = transposedStencil(stencil);
  const standardDeviations = new Float64Array(fields * points);
  for (let field = 0; field < fields; field++) {
    standardDeviations.fill(Math.sqrt(varianceOf(stencil, field)), field * points, (field + 1) * points);
  }
  return {
    controlSize: fields * points,
    standardDeviations,
    apply: (controls, states, { backend, signal }) =>
      backend.covariance.convolveRing(stencil, controls, states, signal),
    adjoint: (states, controls, { backend, signal }) =>
      backend.covariance.convolveRing(mirrored, states, controls, signal),
  };
}
