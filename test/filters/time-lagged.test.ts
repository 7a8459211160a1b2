import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { assimilate, type Ensemble, ensrf, etkf, runExperiment, timeLagged, vlkf } from "../../lib/index.js";
import { AGREEMENT, copyOf, expectClose, noisyEnsemble } from "../support/arrays.js";
import { allBackends } from "../support/backends.js";
import { covariances, elementsOf, sampleGaussian, solve } from "../support/dense-kalman.js";
import { everyElement, linearModel, smallTwoLevel } from "../support/experiments.js";

const [MEMBERS, SIZE] = [4, 3];
const backgrounds = [1, 2, 3, 4].map((seed) => noisyEnsemble(seed, MEMBERS, SIZE));
const firstElements = ({ members, values }: Ensemble, count: number) => ({
  members,
  size: count,
  values: values.filter((_, index) => index % SIZE < count),
});

/** Σ share × covariance. */
function blended(shares: [number, Ensemble][]): number[][] {
  const each = shares.map(([, ensemble]) => covariances(elementsOf(ensemble), elementsOf(ensemble)));
  return each[0].map((row, i) => row.map((_, j) => shares.reduce((sum, [share], k) => sum + share * each[k][i][j], 0)));
}

describe.each(allBackends)("the time-lagged filter on backend %#", (...named) => {
  const context = createContext(named.at(-1), 1, 1);

  /** Cycles through the backgrounds, observing the first `counts[cycle]` elements, and returns the last analysis. */
  async function lastAnalysis(base, counts: number[]): Promise<Ensemble> {
    const setup = { ...context, members: MEMBERS, size: SIZE, model: linearModel(SIZE, 1) };
    const filter = await timeLagged({ base, lags: 2, weight: 0.6 }).start(setup);
    let ensemble: Ensemble;
    for (const [cycle, count] of counts.entries()) {
      ensemble = copyOf(backgrounds[cycle]);
      const operator = async (states: Ensemble) => firstElements(states, count);
      const values = Float64Array.of(1, -2).slice(0, count);
      const errorVariances = Float64Array.of(0.5, 0.25).slice(0, count);
      const predictions = firstElements(ensemble, count);
      await filter.analyze({ ensemble, predictions, operator, values, errorVariances }, context);
    }
    return ensemble;
  }

  it.each([ensrf(), etkf()])("moves the mean by the gain of the blended covariance, with the $name", async (base) => {
    // The first background is too old to count. The others count though their observations were other ones, or none.
    const p = blended([
      [0.4, backgrounds[3]],
      [0.3, backgrounds[2]],
      [0.3, backgrounds[1]],
    ]);
    const { mean } = sampleGaussian(backgrounds[3]);
    const total = [
      [p[0][0] + 0.5, p[0][1]],
      [p[1][0], p[1][1] + 0.25],
    ];
    const [[first], [second]] = solve(total, [[1 - mean[0]], [-2 - mean[1]]]);
    const expected = mean.map((value, i) => value + p[i][0] * first + p[i][1] * second);
    expectClose(sampleGaussian(await lastAnalysis(base, [2, 1, 0, 2])).mean, expected, AGREEMENT);
  });

  it("moves each member by the reduced gain, giving all the weight to the one earlier cycle that it has", async () => {
    const p = blended([
      [0.4, backgrounds[1]],
      [0.6, backgrounds[0]],
    ]);
    const { mean } = sampleGaussian(backgrounds[1]);
    const total = p[0][0] + 0.5;
    const expected = backgrounds[1].values.map((value, index, all) => {
      const predicted = all[index - (index % SIZE)] - mean[0];
      return value + (p[index % SIZE][0] / total) * (1 - mean[0] - predicted / (1 + Math.sqrt(0.5 / total)));
    });
    expectClose((await lastAnalysis(ensrf(), [1, 1])).values, expected, AGREEMENT);
  });
});

describe("the time-lagged filter", () => {
  it("is its base in the first cycle, and no longer in the second", async () => {
    const { filter: base } = smallTwoLevel();
    const errorOf = async (filter, cycles) =>
      (await runExperiment(smallTwoLevel({ filter, cycles, spinup: 0, treatments: [] }))).analysis.error;
    expect(await errorOf(timeLagged({ base }), 1)).toBe(await errorOf(base, 1));
    expect(await errorOf(timeLagged({ base }), 2)).not.toBeCloseTo(await errorOf(base, 2), 6);
  });

  it("refuses a single analysis, a 4D one, a base that reads the state, and all the weight", async () => {
    const filter = timeLagged({ base: ensrf() });
    const ensemble = copyOf(backgrounds[0]);
    const observations = { values: [0], errorSds: [1] };
    await expect(
      assimilate({ ensemble, predictions: firstElements(ensemble, 1), observations, filter }),
    ).rejects.toThrow(/needs earlier cycles/);
    const windowed = { model: linearModel(2, 1), observations: everyElement(1), analysisEveryHours: 2 };
    await expect(runExperiment({ ...windowed, filter, members: 3, cycles: 2 })).rejects.toThrow(/4D/);
    expect(() => timeLagged({ base: vlkf() })).toThrow(/vlkf does not/);
    expect(() => timeLagged({ base: ensrf(), weight: 1 })).toThrow(/weight: expected less than 1/);
  });
});
