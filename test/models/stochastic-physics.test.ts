import { describe, expect, it } from "vitest";
import { sphereOf } from "../../lib/backend/reference/sphere.js";
import { startModel } from "../../lib/core/components/start-model.js";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, singleMember } from "../../lib/core/ensemble.js";
import { EARTH_RADIUS_KM } from "../../lib/core/locations.js";
import { areaWeights, gridLocations, quadraticGrid } from "../../lib/grids/spectral-grid.js";
import { createBackend, heatingErrorPatterns, memberOf, randomPatterns, twoLevel } from "../../lib/index.js";
import { AGREEMENT, expectClose, expectSameBits, noise } from "../support/arrays.js";
import { nativeBackends, reference } from "../support/backends.js";

const native = createBackend({ threads: 1 });
const RADIANS = Math.PI / 180;
const NEVER = 1e12;
const ALL = {
  skeb: { amplitude: 1.5, lengthKm: 800, timeHours: 4 },
  sppt: { sd: 0.8, lengthKm: 1500 },
  heatingError: { steadyKelvinPerDay: 1, diurnalKelvinPerDay: 2, eddyGrowthPerDay: -0.3 },
};

function copies(state: Float64Array, members: number) {
  const ensemble = emptyEnsemble(members, state.length);
  for (let member = 0; member < members; member++) memberOf(ensemble, member).set(state);
  return ensemble;
}

/** Copies of one state after a forecast of each length in turn. */
async function advanced(options, state, { members = 1, legs = [8], backend = native, startHours = 0 } = {}) {
  const ensemble = copies(state, members);
  const run = await startModel(twoLevel(options), members, createContext(backend, 1, 0));
  for (const [leg, hours] of legs.entries()) {
    await run.forecast(ensemble, { ...createContext(backend, 1, leg + 1), startHours, hours });
  }
  return ensemble;
}

/** A state from [u₁, u₂, v₁, v₂, θ] at each latitude and longitude in radians. */
function stateOf(truncation: number, values: (latitude: number, longitude: number) => number[]): Float64Array {
  const { count, coordinates } = gridLocations(quadraticGrid(truncation));
  const state = new Float64Array(5 * count);
  for (let point = 0; point < count; point++) {
    const here = values(RADIANS * coordinates[2 * point], RADIANS * coordinates[2 * point + 1]);
    for (const [field, value] of here.entries()) state[field * count + point] = value;
  }
  return state;
}

const roughState = (truncation: number) => noise(1, twoLevel({ truncation }).size).map((value) => 10 * value);
const minus = (left: Float64Array, right: Float64Array) => left.map((value, index) => value - right[index]);
const fieldOf = (state: Float64Array, field: number) =>
  state.subarray((field * state.length) / 5, ((field + 1) * state.length) / 5);

describe("random patterns", () => {
  it("have the stated variance, length scale and time scale, and are Gaussian", async () => {
    const [members, sd, lengthKm, timeHours] = [200, 2, 700, 6];
    const context = createContext(native, 1, 0);
    const patterns = await randomPatterns({ truncation: 31, sd, lengthKm, timeHours }, { ...context, members });
    const first = (await patterns.advance(0, context)).values;
    await patterns.advance(2, context);
    const later = (await patterns.advance(4, context)).values;
    const areas = areaWeights(quadraticGrid(31));
    const mean = (term: (index: number) => number) =>
      first.reduce((sum, _, index) => sum + areas[index % areas.length] * term(index), 0) / members;
    // With about 330 independent values a field, these means have standard errors below 0.006.
    expect(Math.abs(mean((i) => first[i] ** 2) / sd ** 2 - 1)).toBeLessThan(0.02);
    expect(Math.abs(mean((i) => later[i] ** 2) / sd ** 2 - 1)).toBeLessThan(0.02);
    expect(Math.abs(mean((i) => first[i] * later[i]) / sd ** 2 - Math.exp(-1))).toBeLessThan(0.02);
    expect(Math.abs(mean((i) => Number(Math.abs(later[i]) > 2 * sd)) - 0.0455)).toBeLessThan(0.004);
    expect(Math.abs(mean((i) => first[i] * first[(i + areas.length) % first.length])) / sd ** 2).toBeLessThan(0.02);
    for (const shift of [1, 2, 4]) {
      const eastward = (index: number) => index - (index % 96) + ((index + shift) % 96);
      const expected = areas.reduce((sum, area, point) => {
        const cosine = Math.cos(RADIANS * patterns.locations.coordinates[2 * point]);
        const distanceKm = 2 * EARTH_RADIUS_KM * Math.asin(cosine * Math.sin((Math.PI * shift) / 96));
        return sum + area * Math.exp(-0.5 * (distanceKm / lengthKm) ** 2);
      }, 0);
      expect(Math.abs(mean((i) => first[i] * first[eastward(i)]) / sd ** 2 - expected)).toBeLessThan(0.02);
    }
  });

  it("continue from a saved state, and refuse one of another size", async () => {
    const context = createContext(native, 1, 0);
    const start = (members) => randomPatterns({ truncation: 7, lengthKm: 0, timeHours: 6 }, { ...context, members });
    const [original, resumed, larger] = await Promise.all([2, 2, 3].map(start));
    await original.advance(3, context);
    resumed.restore(original.save());
    expectSameBits((await resumed.advance(3, context)).values, (await original.advance(3, context)).values);
    expect(() => larger.restore(original.save())).toThrow(/144 values, expected 216/);
  });
});

