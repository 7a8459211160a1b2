import { describe, expect, it } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import {
  GAS_CONSTANT,
  GRAVITY,
  HEAT_CAPACITY,
  type MoistParameters,
  RADIUS_METRES,
  ROTATION_PER_SECOND,
} from "../../lib/core/kernels/moist.js";
import { RandomStream } from "../../lib/core/random.js";
import { areaWeights, gridLocations } from "../../lib/grids/spectral-grid.js";
import { climateStart } from "../../lib/models/moist/climate-start.js";
import { layerThicknesses } from "../../lib/models/moist/levels.js";
import { type MoistOptions, moist, moistParameters } from "../../lib/models/moist/moist.js";
import { fieldsOf, stateSize } from "../../lib/models/moist/state.js";
import { windErrors } from "../../lib/studies/reproduce/dry-core/baroclinic.js";
import { baroclinicCase } from "../../lib/studies/reproduce/dry-core/baroclinic-state.js";
import { advanceDays } from "../../lib/studies/reproduce/dry-core/runs.js";
import { nativeBackends, reference } from "../support/backends.js";

const [, native] = nativeBackends[nativeBackends.length - 1];
const FIELDS = ["u", "v", "t", "q", "ps"] as const;
const parametersOf = (options: MoistOptions) => moistParameters(moist(options), "a test");
const largest = (values: Float64Array) => values.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
const gap = (found: Float64Array, wanted: Float64Array) => largest(found.map((each, at) => each - wanted[at]));

/** Climate starts, with noise in the winds so that every term is at work from the first step. */
function starts(model: MoistParameters, members: number): Ensemble {
  const ensemble = emptyEnsemble(members, stateSize(model));
  for (let member = 0; member < members; member++) {
    const random = new RandomStream({ seed: 1, purpose: "start", cycle: 0, member });
    memberOf(ensemble, member).set(climateStart(model, random));
    const { u, v } = fieldsOf(model, memberOf(ensemble, member));
    for (const wind of [u, v]) wind.set(wind.map((each) => each + 5 * random.normal()));
  }
  return ensemble;
}

async function forecast(backend: Backend, model: MoistParameters, members: number, steps: number) {
  const ensemble = starts(model, members);
  const accumulate = emptyEnsemble(members, 2 * model.latitudes * model.longitudes + 2);
  await backend.moist.forecast(model, ensemble, steps, { startHours: 31, accumulate });
  return { state: ensemble.values, sums: accumulate.values };
}

/** Global means, each times g. */
function invariants(model: MoistParameters, state: Float64Array) {
  const { u, v, t, q, ps } = fieldsOf(model, state);
  const { coordinates } = gridLocations(model);
  const thicknesses = layerThicknesses(model);
  const sums = { mass: 0, water: 0, kinetic: 0, energy: 0, relativeMomentum: 0, momentum: 0 };
  for (const [point, area] of areaWeights(model).entries()) {
    const arm = RADIUS_METRES * Math.cos((Math.PI * coordinates[2 * point]) / 180);
    for (let level = 0, at = point; level < thicknesses.length; level++, at += ps.length) {
      const mass = area * ps[point] * thicknesses[level];
      const kinetic = (u[at] ** 2 + v[at] ** 2) / 2;
      sums.mass += mass;
      sums.water += mass * q[at];
      sums.kinetic += mass * kinetic;
      sums.energy += mass * (kinetic + HEAT_CAPACITY * t[at] + model.surfaceGeopotential[point]);
      sums.relativeMomentum += mass * arm * u[at];
      sums.momentum += mass * arm * (u[at] + ROTATION_PER_SECOND * arm);
    }
  }
  return sums;
}

