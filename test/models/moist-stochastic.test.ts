import { describe, expect, it } from "vitest";
import { sphereOf } from "../../lib/backend/reference/sphere.js";
import { startModel } from "../../lib/core/components/start-model.js";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble } from "../../lib/core/ensemble.js";
import { areaWeights } from "../../lib/grids/spectral-grid.js";
import { createBackend, memberOf } from "../../lib/index.js";
import { moist, moistParameters } from "../../lib/models/moist/moist.js";
import { fieldsOf } from "../../lib/models/moist/state.js";
import { startPatterns } from "../../lib/models/stochastic/spherical-patterns.js";
import { Budgets, residualOf } from "../../lib/studies/reproduce/moist-climate/budgets.js";
import { runYear } from "../../lib/studies/reproduce/moist-climate/year.js";
import { AGREEMENT, expectClose, expectSameBits } from "../support/arrays.js";
import { nativeBackends, reference } from "../support/backends.js";

const native = createBackend({ threads: 1 });
const context = createContext(native, 1, 0);
const BOTH = { skeb: { amplitude: 1.5, lengthKm: 800, timeHours: 4 }, sppt: { sd: 0.8, lengthKm: 1500 } };
const small = moist({ stepsPerDay: 24, truncation: 7 });
const parameters = moistParameters(small, "test");
const weather = Float64Array.from(small.climate.start(context.random("start")));

function copies(state: Float64Array, members: number) {
  const ensemble = emptyEnsemble(members, state.length);
  for (let member = 0; member < members; member++) memberOf(ensemble, member).set(state);
  return ensemble;
}

async function advanced(model, state, { members = 1, legs = [3], backend = native } = {}) {
  const ensemble = copies(state, members);
  const run = await startModel(model, members, createContext(backend, 1, 0));
  for (const [leg, hours] of legs.entries()) {
    await run.forecast(ensemble, { ...createContext(backend, 1, leg + 1), startHours: 0, hours });
  }
  return ensemble;
}

