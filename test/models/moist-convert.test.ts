import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, singleMember } from "../../lib/core/ensemble.js";
import { GAS_CONSTANT, GRAVITY } from "../../lib/core/kernels/moist.js";
import { gridLocations } from "../../lib/grids/spectral-grid.js";
import { createBackend, moist, twoLevel } from "../../lib/index.js";
import { convertState } from "../../lib/models/free-run.js";
import { convertMoistStates } from "../../lib/models/moist/convert.js";
import { moistParameters } from "../../lib/models/moist/moist.js";
import { fieldsOf } from "../../lib/models/moist/state.js";

const [native, reference] = (["native", "reference"] as const).map((name) =>
  createContext(createBackend({ name, threads: 1 }), 1, 0),
);
const fine = moist({ truncation: 12, levels: 16, orography: { smoothing: 0 } });
const coarse = moist({ truncation: 7, levels: [0.9, 0.6, 0.3], orography: { smoothing: 3 } });
const flat = (truncation: number, levels = 3) => moist({ truncation, levels, orography: "aquaplanet" });

/** `surface` gives pₛ from the ground's geopotential, and `aloft` the other fields at a place and a pressure. */
function stateOf(model, surface, aloft): Float64Array {
  const grid = moistParameters(model, "test");
  const { coordinates, count } = gridLocations(grid);
  const state = new Float64Array(model.size);
  const fields = fieldsOf(grid, state);
  for (let point = 0; point < count; point++) {
    const [lat, lon] = coordinates.subarray(2 * point, 2 * point + 2).map((degrees) => (degrees * Math.PI) / 180);
    fields.ps[point] = surface(grid.surfaceGeopotential[point]);
    for (const [level, sigma] of grid.sigma.entries()) {
      const values = aloft({ lat, lon, pascals: sigma * fields.ps[point] });
      for (const name of ["u", "v", "t", "q"]) fields[name][level * count + point] = values[name] ?? 0;
    }
  }
  return state;
}

function largestErrors(model, found: Float64Array, expected: Float64Array) {
  const errors = found.map((value, index) => Math.abs(value - expected[index]));
  const fields = Object.entries(fieldsOf(moistParameters(model, "test"), errors));
  return Object.fromEntries(fields.map(([name, values]) => [name, Math.max(...values)]));
}

async function errorsOfConverting(from, to, surface, aloft) {
  const found = await convertState(from, stateOf(from, surface, aloft), to, native);
  return largestErrors(to, found, stateOf(to, surface, aloft));
}

const EXPONENT = (GAS_CONSTANT * 0.0065) / GRAVITY;
const standardSurface = (geopotential) => 1e5 * (1 - (0.0065 * geopotential) / (GRAVITY * 288)) ** (1 / EXPONENT);
const standardAir = ({ pascals }) => ({ t: 288 * (pascals / 1e5) ** EXPONENT });

describe("converting moist states", () => {
  it.each([
    [12, 7],
    [7, 12],
  ])("keeps large scales from T%i to T%i, and interpolates in ln p", async (from, to) => {
    // Solid rotation about a tilted axis, and harmonics of degrees 1 and 2.
    const aloft = ({ lat, lon, pascals }) => {
      const height = Math.log(1e5 / pascals);
      return {
        u: height * (10 * Math.cos(lat) + 4 * Math.sin(lat) * Math.cos(lon)),
        v: height * -4 * Math.sin(lon),
        t: 280 - 20 * height + 5 * Math.cos(lat) ** 2 * Math.sin(2 * lon),
        q: 0.01 - 0.001 * height * (1 + Math.sin(lat)),
      };
    };
    const errors = await errorsOfConverting(flat(from, 8), flat(to), () => 1e5, aloft);
    for (const name of ["u", "v", "t", "q"]) expect(errors[name]).toBeLessThan(1e-9);
    expect(errors.ps).toBeLessThan(1e-6);
  });

  it("drops a wave that the coarser grid would alias", async () => {
    const wave = ({ lat, lon }) => ({ t: 280 + 5 * Math.cos(lat) ** 20 * Math.cos(20 * lon) });
    const state = stateOf(flat(21), () => 1e5, wave);
    const { t } = fieldsOf(moistParameters(flat(7), "test"), await convertState(flat(21), state, flat(7), native));
    expect(Math.max(...t.map((kelvin) => Math.abs(kelvin - 280)))).toBeLessThan(1e-9);
  });

  it("gives the barometric formula on higher ground in an isothermal atmosphere", async () => {
    // The lowest level lies under all of the target's ground, so that no air is made up with another lapse rate.
    const deep = moist({ truncation: 12, levels: [0.999999999, 0.5, 0.1], orography: "aquaplanet" });
    const ground = moistParameters(coarse, "test");
    const lowest = Math.min(...ground.surfaceGeopotential);
    const raised = {
      ...coarse,
      moist: { ...ground, surfaceGeopotential: ground.surfaceGeopotential.map((each) => each - lowest + 1) },
    };
    const surface = (geopotential) => 1e5 * Math.exp(-geopotential / (GAS_CONSTANT * 250));
    const isothermal = () => ({ t: 250 });
    const [source, target] = [singleMember(stateOf(deep, surface, isothermal)), emptyEnsemble(1, coarse.size)];
    await convertMoistStates(moistParameters(deep, "test"), source, raised.moist, target, native);
    const errors = largestErrors(raised, target.values, stateOf(raised, surface, isothermal));
    expect(errors.ps).toBeLessThan(1e-5);
    expect(errors.t).toBeLessThan(1e-9);
  });

  it("keeps a standard atmosphere over smoother ground, to second order in the heights", async () => {
    // Its ln pₛ is not linear in height, so no truncation holds it exactly. A wrong adjustment would be first order.
    const surfaceError = async (scale: number) => {
      const from = moist({ truncation: 12, orography: { smoothing: 0, scale } });
      const to = moist({ truncation: 7, levels: 3, orography: { smoothing: 3, scale } });
      return (await errorsOfConverting(from, to, standardSurface, standardAir)).ps;
    };
    expect((await surfaceError(0.2)) / (await surfaceError(0.1))).toBeCloseTo(4, 0);
  });

  it("agrees between the backends, member by member", async () => {
    const states = [1, 2].map((member) => fine.climate.start(native.random("start", member)));
    const source = { members: 2, size: fine.size, values: Float64Array.from(states.flatMap((state) => [...state])) };
    const target = emptyEnsemble(2, coarse.size);
    await coarse.convertFrom(fine, source, target, native);
    const second = await convertState(fine, states[1], coarse, reference);
    const { ps, ...others } = largestErrors(coarse, target.values.subarray(coarse.size), second);
    expect(Math.max(ps / 1e5, ...Object.values(others).map((error) => error / 100))).toBeLessThan(1e-10);
  });

  it("copies the states of a model that differs only in its physics", async () => {
    const state = flat(7).climate.start(native.random("start"));
    const dry = moist({ truncation: 7, levels: 3, physics: "none" });
    expect(await convertState(dry, state, flat(7), native)).toEqual(state);
  });

  it("refuses another kind of model, a wrong size and a state with no air", async () => {
    const other = twoLevel({ truncation: 7 });
    await expect(convertState(other, new Float64Array(other.size), coarse, native)).rejects.toThrow(
      /needs a moist model/,
    );
    await expect(convertState(fine, new Float64Array(3), coarse, native)).rejects.toThrow(/got 1 of 3/);
    await expect(convertState(fine, new Float64Array(fine.size), coarse, native)).rejects.toThrow(/surface pressure/);
  });
});
