import { expect, test } from "vitest";
import { supportedVectorLevels } from "../../lib/backend/create.js";
import { multiplyAddLoop } from "../../lib/backend/native/baselines.js";
import { formatBenchSummary } from "../../lib/cli/bench-summary.js";
import { transformFlops } from "../../lib/tools/bench/workloads.js";

test.each(supportedVectorLevels())("the %s peak loop does 12 multiply-adds a step in every lane", async (level) => {
  const lanes = { baseline: 2, avx2: 4, avx512: 8 }[level];
  expect(await multiplyAddLoop(level)(1000)).toBe(2 * 12 * lanes * 1000);
});

test("a T42 transform counts 946 coefficients at 32 pairs of latitudes, and 64 FFTs of 128", () => {
  expect(transformFlops(42)).toBe(4 * 946 * 32 + 64 * 2.5 * 128 * 7);
});

test("shares of the peak and exponents of growth are printed", () => {
  const time = (seconds: number) => ({ bestSeconds: seconds, medianSeconds: seconds });
  const row = { benchmark: "", name: "sums", baseline: "", workload: "", speedUp: 0.25 };
  const times = { oursTime: time(0.4), baselineTime: time(0.1) };
  const results = [{ flops: 8e9 }, { from: 10, to: 20 }].map((figure) => ({ ...row, ...times, figure }));
  const summary = formatBenchSummary({ cpu: "", quick: true, rounds: 3, results });
  expect(summary).toMatch(/400\.0 +20\.0 +80\.0 +25%/);
  expect(summary).toMatch(/10 +20 +100\.0 +400\.0 +4\.00× +2\.00/);
});
