import { describe, expect, test } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { type Ensemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import { INTEGRATORS, type Integrator, type LorenzParameters } from "../../lib/core/kernels/lorenz.js";
import { AGREEMENT, copyOf, expectClose, expectSameBits, noise, noisyEnsemble } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";

type System = LorenzParameters["system"];
const SYSTEMS: System[] = ["lorenz-63", "lorenz-96", "slow-fast"];
const CASES = SYSTEMS.flatMap((system) => INTEGRATORS.map((integrator) => [system, integrator] as const));
const WAVES = { eta: 0.1, alphaSquared: 0.25, epsilon: 0.0025 };
const constant = (points: number, value: number) => new Float64Array(points).fill(value);

function modelOf(system: System, integrator: Integrator, points: number, changes: object = {}): LorenzParameters {
  const forcing = noise(7, points).map((value) => 8 + value);
  const all = { step: 0.01, sigma: 10, rho: 28, beta: 8 / 3, forcing, damping: 0.9, ...WAVES };
  return { system, integrator, ...all, ...changes };
}

function statesOf(system: System, members: number, points: number): Ensemble {
  const states = noisyEnsemble(3, members, { "lorenz-63": 3, "lorenz-96": points, "slow-fast": 3 * points }[system]);
  return { ...states, values: states.values.map((value) => 5 * value) };
}

async function advanced(backend: Backend, model: LorenzParameters, start: Ensemble, steps: number, forcing?: Ensemble) {
  const ensemble = copyOf(start);
  await backend.lorenz.forecast(model, ensemble, steps, forcing);
  return ensemble.values;
}

describe.each(nativeBackends)("%s agrees with the reference", (_, backend) => {
  test.each(CASES)("%s, %s", async (system, integrator) => {
    for (const points of [4, 13]) {
      const [model, start] = [modelOf(system, integrator, points), statesOf(system, 11, points)];
      const forcing = system === "lorenz-63" || points === 4 ? undefined : noisyEnsemble(5, 11, 6 * points);
      const expected = await advanced(reference, model, start, 6, forcing);
      expectClose(await advanced(backend, model, start, 6, forcing), expected, AGREEMENT);
    }
  });
});

describe.each(allBackends)("%s", (_, backend) => {
  test("a uniform ring relaxes exponentially to F / γ", async () => {
    const model = modelOf("lorenz-96", "rk4", 5, { forcing: constant(5, 8), damping: 0.5 });
    const end = await advanced(backend, model, singleMember(constant(5, 1)), 100);
    expectClose(end, constant(5, 16 - 15 * Math.exp(-0.5)), 1e-10);
  });

  test.each([
    // xⱼ₋₁ (xⱼ₊₁ − xⱼ₋₂) − 2 xⱼ + 8.
    ["lorenz-96", [1, 2, 3, 4, 5], [-4, 2, 8, 9, -10]],
    ["lorenz-63", [1, 2, 3], [10, 23, -6]],
  ] as const)("the tendency of %s is the one worked by hand", async (system, state, rates) => {
    const model = modelOf(system, "rk4", 5, { step: 1e-8, forcing: constant(5, 8), damping: 2 });
    const end = await advanced(backend, model, singleMember(Float64Array.from(state)), 1);
    const found = end.map((value, index) => (value - state[index]) / 1e-8);
    expectClose(found, rates, 1e-6);
  });

  test.each(CASES)("%s with %s converges at its order", async (system, integrator) => {
    const start = statesOf(system, 1, 6);
    const ends: Float64Array[] = [];
    for (const steps of [20, 40, 80]) {
      const model = modelOf(system, integrator, 6, { step: 0.1 / steps, epsilon: 0.1 });
      ends.push(await advanced(backend, model, start, steps));
    }
    const gap = (index: number) => Math.hypot(...ends[index].map((value, at) => value - ends[index + 1][at]));
    expect(Math.log2(gap(0) / gap(1))).toBeCloseTo(integrator === "rk4" && system !== "slow-fast" ? 4 : 2, 0.5);
  });

  test.each(["lorenz-96", "slow-fast"] as const)("unforced and undamped, %s keeps its energy", async (system) => {
    const { eta, alphaSquared, epsilon } = WAVES;
    const energyAt = (state: Float64Array, j: number): number => {
      if (system === "lorenz-96") return state[j] ** 2;
      const [x, h, next, hDot] = [state[j], state[8 + j], state[8 + ((j + 1) % 8)], state[16 + j]];
      return (eta - 1) * x * x + eta * ((epsilon * hDot) ** 2 + h * h + alphaSquared * (next - h) ** 2 - 2 * x * h);
    };
    const energy = (state: Float64Array) => constant(8, 0).reduce((sum, _, j) => sum + energyAt(state, j), 0);
    const model = modelOf(system, "implicit-midpoint", 8, { forcing: constant(8, 0), damping: 0 });
    const start = statesOf(system, 1, 8);
    const end = await advanced(backend, model, start, 100);
    expect(Math.abs(end[0] - start.values[0])).toBeGreaterThan(0.1);
    expect(energy(end) / energy(start.values)).toBeCloseTo(1, 10);
  });

  test.each([1e-4, 0.5])("a free wave turns at the midpoint rule's frequency, with a step of %d", async (step) => {
    const wavenumber = (2 * Math.PI * 3) / 8;
    const frequency = Math.sqrt(1 + 4 * WAVES.alphaSquared * Math.sin(wavenumber / 2) ** 2) / WAVES.epsilon;
    const shape = constant(8, 0).map((_, j) => Math.cos(wavenumber * j));
    const start = constant(24, 0);
    start.set(shape, 8);
    const model = modelOf("slow-fast", "rk4", 8, { step, forcing: constant(8, 0) });
    const end = await advanced(backend, model, singleMember(start), 50);
    const amplitude = Math.cos(50 * 2 * Math.atan((frequency * step) / 2));
    const expected = shape.map((value) => amplitude * value);
    expectClose(end.subarray(8, 16), expected, 1e-9);
  });

  test("an iteration that fails blows up its own member, and changes no other", async () => {
    const [model, start] = [modelOf("lorenz-96", "implicit-midpoint", 6), statesOf("lorenz-96", 3, 6)];
    memberOf(start, 1).set(memberOf(start, 1).map((value) => 1000 * value));
    const end = { ...start, values: await advanced(backend, model, start, 3) };
    expect(memberOf(end, 1).every(Number.isNaN)).toBe(true);
    for (const member of [0, 2]) {
      expectSameBits(memberOf(end, member), await advanced(backend, model, singleMember(memberOf(start, member)), 3));
    }
  });

  test.each([
    ["ENSDA_INVALID_ARGUMENT", modelOf("lorenz-96", "rk4", 3), 3, undefined],
    ["ENSDA_INVALID_ARGUMENT", modelOf("lorenz-96", "rk4", 4, { step: 0 }), 4, undefined],
    ["ENSDA_INVALID_ARGUMENT", modelOf("lorenz-63", "rk4", 4), 3, noisyEnsemble(1, 1, 3)],
    ["ENSDA_INVALID_LENGTH", modelOf("slow-fast", "rk4", 4), 4, undefined],
    ["ENSDA_INVALID_LENGTH", modelOf("lorenz-96", "rk4", 4), 4, noisyEnsemble(1, 1, 3)],
  ])("refuses bad arguments with %s (%#)", async (code, model, size, forcing) => {
    await expect(advanced(backend, model, noisyEnsemble(1, 1, size), 1, forcing)).rejects.toMatchObject({ code });
  });

  test("a timer can abort an endless forecast", async () => {
    const [model, start] = [modelOf("lorenz-63", "rk4", 3), statesOf("lorenz-63", 1, 3)];
    const endless = backend.lorenz.forecast(model, start, 2e9, undefined, AbortSignal.timeout(5));
    await expect(endless).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
  });
});

test("a large forecast has the same bits on one thread and on three", async () => {
  const [model, start] = [modelOf("slow-fast", "implicit-midpoint", 500), statesOf("slow-fast", 27, 500)];
  const on = (threads: number) => advanced(createBackend({ threads }), model, start, 5);
  expectSameBits(await on(3), await on(1));
});
