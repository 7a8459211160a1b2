import { describe, expect, it } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import type { LocalizationProblem } from "../../lib/core/kernels/filters.js";
import type { CustomGeometry, Geometry } from "../../lib/core/locations.js";
import { analyzed, noisyProblem, scatteredLocations } from "../support/analyses.js";
import { AGREEMENT, expectClose, expectSameBits, noise } from "../support/arrays.js";
import { allBackends, reference } from "../support/backends.js";

const [POINTS, OBSERVATIONS] = [53, 150];
const problem = noisyProblem(1, 6, 2 * POINTS, OBSERVATIONS);
const FILTERS = ["ensrf", "letkf"] as const;

const plane: CustomGeometry = {
  kind: "custom",
  dimensions: 2,
  distance: (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]),
};

function localizationIn(geometry: Geometry): LocalizationProblem {
  const heights = (seed: number, count: number) =>
    noise(seed, count).map((value) => (value > 0.7 ? Number.NaN : value));
  return {
    taper: { kind: "gaspari-cohn", cutoff: 3 },
    verticalTaper: { kind: "gaspari-cohn", cutoff: 1 },
    state: { ...scatteredLocations(1, geometry, POINTS), vertical: heights(3, POINTS) },
    observations: { ...scatteredLocations(2, geometry, OBSERVATIONS), vertical: heights(4, OBSERVATIONS) },
  };
}

/** Observations in a strip round the point, backwards and twice over. */
const inStrip: CustomGeometry["neighbours"] =
  ({ count, coordinates }, cutoff) =>
  (point) => {
    const near = [...Array(count).keys()].filter((index) => Math.abs(coordinates[2 * index] - point[0]) <= cutoff);
    return [...near, ...near].reverse();
  };

describe.each(allBackends)("a custom geometry on %s", (_name, backend) => {
  it.each(FILTERS)("%s equals the built-in geometry that it imitates, with or without a shortcut", async (filter) => {
    const expected = await analyzed(reference, filter, problem, localizationIn({ kind: "cartesian", periods: [0, 0] }));
    const measured = await analyzed(backend, filter, problem, localizationIn(plane));
    expectClose(measured.values, expected.values, AGREEMENT);
    const searched = await analyzed(backend, filter, problem, localizationIn({ ...plane, neighbours: inStrip }));
    expectSameBits(searched.values, measured.values);
  });

  it.each(FILTERS)("%s leaves unconnected points alone, in five dimensions", async (filter) => {
    const geometry: Geometry = {
      kind: "custom",
      dimensions: 5,
      distance: (a, b) => (a[4] > 5 === b[4] > 5 ? 0 : Infinity),
    };
    const { state, observations } = localizationIn(geometry);
    observations.coordinates.fill(9);
    const { values } = await analyzed(backend, filter, problem, {
      taper: { kind: "box", cutoff: 1 },
      state,
      observations,
    });
    const changed = Array.from(values.subarray(0, POINTS), (value, point) => value !== problem.ensemble.values[point]);
    expect(changed).toEqual(Array.from({ length: POINTS }, (_, point) => state.coordinates[5 * point + 4] > 5));
  });

  it.each(FILTERS)("%s measures again only when the cutoff or the locations change", async (filter) => {
    let calls = 0;
    const localization = localizationIn({ ...plane, distance: (a, b) => ++calls && plane.distance(a, b) });
    const pairs = (POINTS + (filter === "ensrf" ? OBSERVATIONS : 0)) * OBSERVATIONS;
    await analyzed(backend, filter, problem, localization);
    await analyzed(backend, filter, problem, localization);
    expect(calls).toBe(pairs);
    await analyzed(backend, filter, problem, { ...localization, taper: { kind: "box", cutoff: 4 } });
    await analyzed(backend, filter, problem, { ...localization, observations: { ...localization.observations } });
    expect(calls).toBe(3 * pairs);
  });

  it.each<[Partial<CustomGeometry>, RegExp]>([
    [{ distance: () => Number.NaN }, /distance returned NaN between/],
    [{ distance: () => -1 }, /distance returned -1/],
    [{ distance: undefined }, /distance must be a function/],
    [{ neighbours: () => () => [OBSERVATIONS] }, /neighbours gave 150/],
    [{ neighbours: () => () => [0.5] }, /neighbours gave 0.5/],
  ])("refuses faulty functions: %#", async (fault, message) => {
    await expect(analyzed(backend, "letkf", problem, localizationIn({ ...plane, ...fault }))).rejects.toThrow(message);
  });

  it("refuses two different geometries", async () => {
    const { observations } = localizationIn({ ...plane, distance: () => 1 });
    const mixed = { ...localizationIn(plane), observations };
    await expect(analyzed(backend, "letkf", problem, mixed)).rejects.toThrow(/different distance functions/);
  });
});

it.each(FILTERS)("%s in a custom geometry does not depend on the thread count", async (filter) => {
  const large = noisyProblem(2, 20, 40 * POINTS, OBSERVATIONS);
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => analyzed(createBackend({ threads }), filter, large, localizationIn(plane))),
  );
  expectSameBits(three.values, one.values);
});

it("an abort while measuring stops that call alone", async () => {
  const { filters } = createBackend({});
  const localization = localizationIn(plane);
  const [stopped, other] = [noisyProblem(1, 6, 2 * POINTS, OBSERVATIONS), noisyProblem(1, 6, 2 * POINTS, OBSERVATIONS)];
  const calls = [filters.letkf(stopped, localization, AbortSignal.abort()), filters.letkf(other, localization)];
  const [first, second] = await Promise.allSettled(calls);
  expect(first).toMatchObject({ reason: { code: "ENSDA_ABORTED" } });
  expect(second.status).toBe("fulfilled");
  expectClose(other.ensemble.values, (await analyzed(reference, "letkf", problem, localization)).values, AGREEMENT);
});
