import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { additive, createBackend, runInDirectory } from "../../lib/index.js";
import { expectClose } from "../support/arrays.js";
import { expectSameRun, scratchFolders, shrunkPreset, stopAfter } from "../support/run-directories.js";

const context = createContext(createBackend({ name: "reference" }), 1, 7);
const samples = [Float64Array.of(1), Float64Array.of(5)];
const pair = (first: number, second: number) => ({ members: 2, size: 1, values: Float64Array.of(first, second) });
const start = (forecast, options = {}) =>
  additive({ samples, scale: 0.5, evolved: true, ...options }).start({
    ...context,
    members: 2,
    size: 1,
    shared: (_, compute) => compute(),
    model: forecast && { name: "test", size: 1, forecast },
  });

/** What the treatment makes of an analysis of 10 and 10, after a previous one of mean 3. */
async function treated(hooks, timeHours: number): Promise<Float64Array> {
  await hooks.beforeForecast?.({ ...context, ensemble: pair(-4, 10) });
  const ensemble = pair(10, 10);
  await hooks.acrossAnalysis({ ...context, ensemble, timeHours })();
  return ensemble.values.sort();
}

describe("evolved additive noise", () => {
  const folder = scratchFolders();

  it("forecasts the samples about the previous mean, over each interval, and centres them", async () => {
    const windows: number[][] = [];
    const hooks = await start(({ values }, { startHours, hours }) => {
      windows.push([startHours, hours]);
      values.set(values.map((value) => value ** 2));
    });
    // 3 ± 1 becomes 4 and 16.
    expect([...(await treated(hooks, 6))]).toEqual([4, 16]);
    await treated(hooks, 9);
    expect(windows).toEqual([
      [0, 6],
      [6, 3],
    ]);
  });

  it("does not pass on a stochastic model's own noise", async () => {
    const hooks = await start(({ values }, { random }) => {
      values.set(values.map((value, member) => value + random("noise", member).normal()));
    });
    expectClose(await treated(hooks, 6), [9, 11], 1e-14);
  });

  it("is refused without a model", async () => {
    await expect(start(undefined)).rejects.toThrow(/"evolved" needs a forecast model/);
  });

  it("resumes bit for bit, with both stochastic schemes and a diurnal error", async () => {
    const preset = shrunkPreset("two-level-skeb");
    const config = {
      ...preset,
      cycles: 3,
      truth: { ...preset.truth, sppt: {}, heatingError: { diurnalKelvinPerDay: 1 } },
      model: { ...preset.model, sppt: {}, heatingError: { diurnalKelvinPerDay: 0.5 } },
      treatments: [{ type: "additive", samples: { type: "model-differences", count: 6 }, scale: 0.2, evolved: true }],
    };
    const [whole, parted] = [folder(), folder()];
    await runInDirectory({ config, out: whole });
    await stopAfter(3, { config, out: parted });
    await runInDirectory({ config, out: parted, resume: true });
    expectSameRun(parted, whole);
  });
});
