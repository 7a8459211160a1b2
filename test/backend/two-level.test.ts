import { describe, expect, test } from "vitest";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import { gaussianLatitudes } from "../../lib/core/gaussian-grid.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { SpectralGrid } from "../../lib/core/kernels/spectral.js";
import type { TwoLevelParameters } from "../../lib/core/kernels/two-level.js";
import { AGREEMENT, copyOf, expectClose, noise } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";
import { fieldsOf, gridOf, modelOn, type Shape } from "../support/grids.js";
import published from "./fixtures/two-level-12h.json";

const T10 = gridOf(10, 16, 32);
const T21 = gridOf(21, 32, 64);
const T31 = modelOn(gridOf(31, 48, 96), 18, 3);
const T42 = modelOn(gridOf(42, 64, 128), 30, 6);

/** The fixture's initial state: u at 750 and 250 hPa, v likewise, θ. */
const INITIAL: Shape[] = [
  (c, s, longitude) => 5 * c + 8 * c ** 3 * s * Math.cos(4 * longitude),
  (c, _, longitude) => 35 * c + 10 * c ** 2 * Math.sin(3 * longitude),
  (c, _, longitude) => 6 * c ** 3 * Math.sin(4 * longitude),
  (c, s, longitude) => 12 * c ** 4 * s * Math.cos(5 * longitude) + 4 * c ** 2 * Math.cos(3 * longitude),
  (c, s, longitude) => 40 * c ** 2 - 25 + 3 * c ** 6 * s * Math.sin(6 * longitude),
];

/** A state the model can hold: the lower level's divergence cancels the upper's. */
const RESOLVED: Shape[] = [(c) => 5 * c, (c) => 30 * c, (c, s) => -c * s, (c, s) => c * s, INITIAL[4]];

/** The initial state with noise at every scale. */
function roughEnsemble(grid: SpectralGrid, members: number): Ensemble {
  const state = fieldsOf(grid, INITIAL);
  const values = noise(members, members * state.length).map((value, index) => state[index % state.length] + 5 * value);
  return { members, size: state.length, values };
}

async function forecast({ twoLevel }: Backend, model: TwoLevelParameters, initial: Ensemble, steps: number) {
  const ensemble = copyOf(initial);
  await twoLevel.forecast(model, ensemble, steps);
  return ensemble;
}

async function heights({ twoLevel }: Backend, model: TwoLevelParameters, ensemble: Ensemble) {
  const result = emptyEnsemble(ensemble.members, 2 * model.latitudes * model.longitudes);
  await twoLevel.heights(model, ensemble, result);
  return result.values;
}

async function regridded({ twoLevel }: Backend, from: SpectralGrid, source: Ensemble, to: SpectralGrid) {
  const target = emptyEnsemble(source.members, 5 * to.latitudes * to.longitudes);
  await twoLevel.regrid(from, source, to, target);
  return target.values;
}

describe.each(allBackends)("%s", (_, backend) => {
  test.each(published.cases)("matches an independent 12-hour forecast at T$truncation", async (figures) => {
    const model = figures.truncation === 31 ? T31 : T42;
    const state = await forecast(backend, model, singleMember(fieldsOf(model, INITIAL)), 43_200 / model.stepSeconds);
    const fields = Float64Array.from([...state.values, ...(await heights(backend, model, state))]);
    for (const { row, column, lat, u, v, theta, height } of figures.points) {
      expect(gaussianLatitudes(model.latitudes).degrees[row]).toBeCloseTo(lat, 7);
      for (const [field, expected] of [...u, ...v, theta, ...height].entries()) {
        const actual = fields[(field * model.latitudes + row) * model.longitudes + column];
        expect(Math.abs(actual - expected), `field ${field}, row ${row}`).toBeLessThan(1e-6);
      }
    }
  });

  test("zero steps drop barotropic divergence and short waves, and nothing else", async () => {
    const barotropic: Shape = (c) => 3 * c;
    const short: Shape = (c, _, longitude) => c ** 11 * Math.cos(11 * longitude);
    const extra = fieldsOf(T10, [() => 0, () => 0, barotropic, barotropic, short]);
    const kept = fieldsOf(T10, RESOLVED);
    const state = singleMember(kept.map((value, index) => value + extra[index]));
    expectClose((await forecast(backend, modelOn(T10), state, 0)).values, kept, 1e-12);
  });

  test("solid-body rotation has the heights of gradient-wind balance", async () => {
    const wind: Shape = (c) => 20 * c;
    const state = singleMember(fieldsOf(T10, [wind, wind, () => 0, () => 0, () => 7]));
    const balanced: Shape = (_, s) => ((6.37122e6 * 7.292e-5 * 20 + 20 ** 2 / 2) * (1 / 3 - s * s)) / 9.80616;
    const thickness = (7 * 1004 * (0.75 ** (287 / 1004) - 0.25 ** (287 / 1004))) / 9.80616;
    const expected = fieldsOf(T10, [
      (...place) => balanced(...place) - thickness / 2,
      (...place) => balanced(...place) + thickness / 2,
    ]);
    expectClose(await heights(backend, { ...modelOn(T10), dragSeconds: 1e5 }, state), expected, 1e-12);
  });

  test.each([
    [T10, T21],
    [T21, T10],
  ])("regridding keeps a state that both grids resolve", async (from, to) => {
    const source = singleMember(fieldsOf(from, RESOLVED));
    expectClose(await regridded(backend, from, source, to), fieldsOf(to, RESOLVED), 1e-12);
  });

  test("a member that blows up comes back non-finite and spares its neighbours", async () => {
    const ensemble = roughEnsemble(T10, 3);
    const healthy = await forecast(backend, modelOn(T10), ensemble, 6);
    memberOf(ensemble, 1).set(memberOf(ensemble, 1).map((value) => 1e6 * value));
    const result = await forecast(backend, modelOn(T10), ensemble, 6);
    expect(memberOf(result, 1).every(Number.isFinite)).toBe(false);
    for (const member of [0, 2]) expectClose(memberOf(result, member), memberOf(healthy, member), 1e-13);
  });
});

const UNUSUAL: TwoLevelParameters = {
  ...gridOf(13, 22, 40),
  stepSeconds: 1000,
  diffusionSeconds: 5000,
  dragSeconds: 1e5,
  relaxationSeconds: 3e5,
  staticStabilityKelvin: 14,
  equilibriumContrastKelvin: 55,
};

describe.each([
  { model: modelOn(gridOf(5, 6, 12)), members: 21 },
  { model: modelOn(T10), members: 9 },
  { model: UNUSUAL, members: 7 },
  { model: T31, members: 2 },
  { model: T42, members: 1 },
])("$members rough members at T$model.truncation", ({ model, members }) => {
  const ensemble = roughEnsemble(model, members);
  test.each<[string, (backend: Backend) => Promise<Float64Array>]>([
    ["projection", async (backend) => (await forecast(backend, model, ensemble, 0)).values],
    ["forecast", async (backend) => (await forecast(backend, model, ensemble, 3)).values],
    ["heights", (backend) => heights(backend, model, ensemble)],
    ["regrid", (backend) => regridded(backend, model, ensemble, T21)],
  ])("%s agrees with the reference", async (_, run) => {
    const expected = await run(reference);
    for (const [name, backend] of nativeBackends) expectClose(await run(backend), expected, AGREEMENT, name);
  });
});
