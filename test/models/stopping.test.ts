import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { additive, cycles, etkf, forecastEnsemble, runExperiment, truncationError } from "../../lib/index.js";
import { everyElement, linearModel } from "../support/experiments.js";
import { scratchFolders, stopAfter } from "../support/run-directories.js";

const folder = scratchFolders();

/** An experiment whose model lists the calls that each instance gets. `onForecast` sees each of the members' forecasts. */
function watched(onForecast = (_ensemble, _context) => undefined, onStop = () => undefined) {
  const instances = [];
  const plain = linearModel(3, 0.9);
  const start = () => {
    const calls = [];
    instances.push(calls);
    return {
      forecast(ensemble, context) {
        calls.push("forecast");
        plain.forecast(ensemble);
        onForecast(ensemble, context);
      },
      save() {
        calls.push("save");
        return {};
      },
      async stop() {
        await new Promise(setImmediate);
        calls.push("stop");
        onStop();
      },
    };
  };
  const model = { ...plain, start };
  const experiment = { model, observations: everyElement(1), filter: etkf(), members: 4, cycles: 5 };
  const expectStopped = (least) => {
    expect(instances.length).toBeGreaterThanOrEqual(least);
    for (const calls of instances) expect(calls.slice(calls.indexOf("stop"))).toEqual(["stop"]);
  };
  return { model, experiment, expectStopped };
}

const inCycle =
  (wanted, act) =>
  (ensemble, { cycle }) =>
    void (cycle === wanted && act(ensemble));
const fail = () => {
  throw new Error("no licence");
};

describe("each instance of a model is stopped once, last of all", () => {
  it("when a run with training and free forecasts finishes", async () => {
    const { experiment, expectStopped } = watched();
    const treatments = [additive({ samples: truncationError({ count: 4 }) })];
    const diagnostics = [{ type: "forecast-scores", leadHours: [2] }];
    await runExperiment({ ...experiment, truth: linearModel(3, 0.8), treatments, diagnostics });
    expectStopped(7);
  });

  it.each([0, 2])("when it fails in cycle %d", async (cycle) => {
    const { experiment, expectStopped } = watched(inCycle(cycle, fail));
    await expect(runExperiment(experiment)).rejects.toThrow(/no licence/);
    expectStopped(cycle === 0 ? 1 : 4);
  });

  it("when it blows up", async () => {
    const { experiment, expectStopped } = watched(inCycle(2, ({ values }) => values.fill(Number.NaN)));
    expect(await runExperiment(experiment)).toMatchObject({ status: "blew-up" });
    expectStopped(4);
  });

  it("when it is interrupted, and saves a checkpoint", async () => {
    const { experiment, expectStopped } = watched();
    await stopAfter(2, { experiment, out: folder() });
    expectStopped(4);
  });

  it("when a loop over cycles is left", async () => {
    const { experiment, expectStopped } = watched();
    for await (const { cycle } of cycles(experiment)) if (cycle === 2) break;
    expectStopped(4);
  });

  it("after a single forecast, whose result a failure to stop does not cost", async () => {
    const { model, expectStopped } = watched(undefined, fail);
    const warned = once(process, "warning");
    const ensemble = { members: 1, size: 3, values: Float64Array.of(10, 20, 30) };
    expect([...(await forecastEnsemble({ model, ensemble, hours: 1 })).values]).toEqual([9, 18, 27]);
    expect((await warned)[0].message).toBe("linear failed to stop: no licence");
    expectStopped(1);
  });
});
