import { expect, onTestFinished, test, vi } from "vitest";
import { formatBenchSummary } from "../../lib/cli/bench-summary.js";
import type { Contest } from "../../lib/tools/bench/benchmark.js";
import { selectBenchmarks } from "../../lib/tools/bench/benchmarks.js";
import { Libsharp } from "../../lib/tools/bench/libsharp.js";
import { measure } from "../../lib/tools/bench/measure.js";
import { requireAccuracy } from "../../lib/tools/bench/timer.js";

const context = { quick: true, libsharp: new Libsharp() };
const comparisonOf = (contest: Contest, target?: number) => ({
  name: "sums",
  baseline: "abacus",
  target,
  prepare: async () => contest,
});

/** Sides that report the given times, and write their turns in `turns`. */
function scripted(ours: number[], baseline: number[], turns: string[] = []): Contest {
  const timer = (side: string, times: number[]) => async () => {
    turns.push(side);
    return times.shift() ?? Number.NaN;
  };
  return { workload: "nothing", ours: timer("o", ours), baseline: timer("b", baseline) };
}

test.each([
  [3, true],
  [3.01, false],
  [undefined, undefined],
])("takes turns, drops the first round and judges the best against a target of %s", async (target, met) => {
  const turns: string[] = [];
  const row = await measure(comparisonOf(scripted([1, 10, 2, 3], [1, 6, 20, 7], turns), target), context);
  expect(turns.join("")).toBe("obobobob");
  expect(row).toMatchObject({
    oursTime: { bestSeconds: 2, medianSeconds: 3 },
    baselineTime: { bestSeconds: 6, medianSeconds: 7 },
    speedUp: 3,
    met,
  });
});

test("a narrow miss is printed as a miss", async () => {
  const row = await measure(comparisonOf(scripted([1, 1, 1, 1], Array(4).fill(2.999)), 3), context);
  const summary = formatBenchSummary({ cpu: "", quick: true, rounds: 3, results: [{ ...row, benchmark: "sums" }] });
  expect(summary).toMatch(/1000\.0 +2999\.0 +2\.99× +3× +NOT MET/);
});

test.each([1e-6, Number.NaN])("refuses to time work that is wrong by %s, and tidies up", async (error) => {
  const close = vi.fn();
  const contest = { ...scripted([1], [1]), verify: () => requireAccuracy("the sum", error), close };
  await expect(measure(comparisonOf(contest), context)).rejects.toMatchObject({ code: "ENSDA_NUMERICAL" });
  expect(close).toHaveBeenCalledOnce();
});

test("stops when aborted", async () => {
  const aborted = { ...context, signal: AbortSignal.abort() };
  await expect(measure(comparisonOf(scripted([], [])), aborted)).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
});

test.each([
  ["c++ -nostdinc", "apt-get install libsharp-dev"],
  ["ensda-absent-compiler", "needs a C++ compiler"],
])("with the compiler %s, a libsharp row gives the remedy", async (compiler, remedy) => {
  const libsharp = new Libsharp(undefined, compiler);
  onTestFinished(() => libsharp.close());
  const row = await measure(selectBenchmarks(["forecast"])[0].comparisons[0], { quick: true, libsharp });
  expect(row).toMatchObject({ target: 8, unavailable: expect.stringContaining(remedy) });
});

test("the LETKF comparison has about 150 local observations, and its sides agree", async () => {
  const row = await measure(selectBenchmarks(["letkf"])[0].comparisons[0], context);
  expect(row).toMatchObject({ target: 8, workload: expect.stringMatching(/ 1(4[5-9]|5[0-5]) observations/) });
});

test("an unknown benchmark gets the nearest name", () => {
  expect(() => selectBenchmarks(["letfk"])).toThrow('Did you mean "letkf"');
});
