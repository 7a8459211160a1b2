import { describe, expect, it } from "vitest";
import { RandomStream } from "../../../lib/core/random.js";
import { ErrorBlockCollector } from "../../../lib/studies/batch/error-blocks.js";
import { compareRuns } from "../../../lib/studies/sweep/compare.js";
import { parseValueList } from "../../../lib/studies/sweep/value-list.js";

const TRIALS = 400;
/** Three binomial standard deviations about 95%. */
const COVERAGE = [0.917, 0.983];
const stream = (purpose: string) => new RandomStream({ seed: 1, purpose, cycle: 0, member: 0 });
const resultOf = (error: number, seed = 1) => ({ status: "ok", seed, analysis: { error }, background: { error } });

/** Stationary, of unit variance. */
function autoregressive(random: RandomStream, length: number, correlation: number): Float64Array {
  const series = random.normals(length);
  for (let at = 1; at < length; at++) {
    series[at] = correlation * series[at - 1] + Math.sqrt(1 - correlation ** 2) * series[at];
  }
  return series;
}

function runOf(errors: Float64Array, timeMean: "mean" | "root-of-mean-square", firstHours = 0) {
  const power = timeMean === "mean" ? 1 : 2;
  const result = resultOf((errors.reduce((sum, error) => sum + error ** power, 0) / errors.length) ** (1 / power));
  const collector = new ErrorBlockCollector(errors.length, timeMean);
  for (const [at, error] of errors.entries()) collector.add(firstHours + at, error, error);
  return { result, blocks: collector.blocksOf(result) };
}

function expectCoverage(truth: number, trial: () => ReturnType<typeof compareRuns>, widest: number): void {
  const intervals = Array.from({ length: TRIALS }, () => trial().interval);
  const coverage = intervals.filter(([low, high]) => low <= truth && truth <= high).length / TRIALS;
  expect(coverage).toBeGreaterThan(COVERAGE[0]);
  expect(coverage).toBeLessThan(COVERAGE[1]);
  expect(intervals.reduce((sum, [low, high]) => sum + (high - low) / 2, 0) / TRIALS).toBeLessThan(widest);
}

describe("a paired difference", () => {
  it("across seeds matches Student's sleep data", () => {
    const runs = (hours: number[]) => hours.map((error, seed) => ({ result: resultOf(error, seed) }));
    const { mean, interval } = compareRuns(
      runs([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]),
      runs([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2]),
    );
    expect([mean, ...interval]).toEqual([1.58, 0.7001, 2.4599].map((value) => expect.closeTo(value, 4)));
  });

  it("across three seeds covers 95%, however much the seeds differ", () => {
    const random = stream("seeds");
    const trial = () => {
      const weather = random.normals(3);
      const runs = (offset: number) =>
        Array.from(weather, (common, seed) => ({ result: resultOf(offset + common + 0.01 * random.normal(), seed) }));
      return compareRuns(runs(10.3), runs(10));
    };
    expectCoverage(0.3, trial, 0.04);
  });

  it.each([
    ["mean", 0.8, 1],
    ["root-of-mean-square", 0.9, Math.sqrt(121 + 1.04) - Math.sqrt(100 + 1.04)],
  ] as const)(
    "over one seed's cycles covers as it should for a %s with correlation %d",
    (timeMean, correlation, truth) => {
      const random = stream(timeMean);
      const trial = () => {
        const weather = autoregressive(random, 1000, 0.95);
        const run = (level: number) =>
          runOf(
            autoregressive(random, 1000, correlation).map((own, at) => level + weather[at] + 0.2 * own),
            timeMean,
          );
        return compareRuns([run(11)], [run(10)]);
      };
      // Unpaired, the half-width would be 0.55.
      expectCoverage(truth, trial, 0.1);
    },
  );

  it("is not made of runs that do not pair", () => {
    const errors = autoregressive(stream("span"), 100, 0).map(Math.exp);
    expect(compareRuns([runOf(errors, "mean")], [runOf(errors, "mean", 5)])).toEqual({ mean: 0, over: "cycles" });
    expect(compareRuns([{ result: { ...resultOf(1), status: "blew-up" } }], [runOf(errors, "mean")])).toBeUndefined();
    expect(() => compareRuns([{ result: resultOf(1, 1) }], [{ result: resultOf(1, 2) }])).toThrow(
      /same different seeds/,
    );
  });
});

it("reads lists of values and ranges", () => {
  expect(parseValueList("k", "-0.3:0.35:0.1,2")).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 2]);
  expect(parseValueList("k", "1e-9:3e-9:1e-9")).toEqual([1e-9, 2e-9, 3e-9]);
  expect(parseValueList("k", "{type: rtps, alpha: 1},[1, 2],null,etkf")).toEqual([
    { type: "rtps", alpha: 1 },
    [1, 2],
    null,
    "etkf",
  ]);
  for (const text of ["1:0:1", "0:1:0", "0:1", "0..1", "0:1:1e-9"])
    expect(() => parseValueList("k", text)).toThrow(/range/);
});
