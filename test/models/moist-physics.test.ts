import { describe, expect, it } from "vitest";
import { layersOf, saturation } from "../../lib/backend/reference/moist-physics/column.js";
import { columnPhysics, type PhysicsColumn } from "../../lib/backend/reference/moist-physics/index.js";
import { insolation } from "../../lib/backend/reference/moist-physics/insolation.js";
import type { FullPhysicsParameters } from "../../lib/core/kernels/moist-physics.js";
import { SEVEN_LEVELS, sigmaLevels } from "../../lib/models/moist/levels.js";
import {
  type MoistPhysicsOptions,
  type MoistSchemeOptions,
  physicsParameters,
} from "../../lib/models/moist/physics-options.js";
import { expectClose } from "../support/arrays.js";

const [GRAVITY, GAS, CP, LATENT, STEFAN, DAY, INTERVAL] = [9.80616, 287, 1004, 2.5e6, 5.670374419e-8, 86400, 4800];
const SCHEMES = ["convection", "condensation", "radiation", "surface", "verticalDiffusion", "stratosphere"] as const;
const SEVEN = sigmaLevels(SEVEN_LEVELS);

const only = (options: MoistSchemeOptions) => ({
  ...Object.fromEntries(SCHEMES.map((name) => [name, false])),
  ...options,
});
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((total, value) => total + value, 0);

/** Conditionally unstable, at the given relative humidity. */
function tropical(humidity: number, changes: Partial<PhysicsColumn> = {}, { sigma } = SEVEN): PhysicsColumn {
  const t = changes.t ?? sigma.map((level) => Math.max(200, 300 * level ** 0.2));
  const q = t.map((kelvin, k) => humidity * saturation(kelvin, 1e5 * sigma[k]).humidity);
  const [u, v] = [sigma.map((level) => 30 - 20 * level), sigma.map((level) => -3 * level)];
  const place = { sinLatitude: 0, longitudeRadians: 0, surfaceGeopotential: 0, landFraction: 0 };
  return { u, v, t, q, surfacePressure: 1e5, ...place, ...changes };
}

function tendencies(
  options: MoistPhysicsOptions,
  column: PhysicsColumn,
  { levels = SEVEN, seconds = 0, intervalSeconds = INTERVAL } = {},
) {
  return columnPhysics({ ...levels, physics: physicsParameters(options) }, column, { seconds, intervalSeconds });
}

function stepped(options: MoistPhysicsOptions, column: PhysicsColumn, steps: number, levels = SEVEN): PhysicsColumn {
  const state = structuredClone(column);
  for (let step = 0; step < steps; step++) {
    const change = tendencies(options, state, { levels });
    for (const name of ["u", "v", "t", "q"] as const)
      state[name] = state[name].map((x, k) => x + INTERVAL * change[name][k]);
  }
  return state;
}

