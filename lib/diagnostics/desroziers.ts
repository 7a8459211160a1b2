import type { DiagnosticRun } from "../core/components/diagnostic.js";
import { ByName, Sums, savable } from "../core/saving/savable.js";

/** A variance in observation space. The two agree for a filter whose statistics are right. */
export interface DiagnosedVariance {
  /** From products of departures. It can be negative. */
  readonly diagnosed: number;
  /** What the filter took it to be. */
  readonly assumed: number;
}

/** The diagonal statistics of Desroziers et al. (2005), as means over the observations of one type. */
export interface DesroziersScore {
  readonly count: number;
  /** R, from (O − A)(O − B). */
  readonly observation: DiagnosedVariance;
  /** HBHᵀ, from (A − B)(O − B). */
  readonly background: DiagnosedVariance;
  /** HAHᵀ, from (A − B)(O − A). */
  readonly analysis: DiagnosedVariance;
}

function scoreOf({ values: [count, ...sums] }: Sums): DesroziersScore {
  const pair = (at: number): DiagnosedVariance => ({ diagnosed: sums[at] / count, assumed: sums[at + 1] / count });
  return { count, observation: pair(0), background: pair(2), analysis: pair(4) };
}

export function desroziers(): DiagnosticRun<Readonly<Record<string, DesroziersScore>>> {
  const byType = new ByName(() => new Sums(7));
  return {
    ...savable({ byType }),
    analysis({ observations: { values, errorVariances, types }, prior, posterior }) {
      for (let index = 0; index < values.length; index++) {
        const innovation = values[index] - prior.mean[index];
        const residual = values[index] - posterior.mean[index];
        const increment = posterior.mean[index] - prior.mean[index];
        const sums = byType.of(types[index]).values;
        sums[0]++;
        sums[1] += residual * innovation;
        sums[2] += errorVariances[index];
        sums[3] += increment * innovation;
        sums[4] += prior.variance[index];
        sums[5] += increment * residual;
        sums[6] += posterior.variance[index];
      }
    },
    summary: () => byType.map(scoreOf),
  };
}
