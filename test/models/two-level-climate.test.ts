import { describe, expect, it } from "vitest";
import { formatSweepSummary } from "../../lib/cli/sweep-summary.js";
import { createContext } from "../../lib/core/context.js";
import {
  buildExperiment,
  createBackend,
  presetConfig,
  readRun,
  runInDirectory,
  sweep,
  twoLevel,
} from "../../lib/index.js";
import { scratchFolders } from "../support/run-directories.js";

const backend = createBackend({ threads: 1 });
const folder = scratchFolders();

/** u at 250 hPa in the first row south of the equator. */
function startingWind(model) {
  const state = model.climate.start(createContext(backend, 1, 0).random("start"));
  return state[1.5 * model.locations.count];
}

const builtFrom = async (version, options = {}) =>
  (await buildExperiment({ ...presetConfig("two-level"), version, model: { type: "two-level", ...options } })).model;

describe("the two-level model's climates", () => {
  it("starts from 20 cos φ − 60 cos⁷φ, or from the first term alone", () => {
    const cosine = Math.cos((twoLevel().layout.dimensions[1].values[24] * Math.PI) / 180);
    expect(startingWind(twoLevel())).toBeCloseTo(20 * cosine - 60 * cosine ** 7, 10);
    expect(startingWind(twoLevel({ initialWind: "westerly" }))).toBeCloseTo(20 * cosine, 10);
  });

  it.each([
    [1, {}, 20],
    [1, { skeb: { amplitude: 0 } }, 20],
    [1, { skeb: {} }, -40],
    [1, { initialWind: "easterly" }, -40],
    [2, {}, -40],
    [undefined, {}, -40],
  ])("starts a config of version %s with %j from %i m/s", async (version, options, wind) => {
    expect(startingWind(await builtFrom(version, options))).toBeCloseTo(wind, 0);
  });

  const configFrom = (initialWind) => ({
    model: { type: "two-level", spinupDays: 0, initialWind },
    observations: { type: "heights" },
    filter: { type: "etkf" },
    initialEnsemble: { aroundTruthSd: 0.1 },
    members: 2,
    spinup: 1,
    cycles: 2,
  });

  it("warns of a superrotating truth, also when the run is extended or opened again", async () => {
    const [out, config] = [folder(), configFrom("westerly")];
    const first = await runInDirectory({ config, out, backend });
    expect(first.warnings).toEqual([
      expect.stringMatching(/^in 2 scored cycles the truth is superrotating.*initialWind/),
    ]);
    await runInDirectory({ config: { ...config, cycles: 3 }, out, backend, resume: true });
    await runInDirectory({ out, backend, resume: true });
    expect((await readRun(out)).result.warnings).toEqual([expect.stringMatching(/^in 3 scored cycles/)]);
  });

  it("does not lose the warning in a sweep", async () => {
    const vary = { "model.initialWind": ["easterly", "westerly"] };
    const summary = formatSweepSummary(await sweep({ config: configFrom("easterly"), vary, jobs: 1 }));
    expect(summary).toMatch(/One run has warnings, with model.initialWind=westerly seed=1: .*superrotating/);
  });

  it("says nothing of an easterly one", async () => {
    expect(await runInDirectory({ config: configFrom("easterly"), out: folder(), backend })).not.toHaveProperty(
      "warnings",
    );
  });
});