describe("a forced forecast", () => {
  it("agrees between the backends at every vector level", async () => {
    const options = { truncation: 10, ...ALL };
    const plan = { members: 2, legs: [16 / 3, 8 / 3], startHours: 5 };
    const expected = await advanced(options, roughState(10), { ...plan, backend: reference });
    for (const [name, backend] of nativeBackends) {
      const { values } = await advanced(options, roughState(10), { ...plan, backend });
      expectClose(values, expected.values, AGREEMENT, name);
    }
  });

  it("gives a member the same bits for any thread count and ensemble size, and its own noise", async () => {
    const options = { truncation: 21, ...ALL };
    const few = await advanced(options, roughState(21), { members: 2 });
    const many = await advanced(options, roughState(21), { members: 7, backend: createBackend({ threads: 3 }) });
    expectSameBits(many.values.subarray(0, few.values.length), few.values);
    expect(memberOf(few, 0)[0]).not.toBe(memberOf(few, 1)[0]);
  });

  it("is the plain forecast at zero amplitude", async () => {
    const off = { truncation: 10, skeb: { amplitude: 0 }, sppt: { sd: 0 }, heatingError: {} };
    const plain = await advanced({ truncation: 10 }, roughState(10));
    expectSameBits((await advanced(off, roughState(10))).values, plain.values);
  });

  it("refuses bad options by name", () => {
    expect(() => twoLevel({ skeb: { amplitude: -1 } })).toThrow(/skeb.amplitude/);
    expect(() => twoLevel({ sppt: { timeHours: 0 } })).toThrow(/sppt.timeHours/);
    expect(() => twoLevel({ skeb: { length: 500 } as never })).toThrow(/skeb.length: unknown key/);
  });
});

/** What one step of 1.08 s adds to the plain forecast, per day: the forcing, before the dynamics can answer it. */
async function forcingOf(base, options, state, plan = {}) {
  const stepsPerDay = 80_000;
  const legs = [24 / stepsPerDay];
  const plain = await advanced({ ...base, stepsPerDay }, state, { legs });
  const forced = await advanced({ ...base, ...options, stepsPerDay }, state, { ...plan, legs });
  return Array.from({ length: forced.members }, (_, member) =>
    minus(memberOf(forced, member), plain.values).map((value) => value * stepsPerDay),
  );
}

describe("backscatter", () => {
  const grid = quadraticGrid(21);
  const areas = areaWeights(grid);
  const energy = (state, level, within = (_point: number) => true) =>
    areas.reduce((sum, area, point) => {
      const squared = fieldOf(state, level)[point] ** 2 + fieldOf(state, 2 + level)[point] ** 2;
      return within(point) ? sum + (area * squared) / 2 : sum;
    }, 0);

  it("forces only rotational wind, at the level and in the place where energy is dissipated", async () => {
    // A packet of short waves at 250 hPa, around 45°N 180°E.
    const packet = stateOf(21, (latitude, longitude) => {
      const envelope = Math.exp(-((latitude - Math.PI / 4) ** 2 + (longitude - Math.PI) ** 2 / 2) / 0.1);
      return [0, envelope * Math.sin(12 * longitude)];
    });
    const sphere = sphereOf(grid);
    const [vorticity, divergence] = [0, 1].map(() => new Float64Array(sphere.spectrumLength));
    const state = new Float64Array(packet.length);
    sphere.analyze(fieldOf(packet, 1), vorticity);
    sphere.synthesizeWinds(vorticity, divergence, fieldOf(state, 1), fieldOf(state, 3));
    const [forcing] = await forcingOf({ truncation: 21 }, { skeb: {} }, state);
    const { coordinates } = gridLocations(grid);
    const near = (point) => coordinates[2 * point] > 0 && Math.abs(coordinates[2 * point + 1] - 180) < 90;
    expect(energy(forcing, 1, near) / energy(forcing, 1)).toBeGreaterThan(0.95);
    expect(energy(forcing, 0) / energy(forcing, 1)).toBeLessThan(1e-6);
    sphere.analyzeWinds(fieldOf(forcing, 1), fieldOf(forcing, 3), vorticity, divergence);
    expect(Math.hypot(...divergence) / Math.hypot(...vorticity)).toBeLessThan(1e-3);
    expect(Math.hypot(...fieldOf(forcing, 4)) / Math.hypot(...fieldOf(forcing, 1))).toBeLessThan(1e-3);
  });

  it("leaves a flow alone that diffusion does not touch", async () => {
    const options = { truncation: 10, diffusionHours: 1e30 };
    const forced = await advanced({ ...options, skeb: {} }, roughState(10));
    expectClose(forced.values, (await advanced(options, roughState(10))).values, 1e-12);
  });

  it("puts in amplitude² times the dissipated energy where the dissipation is smooth", async () => {
    // Solid rotation, u = U cos φ, loses energy at the rate (2 / T(T + 1))⁴ ⟨u²⟩ / τ, with ⟨u²⟩ = ⅔ U².
    const [speed, amplitude, timeHours, members] = [30, 2, 5, 150];
    const state = stateOf(21, (latitude) => [0, speed * Math.cos(latitude)]);
    const skeb = { amplitude, timeHours, lengthKm: 800 };
    const forcings = await forcingOf({ truncation: 21, diffusionHours: 3 }, { skeb }, state, { members });
    const meanSquare = forcings.reduce((sum, forcing) => sum + 2 * energy(forcing, 1), 0) / members;
    const dissipatedPerDay = (2 / (21 * 22)) ** 4 * (2 / 3) * speed ** 2 * (24 / 3);
    const ratio = (meanSquare * (timeHours / 24)) / dissipatedPerDay;
    expect(Math.abs(ratio / amplitude ** 2 - 1)).toBeLessThan(0.05);
  });
});

