import fc from "fast-check";
import { describe, test } from "vitest";
import type { Ensemble } from "../../lib/core/ensemble.js";
import type { AnalysisProblem, LocalizationProblem } from "../../lib/core/kernels/filters.js";
import type { Geometry, Locations, Taper } from "../../lib/core/locations.js";
import { analyzed, type FilterName, noisyProblem, scatteredLocations } from "../support/analyses.js";
import { AGREEMENT, expectClose, noise } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";
import { denseKalman, sampleGaussian } from "../support/dense-kalman.js";

const SEED = 1;
const SPHERE: Geometry = { kind: "sphere" };
const POLES_AND_SEAMS = [90, 0, -90, 77, 0, 180, 0, -180, 89.9, 359.9, 90, -120, -45, 360];

const taperKinds = fc.constantFrom<Taper["kind"]>("gaspari-cohn", "gaussian", "box");
const recipes = fc.record({
  seed: fc.nat(1_000_000),
  members: fc.oneof(fc.constantFrom(2, 7, 21), fc.integer({ min: 2, max: 26 })),
  points: fc.integer({ min: 1, max: 20 }),
  rowsAPoint: fc.constantFrom(1, 2, 5, 33),
  count: fc.oneof(fc.constantFrom(0, 1), fc.integer({ min: 2, max: 60 }), fc.integer({ min: 2, max: 60 })),
  errorVariance: fc.constantFrom(100, 1, 0.01),
  someWithoutSpread: fc.boolean(),
  geometry: fc.oneof(
    fc.constant(SPHERE),
    fc
      .array(fc.constantFrom(0, 4, 10), { minLength: 1, maxLength: 3 })
      .map((periods): Geometry => ({ kind: "cartesian", periods })),
  ),
  taperKind: taperKinds,
  /** The cutoff as a share of the domain. */
  reach: fc.constantFrom(0.03, 0.17, 0.41, 1.3),
  verticalKind: fc.option(taperKinds, { nil: undefined, freq: 2 }),
  scatteredElements: fc.boolean(),
});
type Recipe = typeof recipes extends fc.Arbitrary<infer Value> ? Value : never;

function taperOf(kind: Taper["kind"], cutoff: number): Taper {
  return kind === "gaussian" ? { kind, cutoff, sigma: cutoff / 2.5 } : { kind, cutoff };
}

function removeSpreadOfEveryThird({ size, values }: Ensemble): void {
  for (let index = size; index < values.length; index++) {
    if ((index % size) % 3 === 1) values[index] = values[index % size];
  }
}

function problemOf(recipe: Recipe): AnalysisProblem {
  const { seed, members, points, rowsAPoint, count, errorVariance } = recipe;
  const problem = noisyProblem(seed, members, points * rowsAPoint, count, errorVariance);
  if (recipe.someWithoutSpread) [problem.ensemble, problem.predictions].forEach(removeSpreadOfEveryThird);
  return problem;
}

function awkwardLocations(seed: number, geometry: Geometry, count: number): Locations {
  const locations = scatteredLocations(seed, geometry, count);
  if (geometry.kind === "sphere") locations.coordinates.set(POLES_AND_SEAMS.slice(0, 2 * Math.floor(count / 2)));
  return { ...locations, vertical: noise(seed + 1, count).map((height) => (height > 0.7 ? Number.NaN : height)) };
}

function localizationOf(recipe: Recipe): LocalizationProblem {
  const { seed, geometry, points, verticalKind } = recipe;
  const draws = noise(seed + 4, points * recipe.rowsAPoint);
  const pointOfElement = Int32Array.from(draws, (draw) => Math.floor(Math.abs(draw) * points));
  return {
    taper: taperOf(recipe.taperKind, recipe.reach * (geometry.kind === "sphere" ? 20_000 : 10)),
    ...(verticalKind && { verticalTaper: taperOf(verticalKind, 0.9) }),
    state: { ...awkwardLocations(seed + 5, geometry, points), ...(recipe.scatteredElements && { pointOfElement }) },
    observations: awkwardLocations(seed + 7, geometry, recipe.count),
  };
}

async function expectAgreement(filter: FilterName, problem: AnalysisProblem, localization?: LocalizationProblem) {
  const expected = await analyzed(reference, filter, problem, localization);
  for (const [name, backend] of nativeBackends) {
    expectClose((await analyzed(backend, filter, problem, localization)).values, expected.values, AGREEMENT, name);
  }
}

describe.each(["ensrf", "etkf", "letkf"] as const)("%s", (filter) => {
  test("unlocalized, every backend gives the Kalman mean and covariance", async () => {
    const property = fc.asyncProperty(recipes, async (recipe) => {
      const problem = problemOf({ ...recipe, rowsAPoint: 1 });
      const expected = denseKalman(problem);
      for (const [name, backend] of allBackends) {
        const actual = sampleGaussian(await analyzed(backend, filter, problem));
        expectClose(
          [...actual.mean, ...actual.covariance],
          [...expected.mean, ...expected.covariance],
          AGREEMENT,
          name,
        );
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: 40 });
  });

  test("every vector level agrees with the reference", async () => {
    const property = fc.asyncProperty(recipes, (recipe) =>
      expectAgreement(filter, problemOf(recipe), filter === "etkf" ? undefined : localizationOf(recipe)),
    );
    await fc.assert(property, { seed: SEED, numRuns: 150 });
  });

  test.each([
    { name: "a dense network", members: 20, points: 150, rows: 5, count: 700, variance: 0.3 },
    { name: "40 members", members: 40, points: 19, rows: 3, count: 400, variance: 0.3 },
    { name: "130 members", members: 130, points: 2, rows: 2, count: 600, variance: 0.3 },
    { name: "300 rows a point", members: 21, points: 9, rows: 300, count: 120, variance: 0.3 },
    { name: "accurate observations", members: 21, points: 40, rows: 2, count: 70, variance: 1e-4 },
    { name: "very accurate observations", members: 21, points: 40, rows: 2, count: 70, variance: 1e-10 },
  ])("agrees with the reference for $name", async ({ members, points, rows, count, variance }) => {
    await expectAgreement(filter, noisyProblem(SEED, members, points * rows, count, variance), {
      taper: taperOf("gaspari-cohn", 7000),
      state: awkwardLocations(SEED + 5, SPHERE, points),
      observations: awkwardLocations(SEED + 7, SPHERE, count),
    });
  });
});
