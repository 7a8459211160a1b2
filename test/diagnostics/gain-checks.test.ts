import { describe, expect, it } from "vitest";
import { diagnosticTables } from "../../lib/cli/diagnostic-tables.js";
import { createBackend, direct, ensrf, etkf, gaspariCohn, letkf, lorenz96, runExperiment } from "../../lib/index.js";
import { threeDVar } from "../../lib/methods/variational/three-d-var.js";
import { diagnosticSections } from "../../lib/report/run/requested-diagnostics.js";
import { expectClose } from "../support/arrays.js";
import { denseCovariance, denseOperator, kalmanGain, noisyMatrix, product, transposed } from "../support/dense-maps.js";
import { linearModel, recordCycles } from "../support/experiments.js";

const backend = createBackend({ threads: 1 });
const sum = (values) => [...values].reduce((total, value) => total + value, 0);

describe("the gain's diagnostics", () => {
  const ring = {
    model: lorenz96({ size: 10 }),
    observations: direct({ errorSd: 0.7 }),
    members: 6,
    cycles: 3,
    backend,
  };
  const localization = gaspariCohn({ cutoff: 4 });
  const influenceOf = async (experiment, options = {}) =>
    (await runExperiment({ ...experiment, diagnostics: [{ type: "observation-influence", ...options }] })).diagnostics
      .observationInfluence;

  it.each([
    ["the ETKF", etkf(), {}],
    ["the LETKF", letkf({ localization }), { probes: 10 }],
  ])("give %s its analysis variance over R, and leave the run as it was", async (_, filter, options) => {
    const recorded = await recordCycles({ ...ring, filter });
    const diagnostics = [{ type: "observation-influence", ...options }];
    const result = await runExperiment({ ...ring, filter, diagnostics });
    const { method, all } = result.diagnostics.observationInfluence;
    const traces = recorded.filter(({ scored }) => scored).map(({ posterior }) => sum(posterior.variance) / 0.49);
    expect(method).toBe("exact");
    expectClose([all.dfs, 10 * all.influence.mean], [sum(traces) / 3, sum(traces) / 3], 1e-9);
    expect(result.analysis).toEqual((await runExperiment({ ...ring, filter })).analysis);
  });

  it("follow the EnSRF's localization", async () => {
    const filter = ensrf({ localization: gaspariCohn({ cutoff: 0.5 }) });
    const last = (await recordCycles({ ...ring, filter })).slice(-3);
    const alone = [last[0], last[2]].map(({ prior }) => sum(prior.variance.map((each) => each / (each + 0.49))));
    const { method, cycles, all } = await influenceOf({ ...ring, filter }, { probes: 1, everyCycles: 2 });
    expect([method, cycles]).toEqual(["randomized", 2]);
    expectClose([all.dfs], [sum(alone) / 2], 1e-10);
  });

  const root = noisyMatrix(1, 8, 8);
  const H = noisyMatrix(2, 6, 8);
  const errorSds = Float64Array.of(0.5, 0.5, 1, 1, 1, 2);
  const types = ["a", "a", "b", "b", "b", "b"];
  const B = product(root, transposed(root));
  const HK = product(
    H,
    kalmanGain(
      B,
      H,
      errorSds.map((sd) => sd ** 2),
    ),
  );
  const diagonalOf = (matrix, type) => matrix.flatMap((row, at) => (types[at] === type ? [row[at]] : []));
  const variational = (options = {}) => ({
    model: linearModel(8, 0.9),
    observations: { name: "dense", everyHours: 1, observe: () => ({ operator: denseOperator(H), errorSds, types }) },
    filter: threeDVar({ covariance: denseCovariance(root), tolerance: 1e-12, ...options }),
    members: 1,
    spinup: 0,
    cycles: 2,
    backend,
  });

  it("find 3D-Var's trace exactly, and at random to within its sampling error", async () => {
    const exact = await influenceOf(variational(), { probes: 6 });
    const random = await influenceOf({ ...variational(), cycles: 40 }, { probes: 5 });
    expectClose(
      [exact.byType.a.dfs, exact.byType.b.dfs],
      ["a", "b"].map((type) => sum(diagonalOf(HK, type))),
      1e-9,
    );
    // Random signs leave a variance of twice the squares off the diagonal.
    const offDiagonal = sum(HK.flatMap((row, i) => row.map((entry, j) => (i === j ? 0 : entry * HK[j][i]))));
    expect(random.method).toBe("randomized");
    expect(Math.abs(random.all.dfs - exact.all.dfs)).toBeLessThan(4 * Math.sqrt((2 * offDiagonal) / 200));
  });

  it("check the filter's own B, or the ensemble's, and draw the result", async () => {
    const diagnostics = ["variance-consistency", "desroziers", "observation-influence"];
    const result = await runExperiment({ ...variational({ varianceSamples: 300 }), diagnostics });
    const { estimated, assigned, vcc } = result.diagnostics.varianceConsistency.b;
    expectClose([assigned], [sum(diagonalOf(product(H, product(B, transposed(H))), "b")) / 4], 4 * Math.sqrt(2 / 600));
    expectClose(
      [estimated, vcc],
      [result.diagnostics.desroziers.b.background.diagnosed, 1 - assigned / estimated],
      1e-12,
    );
    const ofRing = (await runExperiment({ ...ring, filter: etkf(), diagnostics })).diagnostics;
    expectClose([ofRing.varianceConsistency.x.assigned], [ofRing.desroziers.x.background.assumed], 1e-12);

    const influence = diagnosticSections({ result }).find(({ heading }) => heading === "Observation influence");
    expect(influence.charts[1].series[0].values[1]).toBe(result.diagnostics.observationInfluence.byType.b.dfs);
    expect(diagnosticTables(result)[0]).toMatch(/VCC.*\na .*\nb /);
  });

  it("take the departures of a control where there is one", async () => {
    const filter = {
      name: "control only",
      hasControl: true,
      analyze: ({ control, values }) => control.values.set(control.values.map((x, at) => x + (values[at] - x) / 4)),
      records: () => ({ backgroundVariances: new Float64Array(10).fill(2) }),
    };
    const experiment = { ...ring, filter, spinup: 0, cycles: 1 };
    const [{ control, observations }] = await recordCycles(experiment);
    const innovations = observations.values.map((value, at) => (value - control.state[at]) / 0.75);
    const { diagnostics } = await runExperiment({ ...experiment, diagnostics: ["variance-consistency"] });
    const estimated = sum(innovations.map((innovation) => innovation ** 2 / 4)) / 10;
    expectClose([diagnostics.varianceConsistency.x.vcc], [1 - 2 / estimated], 1e-12);
  });

  it("refuse a filter whose gain or B they cannot know", async () => {
    await expect(runExperiment({ ...variational(), diagnostics: ["variance-consistency"] })).rejects.toThrow(
      "varianceSamples",
    );
    await expect(influenceOf({ ...ring, filter: { ...etkf(), readsState: true } })).rejects.toThrow('no "influence"');
  });
});
