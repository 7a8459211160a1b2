import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { singleMember } from "../../lib/core/ensemble.js";
import { layoutOf } from "../../lib/core/state/layout.js";
import { moist, twoLevel } from "../../lib/index.js";
import { moistParameters } from "../../lib/models/moist/moist.js";
import { paceForecast } from "../../lib/models/moist/pacing.js";
import { fieldsOf } from "../../lib/models/moist/state.js";
import { nativeBackends } from "../support/backends.js";

const context = createContext(nativeBackends.at(-1)[1], 1, 0);
const model = moist({ truncation: 10, physics: "none" });
const parameters = moistParameters(model, "a test");
const points = parameters.latitudes * parameters.longitudes;
const cosines = Array.from({ length: points }, (_, at) =>
  Math.cos((model.locations.coordinates[2 * at] * Math.PI) / 180),
);

describe("the moist model", () => {
  it("has Li's grid and levels by default", () => {
    const standard = moist({ orography: "aquaplanet" });
    const { halfSigma, ...rest } = moistParameters(standard, "a test");
    expect(rest).toMatchObject({ truncation: 30, longitudes: 96, latitudes: 48, stepSeconds: 2400 });
    expect([...halfSigma]).toEqual([1, 0.9, 0.77, 0.6, 0.42, 0.26, 0.14, 0]);
    expect(layoutOf(standard).variables.map(({ name }) => name)).toEqual(["u", "v", "t", "q", "ps"]);
  });

  it("names and places each field", () => {
    const { vertical, pointOfElement } = model.locations;
    const sigmaOf = (wanted: string) =>
      Math.exp(vertical[pointOfElement[model.variables.find(({ name }) => name === wanted).offset]]);
    expect(["u950", "v80", "t510", "q835", "ps"].map(sigmaOf)).toEqual(
      [0.95, 0.08, 0.51, 0.835, 0.95].map((sigma) => expect.closeTo(sigma, 12)),
    );
  });

  it("weighs levels by mass, in the norm and the spectrum", async () => {
    const state = new Float64Array(model.size);
    const { u, t, q, ps } = fieldsOf(parameters, state);
    u.set(cosines, 3 * points);
    t.fill(2);
    q.fill(1);
    ps.fill(1000);
    const kinetic = (0.18 * (2 / 3)) / 2;
    const energy = state.reduce((sum, value, element) => sum + model.norm.weights[element] * value ** 2, 0);
    expect(energy).toBeCloseTo(kinetic + (2 * 1004) / 300 + (287 * 300) / 2e4, 10);
    expect((await model.spectrum.power(singleMember(state), context))[1]).toBeCloseTo(kinetic, 12);
  });

  it("starts in balance", async () => {
    const state = model.climate.start(context.random("start"));
    const start = state.slice();
    await model.forecast(singleMember(state), { ...context, startHours: 0, hours: 6 });
    const [now, before] = [state, start].map((each) => fieldsOf(parameters, each).u);
    expect(Math.max(...before)).toBeGreaterThan(30);
    expect(Math.max(...now.map((wind, at) => Math.abs(wind - before[at])))).toBeLessThan(8);
  });

  it("stays stable when it is restarted every two steps", async () => {
    const forced = moist({ truncation: 10, physics: "held-suarez", levels: 4 });
    const state = singleMember(forced.climate.start(context.random("start")));
    const hours = 2 * forced.stepHours;
    for (let leg = 0; leg < 400; leg++) await forced.forecast(state, { ...context, startHours: leg * hours, hours });
    expect(Math.max(...fieldsOf(moistParameters(forced, "a test"), state.values).v)).toBeLessThan(40);
  });

  it("covers the time asked for, in steps no longer than its own", () => {
    for (let nominal = 1; nominal < 30; nominal++) {
      const { paced, steps } = paceForecast("moist", parameters, nominal * model.stepHours);
      expect((steps * paced.stepSeconds) / parameters.stepSeconds).toBeCloseTo(nominal, 10);
      expect([steps >= nominal, steps % paced.segmentSteps, paced.segmentSteps % 2]).toEqual([true, 0, 1]);
    }
  });

  it.each([
    [{ levels: [0.2, 0.8] }, "moist.levels: expected a count of 2 to 64 levels"],
    [{ levels: 1 }, "moist.levels"],
    [{ levels: [1, 0.5] }, "moist.levels"],
    [{ diffusionOrder: 3 }, "moist.diffusionOrder: expected one of 2, 4, 6, 8"],
    [{ diffusionHours: 0 }, "moist.diffusionHours"],
    [{ stepsPerDay: 8 }, "moist.stepsPerDay: expected at least 16"],
  ])("refuses %j", (options, message) => {
    expect(() => moist(options)).toThrow(message);
  });

  it("is not mistaken for another", () => {
    expect(() => moistParameters(twoLevel({ truncation: 5 }), "soundings")).toThrow("soundings needs a moist model");
  });
});
