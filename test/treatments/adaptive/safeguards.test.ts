import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  type AssimilateOptions,
  type AssimilateResult,
  adaptiveInflation,
  adaptiveObservationError,
  andersonInflation,
  assimilate,
  buildExperiment,
  cartesianLocations,
  constantInflation,
  functionOperator,
  gaspariCohn,
  letkf,
  presetConfig,
  rtps,
  runExperiment,
  type Treatment,
} from "../../../lib/index.js";
import { allBackends } from "../../support/backends.js";

const localization = gaspariCohn({ cutoff: 4 });
const forFiveCycles = (cycle: number) => (cycle <= 5 ? [0, 100] : [0]);

type Options = Partial<AssimilateOptions> & { sites?: typeof forFiveCycles; value?: number };

/** Two elements, far apart, with no model. Gives the second's spread after each cycle, and the last result. */
async function cycle(treatments: Treatment[], count: number, options: Options = {}) {
  const { sites = forFiveCycles, value = 3, ...changes } = options;
  const ensemble = { members: 4, size: 2, values: Float64Array.of(-1, -1, -0.3, 0.3, 0.3, -0.3, 1, 1) };
  const spreads = [Math.sqrt(2.18 / 3)];
  let last: AssimilateResult | undefined;
  for (let number = 1; number <= count; number++) {
    const x = sites(number);
    last = await assimilate({
      ensemble,
      treatments,
      treatmentStates: last?.treatmentStates,
      filter: letkf({ localization }),
      locations: cartesianLocations({ x: [0, 100] }),
      observations: {
        values: x.map(() => (number % 2 ? -value : value)),
        errorSds: 1,
        locations: cartesianLocations({ x }),
      },
      operator: functionOperator((state) => x.map((_, index) => state[index])),
      ...changes,
    });
    const far = [1, 3, 5, 7].map((index) => ensemble.values[index]);
    const mean = far.reduce((sum, each) => sum + each) / 4;
    spreads.push(Math.sqrt(far.reduce((sum, each) => sum + (each - mean) ** 2, 0) / 3));
  }
  return { ...(last as AssimilateResult), spreads };
}

const growthIn = (warnings: readonly string[]) => warnings.filter((text) => text.includes("multiplied the spread"));

describe("where observations stop", () => {
  describe.each(allBackends.slice(0, 2))("on %s", (_, backend) => {
    test.each([
      ["a taper", [adaptiveInflation({ maximum: 2, localization })]],
      ["a region", [adaptiveInflation({ regions: { far: { from: [50], to: [150] } } })]],
      ["one factor", [adaptiveInflation()]],
      ["one factor and then RTPS", [adaptiveInflation(), rtps({ alpha: 0.9 })]],
    ])("%s leaves the spread as the last observation did", async (_, treatments) => {
      const { spreads, warnings } = await cycle(treatments, 40, { backend });
      expect(spreads[40]).toBeCloseTo(spreads[5], 10);
      expect(growthIn(warnings)).toEqual([]);
    });
  });

  test("a loop that does not read its warnings is told once", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    onTestFinished(() => warn.mockRestore());
    await cycle([constantInflation({ perturbationFactor: 1.5 })], 20);
    expect(growthIn(warn.mock.calls.map(([message]) => String(message)))).toHaveLength(1);
  });

  test("one factor does so from predictions alone", async () => {
    const predictions = { members: 4, size: 1, values: Float64Array.of(-1, -0.3, 0.3, 1) };
    const { spreads } = await cycle([adaptiveInflation({ initial: 0.2 })], 3, {
      sites: () => [0],
      operator: undefined,
      predictions,
    });
    expect(spreads[3]).toBeCloseTo(spreads[0], 12);
  });

  test("Δ halves each cycle, and is whole again once observed", async () => {
    const treatments = [adaptiveInflation({ initial: 1, minimum: 1, maximum: 1, localization })];
    expect([...(await cycle(treatments, 8)).fields.inflation]).toEqual([1, 1 / 8]);
    const sites = (number: number) => forFiveCycles(number % 9);
    expect([...(await cycle(treatments, 9, { sites })).fields.inflation]).toEqual([1, 1]);
  });

  test("Anderson's spread levels off at the product of its damped factors, with a warning", async () => {
    const inflation = (await cycle([andersonInflation()], 5)).fields.inflation[1];
    const { spreads, warnings } = await cycle([andersonInflation()], 150);
    let limit = spreads[5];
    for (let age = 1; age < 500; age++) limit *= Math.sqrt(1 + inflation * 0.9 ** age);
    expect(spreads[150] / limit).toBeCloseTo(1, 5);
    expect(warnings).toEqual([expect.stringMatching(/^anderson-inflation alone .* element 1 .*damping/)]);
  });

  test("`keep` goes on inflating, with a warning", async () => {
    const treatments = [adaptiveInflation({ initial: 0.2, minimum: 0.2, unobserved: "keep" })];
    const { spreads, warnings } = await cycle(treatments, 40);
    expect(spreads[40] / spreads[5]).toBeCloseTo(1.2 ** 17.5, 8);
    expect(growthIn(warnings)).toEqual([expect.stringMatching(/element 1 .*set unobserved to fade/)]);
  });

  test.each([
    [1, 2],
    [2, 0],
  ] as const)("a config of version %i adds a variance of %i times the first", async (version, added) => {
    const treatments = [{ type: "adaptive-inflation", initial: 2 }];
    const experiment = await buildExperiment({ ...presetConfig("lorenz96-letkf"), version, treatments });
    const { spreads } = await cycle([...(experiment.treatments ?? [])], 1, { sites: () => [0] });
    expect((spreads[1] / spreads[0]) ** 2).toBeCloseTo(1 + added, 12);
  });
});

