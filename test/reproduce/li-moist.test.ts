import { expect, it } from "vitest";
import { resolveConfig } from "../../lib/config/config.js";
import { addEstimates } from "../../lib/studies/batch/error-blocks.js";
import { MOIST_OBSERVATION_ERRORS_ENTRY } from "../../lib/studies/reproduce/li/moist/observation-errors.js";
import { PATCH_SIZE_ENTRY } from "../../lib/studies/reproduce/li/moist/patch-size.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";

const batchOf = (runOf) => async (configs) => configs.map((config) => runOf(resolveConfig(config)));

it("puts each patch's error in its own cell of table 3.1", async () => {
  const runPairableBatch = batchOf(({ filter: { localization }, seed }) => {
    const analysis = { error: 10 * localization.halfWidth + (localization.sigma ?? 5) + seed };
    return { result: { status: "ok", analysis, diagnostics: { variableSplit: { z500hPa: { analysis } } } } };
  });
  const { rows } = await PATCH_SIZE_ENTRY.run({ seeds: [1, 3], runPairableBatch });
  expect(rows.map((row) => judge(row).ours.value)).toEqual([17, 27, 37, 34, 23.5, 33.5, 10, 10, 3, 0.5, 3.5]);
});

it("judges each type's standard deviation at cycle 30", async () => {
  const runPairableBatch = batchOf(({ observations: { assumedErrorSds = {} } }) => {
    const estimateSeries = {};
    for (let cycle = 1; cycle <= 50; cycle++) {
      const shrunk = (type, sd) => (type === "q" ? sd : sd / 2 + (0.75 * sd) / cycle);
      const variances = Object.entries(assumedErrorSds).map(([type, sd]) => [type, shrunk(type, sd) ** 2]);
      addEstimates(estimateSeries, {
        cycle,
        totalCycles: 50,
        estimates: { obsErrorVariance: Object.fromEntries(variances) },
      });
    }
    return { result: { status: "ok" }, estimateSeries };
  });
  const { rows } = await MOIST_OBSERVATION_ERRORS_ENTRY.run({ seeds: [1, 2, 3], runPairableBatch });
  const claims = rows.slice(0, 5).map(judge);
  expect(claims.map(({ ours }) => Number(ours.value.toFixed(9)))).toEqual([0.05, 0.05, 0.05, 1, 0.05]);
  expect(claims.map(({ verdict }) => verdict)).toEqual(["agrees", "agrees", "agrees", "differs", "agrees"]);
});