describe("the native moist forecast", () => {
  it.each<[string, MoistOptions, number]>([
    ["a projection", { truncation: 7 }, 0],
    ["dry flow over mountains", { truncation: 10, physics: "none", orography: "earth", levels: 3 }, 5],
    ["Held–Suarez on 11 levels", { truncation: 5, physics: "held-suarez", levels: 11, diffusionOrder: 4 }, 4],
    ["daily-mean sunlight in July", { truncation: 5, physics: { startDay: 200, seasonalCycle: false } }, 2],
    ["all the physics, into a second segment", { truncation: 5, physics: { diurnalCycle: true } }, 8],
  ])("agrees with the reference for %s", async (_, options, steps) => {
    const model = parametersOf(options);
    const wanted = await forecast(reference, model, 1, steps);
    for (const [name, backend] of nativeBackends) {
      const found = await forecast(backend, model, 1, steps);
      for (const field of FIELDS) {
        const [ours, theirs] = [found, wanted].map(({ state }) => fieldsOf(model, state)[field]);
        expect(gap(ours, theirs) / largest(theirs), `${name}: ${field}`).toBeLessThan(1e-10);
      }
      const [ours, theirs] = [found, wanted].map(({ sums }) => sums.with(-2, sums[sums.length - 2] / 1e5));
      expect(gap(ours, theirs), `${name}: sums, with pressure in bars`).toBeLessThan(1e-10);
    }
  });

  it("gives the same bits on any number of threads", async () => {
    const model = parametersOf({ truncation: 10 });
    const [one, three] = await Promise.all([1, 3].map((threads) => forecast(createBackend({ threads }), model, 5, 8)));
    expect([gap(three.state, one.state), gap(three.sums, one.sums)]).toEqual([0, 0]);
  });

  it("is the same model in one long call as in calls of 6 h", async () => {
    const model = parametersOf({ truncation: 7, stepsPerDay: 24, physics: { diurnalCycle: true } });
    const cycled = starts(model, 1);
    for (const startHours of [31, 37]) await native.moist.forecast(model, cycled, model.segmentSteps, { startHours });
    expect(gap(cycled.values, (await forecast(native, model, 1, 2 * model.segmentSteps)).state)).toBeLessThan(1e-6);
  });

  it("keeps an isothermal atmosphere at rest over mountains", async () => {
    const model = parametersOf({ truncation: 10, physics: "none", orography: "earth", diffusionHours: false });
    const state = new Float64Array(stateSize(model));
    const { u, v, t, ps } = fieldsOf(model, state);
    t.fill(250);
    ps.set(model.surfaceGeopotential.map((each) => 1e5 * Math.exp(-each / (GAS_CONSTANT * 250))));
    await advanceDays({ backend: native }, model, state, 1);
    expect(largest(model.surfaceGeopotential) / GRAVITY).toBeGreaterThan(1500);
    expect(Math.max(largest(u), largest(v))).toBeLessThan(1e-9);
  });

  it("conserves mass and water exactly, and energy and angular momentum closely", async () => {
    const model = parametersOf({ truncation: 15, physics: "none", diffusionHours: false, stepsPerDay: 100 });
    const state = starts(model, 1).values;
    await advanceDays({ backend: native }, model, state, 0);
    const [start, before] = [state.slice(), invariants(model, state)];
    await advanceDays({ backend: native }, model, state, 1);
    const after = invariants(model, state);
    expect(gap(fieldsOf(model, state).v, fieldsOf(model, start).v)).toBeGreaterThan(5);
    expect(after.mass / before.mass).toBeCloseTo(1, 12);
    expect(after.water / before.water).toBeCloseTo(1, 12);
    // Against the parts that the flow can change, which are under 1% of the totals.
    expect(Math.abs(after.energy - before.energy) / before.kinetic).toBeLessThan(2e-3);
    expect(Math.abs(after.momentum - before.momentum) / before.relativeMomentum).toBeLessThan(1e-3);
  });

  it("holds Jablonowski and Williamson's jets, which need their own ground", async () => {
    const driftOver = async (ground: number) => {
      const { model, state } = baroclinicCase({ truncation: 15, levels: 16, diffusionHours: false }, 0);
      const surfaceGeopotential = model.surfaceGeopotential.map((each) => ground * each);
      await advanceDays({ backend: native }, model, state, 0);
      const start = state.slice();
      await advanceDays({ backend: native }, { ...model, surfaceGeopotential }, state, 1);
      return windErrors({ model, state }, start).drift;
    };
    expect(await driftOver(1)).toBeLessThan(0.05);
    expect(await driftOver(0)).toBeGreaterThan(0.5);
  });
});

describe.each([
  ["reference", reference],
  ["native", native],
])("the %s moist forecast", (_, backend) => {
  const model = parametersOf({ truncation: 5, levels: 2, physics: "none" });

  it.each<[Partial<MoistParameters>, string]>([
    [{ sigma: Float64Array.of(0.25, 0.75) }, "ENSDA_INVALID_ARGUMENT"],
    [{ segmentSteps: 0 }, "ENSDA_INVALID_ARGUMENT"],
    [{ filterStrength: 2 }, "ENSDA_INVALID_ARGUMENT"],
    [{ landFraction: new Float64Array(3) }, "ENSDA_INVALID_LENGTH"],
  ])("refuses %o", async (change, code) => {
    const call = backend.moist.forecast({ ...model, ...change }, starts(model, 1), 1, { startHours: 0 });
    await expect(call).rejects.toMatchObject({ code });
  });

  it("returns a member with no surface pressure as not finite", async () => {
    const state = starts(model, 1).values.with(-1, -1);
    await backend.moist.forecast(model, singleMember(state), 1, { startHours: 0 });
    expect(state.every(Number.isFinite)).toBe(false);
  });
});