describe("the moist model with SKEB and SPPT", () => {
  const model = moist({ stepsPerDay: 24, truncation: 7, ...BOTH });

  it.each([3, 8])("agrees between the backends at every vector level, with %i levels", async (levels) => {
    const layered = moist({ stepsPerDay: 24, truncation: 5, levels, ...BOTH });
    const state = Float64Array.from(layered.climate.start(context.random("start")));
    const plan = { members: 2, legs: levels === 3 ? [7, 1] : [1] };
    const expected = await advanced(layered, state, { ...plan, backend: reference });
    for (const [name, backend] of nativeBackends) {
      const found = await advanced(layered, state, { ...plan, backend });
      const [ours, theirs] = [found, expected].map((each) =>
        fieldsOf(moistParameters(layered, "test"), memberOf(each, 1)),
      );
      for (const field of ["u", "v", "t", "q", "ps"])
        expectClose(ours[field], theirs[field], AGREEMENT, `${name} ${field}`);
    }
  });

  it("gives a member its own noise, and the same bits for any thread count and ensemble size", async () => {
    const few = await advanced(model, weather, { members: 2 });
    const many = await advanced(model, weather, { members: 7, backend: createBackend({ threads: 3 }) });
    expectSameBits(many.values.subarray(0, few.values.length), few.values);
    expect(memberOf(few, 0)[0]).not.toBe(memberOf(few, 1)[0]);
  });

  it("goes on from saved patterns", async () => {
    const [original, resumed] = [await startModel(model, 1, context), await startModel(model, 1, context)];
    const first = copies(weather, 1);
    await original.forecast(first, { ...createContext(native, 1, 1), startHours: 0, hours: 2 });
    resumed.restore(original.save());
    const second = copies(first.values, 1);
    const next = { ...createContext(native, 1, 2), startHours: 2, hours: 2 };
    await Promise.all([original.forecast(first, next), resumed.forecast(second, next)]);
    expectSameBits(second.values, first.values);
  });

  it("is the plain model at zero amplitude, and as `deterministic`", async () => {
    const { values } = await advanced(small, weather);
    expectSameBits((await advanced(model.deterministic, weather)).values, values);
    const off = moist({ stepsPerDay: 24, truncation: 7, skeb: { amplitude: 0 }, sppt: { sd: 0 } });
    expectSameBits((await advanced(off, weather)).values, values);
  });

  it("refuses a scheme that would do nothing", () => {
    expect(() => moist({ truncation: 5, physics: "none", sppt: {} })).toThrow(/sppt.*physics is "none"/);
    expect(() => moist({ truncation: 5, diffusionHours: false, skeb: {} })).toThrow(/skeb.*diffusionHours is false/);
  });

  it("multiplies rain and evaporation by SPPT's clipped pattern, as it does the air's moistening", async () => {
    const points = parameters.landFraction.length;
    // So short a step that its first half cannot change the columns.
    const brief = { ...parameters, stepSeconds: 1e-3 };
    const stepWith = async (sppt?) => {
      const [ensemble, accumulate] = [copies(weather, 1), emptyEnsemble(1, 2 * points + 2)];
      const budgets = new Budgets(brief, weather);
      await native.moist.forecast(brief, ensemble, 1, { startHours: 0, accumulate, sppt });
      budgets.add(ensemble.values, accumulate.values);
      const { gained, lost, fixed } = budgets.water;
      return { fluxes: accumulate.values.subarray(0, 2 * points), source: gained - lost, fixed };
    };
    const patterns = await startPatterns(
      "sppt",
      parameters,
      { lengthKm: 1500, timeHours: 6 },
      { ...context, members: 1 },
    );
    const plain = await stepWith();
    const perturbed = await stepWith({ scale: 1.5, patterns: patterns.forSteps(1, context) });
    const factors = (await patterns.fields(context)).values.map((value) => Math.min(2, Math.max(0, 1 + 1.5 * value)));
    expect([Math.min(...factors), Math.max(...factors)]).toEqual([0, 2]);
    expectClose(
      perturbed.fluxes,
      plain.fluxes.map((flux, at) => flux * factors[at % points]),
      1e-6,
    );
    // If only one of the two were perturbed, the fixer would make up the whole difference.
    expect(Math.abs((perturbed.fixed - plain.fixed) / (perturbed.source - plain.source))).toBeLessThan(0.05);
  });

  it("scatters back amplitude² times the dissipated energy, as rotational wind on the same level", async () => {
    const [speed, amplitude, timeHours, members, stepsPerDay] = [30, 2, 5, 200, 80_000];
    const base = {
      truncation: 15,
      levels: 2,
      physics: "none",
      stepsPerDay,
      diffusionHours: 3,
      topDiffusionHours: 1,
    } as const;
    const plain = moist(base);
    const grid = moistParameters(plain, "test");
    const [sphere, areas] = [sphereOf(grid), areaWeights(grid)];
    // On the top level, a zonal jet of degree 2: u = U sin φ cos φ, with ⟨u²⟩ = 2U² / 15.
    const state = new Float64Array(plain.size);
    const { u, t, ps } = fieldsOf(grid, state);
    for (let point = 0; point < areas.length; point++) {
      const { sine, cosine } = sphere.rows[Math.floor(point / grid.longitudes)];
      u[areas.length + point] = speed * sine * cosine;
    }
    t.fill(280);
    ps.fill(1e5);
    const legs = [24 / stepsPerDay];
    const unforced = (await advanced(plain, state, { legs })).values;
    const forced = await advanced(moist({ ...base, skeb: { amplitude, timeHours, lengthKm: 1200 } }), state, {
      legs,
      members,
    });
    const perDay = (member: number) =>
      fieldsOf(
        grid,
        memberOf(forced, member).map((value, at) => (value - unforced[at]) * stepsPerDay),
      );
    const meanSquares = [0, 0];
    for (let member = 0; member < members; member++) {
      const { u, v } = perDay(member);
      for (let at = 0; at < u.length; at++) {
        meanSquares[Math.floor(at / areas.length)] += (areas[at % areas.length] * (u[at] ** 2 + v[at] ** 2)) / members;
      }
    }
    const dissipatedPerDay = ((6 - 2) / (15 * 16 - 2)) ** 4 * (24 / 3) * (2 / 15) * speed ** 2;
    // The modulation's own gradient adds up to 3.5 / ⟨n(n + 1)⟩, which is 6% at this length.
    const ratio = (meanSquares[1] * (timeHours / 24)) / dissipatedPerDay / amplitude ** 2;
    expect(Math.abs(ratio - 1)).toBeLessThan(0.07);
    expect(meanSquares[0] / meanSquares[1]).toBeLessThan(1e-6);
    const [vorticity, divergence] = [0, 1].map(() => new Float64Array(sphere.spectrumLength));
    sphere.analyzeWinds(perDay(0).u.subarray(areas.length), perDay(0).v.subarray(areas.length), vorticity, divergence);
    expect(Math.hypot(...divergence) / Math.hypot(...vorticity)).toBeLessThan(1e-3);
  });
});

describe("the moist-climate entry's run", () => {
  it("closes its budgets, and its maps agree with them", async () => {
    const { mass, water, seasons, daily } = await runYear(moist({ truncation: 7, spinupDays: 2 }), 3, context);
    const areas = areaWeights(parameters);
    const rain = areas.reduce((sum, area, point) => sum + area * seasons.annual.rain[point], 0);
    expect(rain).toBeGreaterThan(0.1);
    expect(3 * rain).toBeCloseTo(water.lost, 10);
    expect(Math.abs(residualOf(water))).toBeLessThan(1e-9);
    expect(Math.abs(mass.last - mass.first)).toBeLessThan(1e-6);
    expect(mass.fixedGross).toBeGreaterThan(1e-3);
    expect(daily).toHaveLength(3);
  });

  it("reports a blow-up as one", async () => {
    const start = () => weather.map((value, at) => (at < parameters.landFraction.length ? 1e4 : value));
    expect(await runYear({ ...small, climate: { ...small.climate, start, spinupHours: 0 } }, 3, context)).toBeNull();
  });
});