describe("SPPT", () => {
  const base = { truncation: 21, equilibriumContrastKelvin: 0, relaxationDays: 20, dragDays: 4 };
  const areas = areaWeights(quadraticGrid(21));
  const warm = stateOf(21, () => [0, 0, 0, 0, 20]);
  const rootMeanSquare = (forcings) =>
    Math.sqrt(
      forcings.reduce((sum, f) => sum + areas.reduce((part, area, i) => part + area * fieldOf(f, 4)[i] ** 2, 0), 0) /
        forcings.length,
    );

  it("perturbs a relaxation of 1 K/day by its standard deviation, and never by more than itself", async () => {
    const forcings = (sd) => forcingOf(base, { sppt: { sd, lengthKm: 1000 } }, warm, { members: 60 });
    expect(Math.abs(rootMeanSquare(await forcings(0.2)) / 0.2 - 1)).toBeLessThan(0.04);
    const saturated = rootMeanSquare(await forcings(100));
    expect(saturated).toBeLessThanOrEqual(1);
    expect(saturated).toBeGreaterThan(0.85);
  });

  it("multiplies the drag by the same pattern", async () => {
    const state = stateOf(21, (latitude) => [4 * Math.cos(latitude), 0, 0, 0, 20]);
    const [forcing] = await forcingOf(base, { sppt: { sd: 0.2, lengthKm: 2000 } }, state);
    // Both tendencies are −1 a day at the equator. The model then drops the barotropic divergence of that force.
    const force = new Float64Array(state.length);
    force.set(fieldOf(forcing, 4).map((value, point) => (value * state[point]) / 4));
    await twoLevel(base).constrain?.(singleMember(force), createContext(native, 1, 0));
    expectClose(forcing.subarray(0, 4 * areas.length), force.subarray(0, 4 * areas.length), 0.01);
  });
});

describe("a heating error", () => {
  const base = { truncation: 10, relaxationDays: NEVER };
  const rest = stateOf(10, () => []);

  it("is the published pattern, with the diurnal part following the clock", async () => {
    const heatingError = { steadyKelvinPerDay: 2, diurnalKelvinPerDay: 3 };
    const { steady, diurnal } = heatingErrorPatterns({ truncation: 10, ...heatingError });
    const formula = stateOf(10, (lat, lon) => [0, 0, 0, 0, 2 * Math.sin(2 * lat) ** 2 * Math.cos(2 * lon)]);
    expectClose(steady, formula, 1e-12);
    expect(Math.max(...heatingErrorPatterns({ truncation: 85, ...heatingError }).diurnal.slice(-16384))).toBeCloseTo(
      3,
      2,
    );
    for (const [startHours, phase] of [
      [0, 0],
      [30, 1],
      [-2, -0.5],
    ]) {
      const [forcing] = await forcingOf(base, { heatingError }, rest, { startHours });
      expectClose(
        forcing,
        steady.map((value, index) => value + phase * diurnal[index]),
        1e-3,
      );
    }
  });

  it("makes eddies of θ grow, and not its zonal mean", async () => {
    const eddy = (latitude, longitude) => Math.cos(latitude) * Math.sin(longitude);
    const state = stateOf(10, (lat, lon) => [0, 0, 0, 0, 5 * Math.sin(lat) + eddy(lat, lon)]);
    const [forcing] = await forcingOf(base, { heatingError: { eddyGrowthPerDay: 0.5 } }, state);
    expectClose(
      forcing,
      stateOf(10, (lat, lon) => [0, 0, 0, 0, 0.5 * eddy(lat, lon)]),
      1e-3,
    );
  });
});
