import { describe, expect, test } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, singleMember } from "../../lib/core/ensemble.js";
import { lorenz96, type Model, twoLevel } from "../../lib/index.js";

const contextOf = (name: "native" | "reference") => createContext(createBackend({ name, threads: 1 }), 1, 0);
const total = (values: ArrayLike<number>) => Array.from(values).reduce((sum, value) => sum + value, 0);

function expectOnly(power: ArrayLike<number> | undefined, wavenumber: number, value: number): void {
  expect(power?.[wavenumber]).toBeCloseTo(value, 10);
  expect(total(power ?? [])).toBeCloseTo(value, 10);
}

describe.each(["native", "reference"] as const)("kinetic energy on the %s backend", (name) => {
  const context = contextOf(name);
  const model = twoLevel({ truncation: 10 });
  const points = model.size / 5;

  /** The same wind at one level, 0 or 1, and rest at the other. */
  function stateWith(level: number, wind: (latitude: number, longitude: number) => [u: number, v: number]) {
    const state = new Float64Array(model.size);
    const radians = (model.locations as NonNullable<Model["locations"]>).coordinates.map((x) => (x * Math.PI) / 180);
    for (let point = 0; point < points; point++) {
      const [u, v] = wind(radians[2 * point], radians[2 * point + 1]);
      state[level * points + point] = u;
      state[(2 + level) * points + point] = v;
    }
    return singleMember(state);
  }

  test("solid rotation is all at n = 1", async () => {
    // The mean of cos² φ is 2/3; a half for the energy, and a half for the level at rest.
    const state = stateWith(1, (latitude) => [6 * Math.cos(latitude), 0]);
    expectOnly(await model.spectrum?.power(state, context), 1, (36 * 2) / 3 / 4);
  });

  test("the gradient of cos³ φ cos 3λ is all at n = 3", async () => {
    const state = stateWith(0, (latitude, longitude) => [
      -3 * Math.cos(latitude) ** 2 * Math.sin(3 * longitude),
      -3 * Math.cos(latitude) ** 2 * Math.sin(latitude) * Math.cos(3 * longitude),
    ]);
    // The mean of |∇χ|² is n (n + 1) times that of χ², which is ½ × 16/35.
    expectOnly(await model.spectrum?.power(state, context), 3, (12 * 8) / 35 / 4);
  });

  test("adds up to the energy on the grid", async () => {
    const states = emptyEnsemble(5, model.size);
    states.values.set(context.random("states").normals(states.values.length));
    await model.constrain?.(states, context);
    const weights = model.norm?.weights ?? [];
    const winds = states.values.map((x, at) => (at % model.size < 4 * points ? weights[at % model.size] * x * x : 0));
    expect(total((await model.spectrum?.power(states, context)) ?? [])).toBeCloseTo(total(winds) / 2, 10);
  });
});

describe("Fourier power on the ring", () => {
  const context = contextOf("reference");

  test.each([
    [40, 0, 9],
    [40, 7, 4.5],
    [40, 20, 9],
    [45, 22, 4.5],
    [37, 5, 4.5],
  ])("on %i points, 3 cos of wave %i has power %f", async (size, wave, power) => {
    const state = Float64Array.from({ length: size }, (_, point) => 3 * Math.cos((2 * Math.PI * wave * point) / size));
    expectOnly(await lorenz96({ size }).spectrum?.power(singleMember(state), context), wave, power);
  });

  test.each([4, 37, 40, 90])("on %i points, it adds up to the mean square", async (size) => {
    const values = context.random("states").normals(3 * size);
    const power = await lorenz96({ size }).spectrum?.power({ members: 3, size, values }, context);
    expect(total(power ?? [])).toBeCloseTo(total(values.map((x) => x * x)) / size, 10);
  });
});