describe.each(["background", "analysis"] as const)("constant inflation of the %s", (on) => {
  const treatments = [constantInflation({ perturbationFactor: 1.1, on })];

  test("warns from the cycle in which it passes ten", async () => {
    // 1.1²⁴ = 9.85 and 1.1²⁵ = 10.8.
    expect((await cycle(treatments, 24, { sites: () => [0] })).warnings).toEqual([]);
    expect((await cycle(treatments, 25, { sites: () => [0] })).warnings).toEqual([
      expect.stringMatching(/spread of element 1 by 11,.*perturbationFactor/),
    ]);
  });

  test("does not warn where observations hold it back", async () => {
    expect((await cycle(treatments, 60, { sites: () => [0, 100] })).warnings).toEqual([]);
  });
});

describe("an estimate on its limit", () => {
  const sites = () => [0, 100];

  test.each([
    ["maximum = 0.2", adaptiveInflation(), 3],
    ["minimum = -0.1", adaptiveInflation(), 0],
    ["Δ = -0.9", adaptiveInflation({ minimum: null }), 0],
    ["maximum = 0.2, in 2 of its 2 estimates", adaptiveInflation({ localization }), 3],
    ["maximumFactor = 1.1", andersonInflation({ maximumFactor: 1.1 }), 3],
    ["minimumFactor = 1", andersonInflation(), 0],
    ['a variance of 0 for "', adaptiveObservationError(), 0],
  ])("is reported: %s", async (limit, treatment, value) => {
    const { warnings } = await cycle([treatment], 20, { sites, value });
    expect(warnings).toEqual([expect.stringContaining(`${treatment.name} sits on its limit, ${limit}`)]);
  });

  test("is reported by a run whose model is biased, and not by a sound one", async () => {
    const run = async (preset: string, type: string) => {
      const config = { ...presetConfig(preset), treatments: [{ type }], spinup: 0, cycles: 300 };
      return (await runExperiment(await buildExperiment(config))).warnings;
    };
    expect(await run("lorenz96-bias", "adaptive-inflation")).toEqual([expect.stringContaining("maximum = 0.2")]);
    expect(await run("lorenz96-letkf", "adaptive-inflation")).toBeUndefined();
    expect(await run("lorenz96-letkf", "anderson-inflation")).toBeUndefined();
  });
});

test("states that hold only the estimates are restored", async () => {
  const [version, one] = [Float64Array.of(1), Float64Array.of(1)];
  const treatmentStates = [{}, { version, inflation: Float64Array.of(3), variance: one, everObserved: one }];
  const treatments = [constantInflation({ covarianceFactor: 1 }), adaptiveInflation()];
  expect((await cycle(treatments, 1, { treatmentStates })).priorPredictions.values[0]).toBeCloseTo(-2, 12);
});
