import type { Ensemble } from "../../lib/core/ensemble.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { AnalysisProblem, LocalizationProblem } from "../../lib/core/kernels/filters.js";
import type { Geometry, Locations } from "../../lib/core/locations.js";
import { copyOf, noise, noisyEnsemble } from "./arrays.js";

export type FilterName = "ensrf" | "etkf" | "letkf";

/** Random members, predictions and observations, with error variances within half of `errorVariance`. */
export function noisyProblem(seed: number, members: number, size: number, count: number, errorVariance = 0.3) {
  return {
    ensemble: noisyEnsemble(seed, members, size),
    predictions: noisyEnsemble(seed + 1, members, count),
    values: noise(seed + 2, count),
    errorVariances: noise(seed + 3, count).map((value) => errorVariance * (1 + value / 2)),
  } satisfies AnalysisProblem;
}

export function locationsOf(geometry: Geometry, points: number[][], vertical?: number[]): Locations {
  const coordinates = Float64Array.from(points.flat());
  return { geometry, count: points.length, coordinates, ...(vertical && { vertical: Float64Array.from(vertical) }) };
}

/** Points anywhere on the sphere, or within 0 to 10 on each axis. */
export function scatteredLocations(seed: number, geometry: Geometry, count: number): Locations {
  const coordinates =
    geometry.kind === "sphere"
      ? noise(seed, 2 * count).map((value, index) => value * (index % 2 === 0 ? 90 : 180))
      : noise(seed, (geometry.kind === "custom" ? geometry.dimensions : geometry.periods.length) * count).map(
          (value) => 5 + 5 * value,
        );
  return { geometry, count, coordinates };
}

/** A box wider than the Earth: every weight is 1. */
export function allCovering({ ensemble, predictions }: AnalysisProblem): LocalizationProblem {
  return {
    taper: { kind: "box", cutoff: 30_000 },
    state: scatteredLocations(1, { kind: "sphere" }, ensemble.size),
    observations: scatteredLocations(2, { kind: "sphere" }, predictions.size),
  };
}

/** The analysis, leaving the problem as it was. With no localization the LETKF gets an all-covering box. */
export async function analyzed(
  { filters }: Backend,
  filter: FilterName,
  original: AnalysisProblem,
  localization?: LocalizationProblem,
): Promise<Ensemble> {
  const problem = { ...original, ensemble: copyOf(original.ensemble) };
  if (filter === "ensrf") await filters.ensrf(problem, localization);
  else if (filter === "letkf") await filters.letkf(problem, localization ?? allCovering(problem));
  else await filters.etkf(problem);
  return problem.ensemble;
}
