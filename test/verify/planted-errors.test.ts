import { describe, expect, it } from "vitest";
import { buildExperiment, createBackend, lorenz96, presetConfig, runExperiment, verify } from "../../lib/index.js";
import { shrunkPreset } from "../support/run-directories.js";

const native = createBackend({ threads: 1 });

/** The native backend, but `spoil` is given one kernel's arguments after each of its calls. */
function planted(path: string, spoil) {
  const [family, name] = path.split(".");
  const kernel = async (...args) => {
    const result = await native[family][name](...args);
    return spoil(...args, result) ?? result;
  };
  return { ...native, [family]: { ...native[family], [name]: kernel } };
}

const nudge = ({ values }, share = 1e-8, index = values.length - 1): void => {
  values[index] *= 1 + share;
};

const small = (name: string) => buildExperiment({ ...shrunkPreset(name), spinup: 0, cycles: 1 });
const failedStages = ({ stages }) => stages.filter((s) => s.largestDifference > 1e-10).map(({ stage }) => stage);

describe("a planted error", () => {
  const afterSetUp = (members: number) => (_model, states, steps) =>
    void (states.members === members && steps < 10 && nudge(states));
  it.each([
    ["truth", "lorenz.forecast", afterSetUp(1)],
    ["forecast", "lorenz.forecast", afterSetUp(10)],
    ["analysis", "filters.letkf", ({ ensemble }) => nudge(ensemble)],
    ["treatments", "ensembles.scalePerturbations", (ensemble) => nudge(ensemble)],
    ["scores", "ensembles.score", (_e, _t, _w, score) => ({ ...score, variance: score.variance * (1 + 1e-8) })],
    ["spin-up", "lorenz.forecast", (_model, states, steps) => void (steps >= 10 && nudge(states))],
  ])("is found in the %s, and nowhere else", async (stage, kernel, spoil) => {
    const result = await verify({ ...(await small("lorenz96-letkf")), backend: planted(kernel, spoil) });
    expect(result.status).toBe("differs");
    expect(failedStages(result)).toEqual([stage]);
    expect(result.stages.find((found) => found.stage === stage)?.largestAt?.kernel).toBe(kernel);
  });

  it("is found in the prediction", async () => {
    const backend = planted("twoLevel.heights", (_model, _states, heights) => {
      if (heights.members > 1) nudge(heights, 1e-6);
    });
    expect(failedStages(await verify({ ...(await small("two-level")), backend }))).toEqual(["prediction"]);
  });

  it("is found in training", async () => {
    const backend = planted("modes.principalAxes", (_vectors, axes) => nudge(axes, 1e-6, 0));
    expect(failedStages(await verify({ ...(await small("lorenz96-bias-ldm")), backend }))).toEqual(["training"]);
  });

  it("is found in an adjoint", async () => {
    const backend = planted("linear.lorenz", (...args) => {
      const { tangent, adjoint } = args.at(-1);
      return { tangent, adjoint: (states) => adjoint(states).then(() => nudge(states, 1e-6)) };
    });
    const result = await verify({ ...(await small("lorenz96-4dvar")), backend });
    expect(failedStages(result)).toEqual(["analysis"]);
  });

  it("is not hidden in humidity by the pressure beside it", async () => {
    // 1e-10 kg/kg is 1e-15 of the surface pressure.
    const backend = planted("moist.forecast", (model, states) => {
      if (states.members > 1) states.values[3 * model.sigma.length * model.latitudes * model.longitudes] += 1e-10;
    });
    expect(failedStages(await verify({ ...(await small("moist-letkf")), backend }))).toContain("forecast");
  });

  it("is not hidden in an increment by the state that it is added to", async () => {
    const experiment = await small("lorenz96-letkf");
    const initialTruth = new Float64Array(40).fill(1000);
    const model = { ...lorenz96(), forecast: () => undefined };
    const backend = planted("filters.letkf", ({ ensemble }) => nudge(ensemble, 1e-11));
    expect((await verify({ ...experiment, model, initialTruth, backend: native })).status).toBe("agrees");
    expect(failedStages(await verify({ ...experiment, model, initialTruth, backend }))).toEqual(["analysis"]);
  });

  it("that is NaN differs, in JSON too, although it also ends the run", async () => {
    const backend = planted("filters.letkf", ({ ensemble }) => nudge(ensemble, Number.NaN));
    const result = JSON.parse(JSON.stringify(await verify({ ...(await small("lorenz96-letkf")), backend })));
    expect(result).toMatchObject({ status: "differs", largestDifference: Number.MAX_VALUE, cycles: 0 });
    expect(result.stopped).toMatch(/blew up in cycle 1/);
  });

  it("that is a failure of one backend differs", async () => {
    const backend = planted("filters.letkf", () => {
      throw new Error("no luck");
    });
    const { status, stages } = await verify({ ...(await small("lorenz96-letkf")), backend });
    expect(status).toBe("differs");
    expect(stages.map(({ largestAt }) => largestAt?.detail)).toContain("only the native backend failed: no luck");
  });

  it("in one member of a large ensemble is reached by `full`, and the sample says that it is one", async () => {
    const config = { ...presetConfig("lorenz96-letkf"), members: 40, cycles: 1, spinup: 0 };
    const experiment = {
      ...(await buildExperiment({ ...config, model: { type: "lorenz-96", size: 2000, step: 0.001 } })),
      initialTruth: Float64Array.from({ length: 2000 }, (_, at) => Math.sin(at)),
      filter: { name: "none", analyze: () => undefined },
      backend: planted("lorenz.forecast", (_model, states) => void (states.members > 1 && nudge(states, 1e-6, 1))),
    };
    const forecastOf = ({ stages }) => stages.find(({ stage }) => stage === "forecast");
    expect(forecastOf(await verify(experiment)).someMembersOnly).toBe(1);
    const full = await verify({ ...experiment, full: true });
    expect(forecastOf(full).someMembersOnly).toBe(0);
    expect(failedStages(full)).toEqual(["forecast"]);
  });
});

it.each(["lorenz96-4dvar", "two-level-skeb"])("verifying %s leaves the run's bits as they are", async (name) => {
  const experiment = { ...(await small(name)), spinup: 2, backend: createBackend({ threads: 2 }) };
  const states: Float64Array[] = [];
  const onCycle = ({ ensemble, scored }) => void (scored && states.push(ensemble.values.slice()));
  await runExperiment({ ...experiment, onCycle });
  await verify({ ...experiment, onCycle });
  expect(states).toHaveLength(2);
  expect(states[1]).toEqual(states[0]);
});

it("compares only the first steps of a window that chaos would part", async () => {
  const config = presetConfig("lorenz96-4dvar");
  const observations = { ...config.observations, everyHours: 480 };
  const filter = { ...config.filter, outerLoops: 1, maxIterations: 2 };
  const long = { ...config, observations, filter, analysisEveryHours: 480, spinup: 0, cycles: 1 };
  const { status, stages } = await verify(await buildExperiment(long));
  expect(status).toBe("agrees");
  const shortened = stages.filter(({ firstStepsOnly }) => firstStepsOnly > 0).map(({ stage }) => stage);
  expect(shortened).toEqual(expect.arrayContaining(["spin-up", "truth", "forecast", "analysis"]));
});

it("refuses to compare the reference with itself", async () => {
  const backend = createBackend({ name: "reference" });
  await expect(verify({ ...(await small("lorenz96-letkf")), backend })).rejects.toThrow(/compared with itself/);
});
