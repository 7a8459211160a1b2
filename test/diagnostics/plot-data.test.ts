import { describe, expect, test } from "vitest";
import { cyclesFrom } from "../../lib/cycling/cycles.js";
import { resolveExperiment } from "../../lib/cycling/experiment.js";
import { sourceOf } from "../../lib/cycling/sources/source-of.js";
import { PlotDataCollector } from "../../lib/diagnostics/plot-data-collector.js";
import { plotSlices } from "../../lib/diagnostics/plot-slices.js";
import {
  andersonInflation,
  type Cycle,
  createBackend,
  direct,
  type Experiment,
  ensrf,
  gaspariCohn,
  heights,
  lorenz96,
  twoLevel,
} from "../../lib/index.js";

const backend = createBackend({ threads: 1 });
const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

const ring: Experiment = {
  model: lorenz96(),
  observations: direct({ every: 2 }),
  filter: ensrf({ localization: gaspariCohn({ cutoff: 10 }) }),
  treatments: [andersonInflation()],
  initialEnsemble: { aroundTruthSd: 1 },
  members: 8,
  spinup: 3,
  cycles: 60,
  backend,
};

const sphere: Experiment = {
  model: twoLevel({ truncation: 10, spinupDays: 2 }),
  observations: heights({ stations: [10, 40].map((lat) => ({ lat, lon: 2 * lat })) }),
  filter: ensrf({ localization: gaspariCohn({ cutoffKm: 4000 }) }),
  initialEnsemble: { aroundTruthSd: 1 },
  members: 5,
  spinup: 1,
  cycles: 5,
  backend,
};

/** `handOverAt` is the cycle after which a new collector goes on from the saved state of the first. */
async function collect(settings: Experiment, { onCycle = (_: Cycle) => {}, handOverAt = -1 } = {}) {
  const experiment = resolveExperiment(settings);
  const source = sourceOf(experiment);
  const { model, members } = experiment;
  const setup = { model, members, hasTruth: true, observedElements: source.observedElements };
  let collector = new PlotDataCollector(setup);
  for await (const cycle of cyclesFrom(experiment, source, {
    background: (view) => collector.background(view),
    analysis: (view) => collector.analysis(view),
  })) {
    collector.add(cycle);
    onCycle(cycle);
    if (cycle.cycle !== handOverAt) continue;
    const saved = collector.save();
    collector = new PlotDataCollector(setup);
    collector.restore(saved);
  }
  return collector.summary();
}

describe("plot data", () => {
  test("a point's time means are those of the sampled cycles", async () => {
    const samples: { error: number; variance: number; inflation: number }[] = [];
    const data = await collect(ring, {
      onCycle({ cycle, scored, ensemble, truth = [], fields }) {
        if (!scored || cycle % 7 !== 4) return;
        const members = Array.from({ length: 8 }, (_, member) => ensemble.values[40 * member + 5]);
        const variance = (mean(members.map((value) => (value - mean(members)) ** 2)) * 8) / 7;
        samples.push({ error: mean(members) - truth[5], variance, inflation: fields().inflation[5] });
      },
    });
    const [{ analysis, estimates, domain }] = data.fields;
    expect(data.samples).toBe(samples.length);
    expect(analysis?.bias?.[5]).toBeCloseTo(mean(samples.map(({ error }) => error)), 5);
    expect(analysis?.error?.[5]).toBeCloseTo(Math.sqrt(mean(samples.map(({ error }) => error ** 2))), 5);
    expect(analysis?.spread[5]).toBeCloseTo(Math.sqrt(mean(samples.map(({ variance }) => variance))), 5);
    expect(estimates.inflation[5]).toBeCloseTo(mean(samples.map(({ inflation }) => inflation)), 5);
    expect(domain).toMatchObject({ observed: Array.from({ length: 20 }, (_, at) => 2 * at) });
    expect(data.rankHistograms.x).toHaveLength(9);
  });

  test("spectra add up to the scores of their cycles", async () => {
    const sampled: Cycle[] = [];
    const { spectra } = await collect(ring, {
      onCycle: (cycle) => void (cycle.cycle % 49 === 4 && sampled.push(cycle)),
    });
    expect(spectra?.samples).toBe(2);
    for (const stage of ["background", "analysis"] as const) {
      for (const score of ["error", "spread"] as const) {
        const total = 21 * mean(spectra?.[stage][score] ?? []);
        expect(total).toBeCloseTo(mean(sampled.map((cycle) => cycle[stage][score] ** 2)), 10);
      }
    }
  });

  test.each([
    ["ring", ring, 20],
    ["sphere", sphere, 3],
  ])("on the %s, a restored collector goes on to the same plain JSON", async (_, experiment, handOverAt) => {
    const data = await collect(experiment);
    expect(await collect(experiment, { handOverAt })).toStrictEqual(data);
    expect(JSON.parse(JSON.stringify(data))).toStrictEqual(data);
  });

  test("the two-level model has a map for each variable and level, and each station once", async () => {
    const { fields, stations } = await collect(sphere);
    expect(fields.map(({ name, units, domain }) => `${name} ${units} ${domain.kind}`)).toEqual([
      "u, 750 hPa m/s grid",
      "u, 250 hPa m/s grid",
      "v, 750 hPa m/s grid",
      "v, 250 hPa m/s grid",
      "theta K grid",
    ]);
    expect(stations.flat()).toEqual([10, 20, 40, 80]);
  });

  test("a layout may hold its dimensions in any order", () => {
    const dimensions = [
      { name: "x", length: 3, values: [0, 10, 20], units: "degrees_east" },
      { name: "z", length: 2 },
      { name: "y", length: 2, values: [5, 15], units: "degrees_north" },
    ];
    const layout = { dimensions, variables: [{ name: "q", dimensions: ["x", "z", "y"] }] };
    const slices = plotSlices({ model: { name: "own", size: 12, forecast() {}, layout }, members: 2, hasTruth: false });
    expect(slices.map(({ name, elements }) => [name, [...elements]])).toEqual([
      ["q, z 0", [0, 4, 8, 1, 5, 9]],
      ["q, z 1", [2, 6, 10, 3, 7, 11]],
    ]);
  });

  test("a long plain vector is thinned", () => {
    const [{ elements }] = plotSlices({
      model: { name: "own", size: 1e6, forecast() {} },
      members: 2,
      hasTruth: false,
    });
    expect([elements.length, elements[1]]).toEqual([2000, 500]);
  });
});
