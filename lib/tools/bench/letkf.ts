import { createBackend } from "../../backend/create.js";
import { letkfLapackBaseline } from "../../backend/native/filters.js";
import { sharedEnsemble } from "../../core/ensemble.js";
import type { AnalysisProblem, LocalizationProblem } from "../../core/kernels/filters.js";
import { EARTH_RADIUS_KM, type Locations } from "../../core/locations.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { builtInStations } from "../../observations/built-in-stations.js";
import { randomProblem } from "../doctor/samples.js";
import { type Comparison, meanSeconds } from "./benchmark.js";
import { requireAccuracy } from "./timer.js";

// As in the two-level experiment.
const CUTOFF_KM = 3500;
export const ELEMENTS_A_POINT = 5;
const OBSERVATIONS_A_STATION = 2;

const RADIANS = Math.PI / 180;
const GOLDEN_ANGLE_DEGREES = 180 * (3 - Math.sqrt(5));

export function onSphere(points: readonly { lat: number; lon: number }[]): Locations {
  const coordinates = Float64Array.from(points.flatMap(({ lat, lon }) => [lat, lon]));
  return { geometry: { kind: "sphere" }, count: points.length, coordinates };
}

/** A Fibonacci lattice: however few its points, they meet dense and sparse parts of the network in proportion. */
export function evenlySpread(count: number) {
  return Array.from({ length: count }, (_, point) => ({
    lat: Math.asin(1 - (2 * point + 1) / count) / RADIANS,
    lon: (point * GOLDEN_ANGLE_DEGREES) % 360,
  }));
}

export function stationNetwork(state: Locations, observationsAStation: number): LocalizationProblem {
  const observations = onSphere(builtInStations().flatMap((site) => Array(observationsAStation).fill(site)));
  return { taper: { kind: "gaspari-cohn", cutoff: CUTOFF_KM }, state, observations };
}

export function meanLocalObservations({ state, observations }: LocalizationProblem): number {
  const points = state.coordinates.map((degrees) => degrees * RADIANS);
  const sites = observations.coordinates.map((degrees) => degrees * RADIANS);
  const leastCosine = Math.cos(CUTOFF_KM / EARTH_RADIUS_KM);
  let pairs = 0;
  for (let point = 0; point < points.length; point += 2) {
    for (let site = 0; site < sites.length; site += 2) {
      const across = Math.cos(points[point]) * Math.cos(sites[site]) * Math.cos(points[point + 1] - sites[site + 1]);
      if (Math.sin(points[point]) * Math.sin(sites[site]) + across > leastCosine) pairs++;
    }
  }
  return pairs / state.count;
}

/** Analyses a fresh copy of the background in every round. */
export function side(problem: AnalysisProblem, analyze: (problem: AnalysisProblem) => Promise<void>) {
  const ensemble = sharedEnsemble(problem.ensemble.members, problem.ensemble.size);
  const timer = () => {
    ensemble.values.set(problem.ensemble.values);
    return meanSeconds(1, () => analyze({ ...problem, ensemble }));
  };
  return { timer, analysis: ensemble.values };
}

function comparison(members: number, points: number, target?: number): Comparison {
  return {
    name: `LETKF K = ${members}`,
    baseline: "dsyrk + dsyevd + dgemm",
    target,
    async prepare({ quick, signal }) {
      const backend = createBackend({ threads: 1 });
      const state = onSphere(evenlySpread(quick ? points / 8 : points));
      const localization = stationNetwork(state, OBSERVATIONS_A_STATION);
      const problem = randomProblem(members, ELEMENTS_A_POINT * state.count, localization.observations.count);
      const ours = side(problem, (copy) => backend.filters.letkf(copy, localization, signal));
      const baseline = side(problem, (copy) => letkfLapackBaseline(backend)(copy, localization));
      return {
        workload: `${state.count} points, ${Math.round(meanLocalObservations(localization))} observations each`,
        ours: ours.timer,
        baseline: baseline.timer,
        verify: () => requireAccuracy("the LETKF", relativeDifference(ours.analysis, baseline.analysis)),
      };
    },
  };
}

export const letkf: Comparison[] = [
  comparison(20, 4608, 8),
  comparison(40, 4608, 8),
  comparison(100, 768, 3),
  comparison(200, 256, 3),
];