describe("the moist model's physics", () => {
  it.each(SCHEMES)("keeps a column's water and energy in %s, on any number of levels", (name) => {
    for (const levels of [sigmaLevels(4), SEVEN, sigmaLevels(40)]) {
      const column = tropical(0.95, { landFraction: 0.4 }, levels);
      const { u, v, t, q, rain, evaporation, heating } = tendencies(only({ [name]: true }), column, { levels });
      const masses = layersOf(levels, column).map(({ mass }) => mass);
      const kinetic = (k: number) =>
        u[k] * (column.u[k] + (INTERVAL * u[k]) / 2) + v[k] * (column.v[k] + (INTERVAL * v[k]) / 2);
      expect(sum(t.map(Math.abs))).toBeGreaterThan(1e-7);
      expect(sum(masses.map((mass, k) => mass * q[k]))).toBeCloseTo(evaporation - rain, 15);
      expect(sum(masses.map((mass, k) => mass * (CP * t[k] + kinetic(k))))).toBeCloseTo(heating + LATENT * rain, 7);
    }
  });

  it("does nothing with every scheme off", () => {
    const { u, v, t, q, ...totals } = tendencies(only({}), tropical(1.1));
    expect([...u, ...v, ...t, ...q, ...Object.values(totals)].every((value) => value === 0)).toBe(true);
  });

  it("has Held and Suarez's rates and temperatures", () => {
    const levels = { sigma: Float64Array.of(0.85, 0.05), halfSigma: Float64Array.of(1, 0.5, 0) };
    const t = Float64Array.of(280, 240);
    const column = tropical(0, { t, surfacePressure: 1e5 / 0.85, sinLatitude: Math.SQRT1_2 }, levels);
    const result = tendencies("held-suarez", column, { levels });
    expectClose(result.t, [((285 - 280) * (1 / 40 + 0.225 / 8)) / DAY, -1 / DAY], 1e-13);
    expectClose(result.u, [-13 / 2 / DAY, 0], 1e-13);
  });

  it("saturates within 3% of the tabulated vapour pressures at 0, 10 and 20 °C", () => {
    for (const [kelvin, pascals] of [
      [273.15, 611],
      [283.15, 1228],
      [293.15, 2339],
    ]) {
      expectClose([saturation(kelvin, 1e5).humidity], [(0.622 * pascals) / 1e5], 0.03);
    }
  });

  it("rains by convection from a moist unstable column, moistens aloft in a drier one, and leaves a stable one", () => {
    const convection = only({ convection: true });
    expect(tendencies(convection, tropical(0.9)).rain * DAY).toBeGreaterThan(10);
    const dryAloft = tropical(0.2);
    dryAloft.q[0] *= 4.5;
    const shallow = tendencies(convection, dryAloft);
    expect([shallow.rain, Math.sign(shallow.q[0]), Math.sign(shallow.q[2])]).toEqual([0, -1, 1]);
    const stable = tendencies(convection, tropical(0.9, { t: new Float64Array(7).fill(270) }));
    expect(sum(stable.t.map(Math.abs))).toBe(0);
  });

  it("rains steadily, without flickering, under steady ascent", () => {
    const column = tropical(0.8);
    const rains = Array.from({ length: 300 }, () => {
      const { t, q, rain } = tendencies(only({ convection: true, condensation: true }), column);
      // A moistening worth 30 mm/day, and the cooling that balances its latent heat.
      const moistening = (30 * GRAVITY) / (1e5 * DAY);
      column.t = column.t.map(
        (kelvin, k) => kelvin + INTERVAL * (t[k] - (k < 5 ? (LATENT * moistening) / CP / 0.74 : 0)),
      );
      column.q = column.q.map((value, k) => value + INTERVAL * (q[k] + (k < 3 ? moistening / 0.4 : 0)));
      return rain * DAY;
    });
    expectClose(rains.slice(-6), Array(6).fill(30), 0.01);
  });

  it("condenses down to its threshold at constant moist enthalpy, and not below it", () => {
    const options = only({ condensation: { relativeHumidity: 0.9, relaxationHours: 0.01 } });
    const { t, q } = stepped(options, tropical(1.2), 200);
    expectClose(
      q.map((value, k) => value / saturation(t[k], 1e5 * SEVEN.sigma[k]).humidity),
      Array(7).fill(0.9),
      2e-3,
    );
    expect(tendencies(options, tropical(0.89)).rain).toBe(0);
  });

  it("has the same daily mean of sunlight with the diurnal cycle, and a quarter of the solar constant in all", () => {
    const sun = (diurnalCycle: boolean, sinLatitude: number, seconds: number) => {
      const physics = physicsParameters({ diurnalCycle, seasonalCycle: false, startDay: 170 }) as FullPhysicsParameters;
      return insolation(physics, { sinLatitude, longitudeRadians: Math.PI / 2 } as PhysicsColumn, seconds);
    };
    const mean = (value: (share: number) => number) =>
      sum(Array.from({ length: 300 }, (_, i) => value((i + 0.5) / 300))) / 300;
    for (const sine of [-0.99, -0.5, 0, 0.8, 0.99])
      expect(mean((day) => sun(true, sine, day * DAY))).toBeCloseTo(sun(false, sine, 0), 4);
    expect(mean((share) => sun(false, 2 * share - 1, 0))).toBeCloseTo(0.25, 4);
    // At the June solstice the sun is overhead at 23.44° N, and at 90° E that is at 06 UTC.
    expect(sun(true, Math.sin((23.44 * Math.PI) / 180), DAY / 4)).toBeCloseTo(1, 6);
  });

  it("cools a dry isothermal column in the dark by what it emits, less what it takes from the ground", () => {
    const column = tropical(0, { t: new Float64Array(7).fill(250) });
    const { heating } = tendencies(only({ radiation: { solarWattsPerSquareMetre: 0 } }), column);
    const emissivity = 0.6 * (1 - Math.exp(-4)) + 0.4 * (1 - Math.exp(-0.12));
    const ground = 250 * (1 - (GAS / CP) * Math.log(0.95));
    expect(heating).toBeCloseTo(emissivity * STEFAN * (ground ** 4 - 2 * 250 ** 4), 9);
  });

  it("follows the bulk formulae over the sea", () => {
    const column = tropical(0.7);
    const surface = { seaEquatorKelvin: 303, seaExchange: 0.001, seaDrag: 0.002 };
    const result = tendencies(only({ surface }), column, { intervalSeconds: 0.01 });
    const kelvin = column.t[0] * (1 - (GAS / CP) * Math.log(0.95));
    const flow = (1e5 / (GAS * kelvin)) * Math.hypot(11, 2.85, 5);
    expectClose([result.heating], [CP * 0.001 * flow * (303 - kelvin)], 1e-6);
    expectClose([result.evaporation], [0.001 * flow * (saturation(303, 1e5).humidity - column.q[0])], 1e-6);
    expectClose([result.u[0]], [(-0.002 * flow * 11 * GRAVITY) / 1e4], 1e-6);
  });

  it("heats the air over land by day and cools it by night, far more than over the sea", () => {
    const options = { diurnalCycle: true, convection: false };
    const warming = (landFraction: number, seconds: number) =>
      DAY * tendencies(options, tropical(0.7, { landFraction }), { seconds }).t[0];
    expect(warming(1, 0)).toBeLessThan(0);
    expect(warming(1, DAY / 2) - warming(1, 0)).toBeGreaterThan(3 * (warming(0, DAY / 2) - warming(0, 0)));
  });

  it("diffuses the shear between two layers as a backward step does", () => {
    const levels = { sigma: Float64Array.of(0.95, 0.45), halfSigma: Float64Array.of(1, 0.9, 0) };
    const column = tropical(0, { t: Float64Array.of(250, 250) }, levels);
    const { u } = stepped(only({ verticalDiffusion: { boundaryLayerSquareMetresPerSecond: 900 } }), column, 1, levels);
    const metres = ((GAS * 250) / GRAVITY) * Math.log(0.95 / 0.45);
    expect(u[1] - u[0]).toBeCloseTo(10 / (1 + ((0.5 * 900 * INTERVAL) / metres ** 2) * (1 / 0.1 + 1 / 0.9)), 11);
  });

  it("slows the top level's wind exponentially, and no other's", () => {
    const column = tropical(0);
    const { u } = stepped(only({ stratosphere: { dragDays: 2 } }), column, 36);
    expectClose(
      u,
      column.u.map((wind, k) => (k === 6 ? wind / Math.E : wind)),
      1e-13,
    );
  });

  it.each([7, 30])("settles without oscillation to radiative-convective equilibrium on %i levels", (count) => {
    const levels = sigmaLevels(count);
    const options = { seasonalCycle: false };
    const state = stepped(options, tropical(0.7, {}, levels), 1200, levels);
    const { t, rain, evaporation } = tendencies(options, state, { levels });
    expect(Math.max(...t.map(Math.abs)) * DAY).toBeLessThan(0.05);
    expectClose([rain], [evaporation], 0.01);
    expect(Math.abs(rain * DAY - 4)).toBeLessThan(1.5);
  });

  it.each([
    [{ convection: { relaxationHours: 0 } }, /physics\.convection\.relaxationHours: expected more than 0/],
    [{ surface: { landWetnes: 1 } }, /landWetnes: unknown key.*landWetness/],
    [{ radiation: false, diurnalCycle: true }, /diurnalCycle: a diurnal cycle needs radiation/],
    [{ radiation: "grey" }, /physics\.radiation: expected/],
    ["held-suares", /unknown name.*held-suarez/],
  ])("refuses %j", (options, message) => {
    expect(() => physicsParameters(options)).toThrow(message);
  });
});
