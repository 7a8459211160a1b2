import { describe, expect, it } from "vitest";
import { RandomStream } from "../../../lib/core/random.js";
import { plannedCycles, planTuning } from "../../../lib/studies/tune/plan.js";
import { fitQuadratic } from "../../../lib/studies/tune/quadratic-fit.js";
import { search } from "../../../lib/studies/tune/search.js";
import { Space } from "../../../lib/studies/tune/space.js";

const LENGTH = { cycles: 1000, spinup: 100 };
const SQUARE = { x: { from: 0, to: 1 }, y: { from: 0, to: 1 } };
const normal = (seed, purpose) => new RandomStream({ seed, purpose, cycle: 0, member: 0 }).normal();
const seedsFor = (count) => Array.from({ length: count }, (_, index) => 1000 * index);

/** Searches a surface whose full runs have 3% of noise common to a seed and 1% of their own. */
async function searchSurface(vary, surface, seed, { budget = 100_000, statusOf = () => "ok" } = {}) {
  const space = new Space(vary);
  const runs = [];
  const result = await search(space, planTuning(space, budget, LENGTH), seed, async (settings, run) => {
    runs.push({ settings, ...run });
    const isStart = Object.keys(settings).length === 0;
    const noise = 0.03 * normal(run.seed, "common") + 0.01 * normal(run.seed, JSON.stringify(settings));
    const score = (isStart ? 1.5 : surface(settings)) * (1 + noise * Math.sqrt(LENGTH.cycles / run.cycles));
    const status = isStart ? "ok" : statusOf(settings, run);
    return { status, score: status === "blew-up" ? null : score };
  });
  return { ...result, runs };
}

const valley = ({ x, y }) =>
  1 + 2 * (x - 0.3) ** 2 + (y - 0.7) ** 2 + 2 * (x - 0.3) * (y - 0.7) + Math.abs(x - 0.3) ** 3;

describe("on noisy surfaces whose least value is 1", () => {
  it.each([
    ["a slanted valley", SQUARE, valley],
    ["a corner", SQUARE, ({ x, y }) => 1 + 0.3 * x + 0.3 * (1 - y)],
    [
      "logarithmic and integer ranges",
      { x: { from: 1e-4, to: 10, log: true }, y: { from: 2, to: 30, integer: true } },
      ({ x, y }) => 1 + 0.05 * Math.log10(x / 0.003) ** 2 + 0.002 * (y - 11) ** 2,
    ],
    [
      "names and a list",
      { kind: ["a", "b", "c"], x: [0.9, 0.1, 0.3, 0.5, 0.7] },
      ({ kind, x }) => (kind === "b" ? 1 + 2 * (x - 0.7) ** 2 : 1.1 + (x - 0.1) ** 2),
    ],
  ])("comes within one run's noise of the optimum of %s", async (_, vary, surface) => {
    for (const seed of seedsFor(10)) {
      expect(surface((await searchSurface(vary, surface, seed)).winner.settings)).toBeLessThan(1.01);
    }
  });

  it("covers the winner's true score with 95% of its intervals, and does not flatter it", async () => {
    const flat = () => 1;
    const results = await Promise.all(seedsFor(100).map((seed) => searchSurface({ x: [1, 2, 3, 4, 5] }, flat, seed)));
    const covered = results.filter(({ winner }) => winner.interval[0] < 1 && 1 < winner.interval[1]).length;
    expect(covered).toBeGreaterThanOrEqual(89);
    const lead = results.reduce((sum, { runnerUp }) => sum + runnerUp.differenceFromWinner.mean, 0) / results.length;
    // Three standard errors of 600 paired differences.
    expect(Math.abs(lead)).toBeLessThan((3 * 0.01 * Math.SQRT2) / Math.sqrt(600));
  });

  it.each(["diverged", "blew-up"])("ranks what %s last, however low its score", async (failure) => {
    const statusOf = ({ x }) => (x < 0.4 ? failure : "ok");
    const slope = ({ x, y }) => 1 + 0.3 * x + (y - 0.5) ** 2;
    for (const seed of seedsFor(5)) {
      const { winner, rounds } = await searchSurface(SQUARE, slope, seed, { statusOf });
      expect(winner.settings.x).toBeGreaterThanOrEqual(0.4);
      expect(winner.settings.x).toBeLessThan(0.6);
      const failed = rounds[0].trials.map(({ failures }) => failures > 0);
      expect(failed).toEqual(failed.toSorted());
      expect(failed).toContain(true);
    }
  });

  it("backs away from a cliff when the scores cannot tell settings apart", async () => {
    const space = new Space({ x: { from: 0, to: 10, integer: true } });
    const result = await search(space, planTuning(space, 200_000, LENGTH), 1, async ({ x = 10 }) => ({
      status: x < 4 ? "diverged" : "ok",
      score: 1 + 0.1 * Math.max(0, x - 5),
    }));
    expect([result.winner.settings.x, result.runnerUp.settings.x]).toEqual([5, 4]);
  });

  it("says so when everything fails", async () => {
    const { winner } = await searchSurface(SQUARE, valley, 1, { statusOf: () => "blew-up" });
    expect(winner).toMatchObject({ status: "blew-up" });
    expect(winner.mean).toBeUndefined();
  });
});

describe("the budget", () => {
  it.each([45_000, 77_777, 400_000])("of %i is kept, and the confirming seeds are fresh", async (budget) => {
    const { runs, confirmation } = await searchSurface(SQUARE, valley, 1, { budget });
    const used = runs.reduce((sum, { cycles }) => sum + cycles + LENGTH.spinup, 0);
    expect(used).toBeLessThanOrEqual(budget);
    expect(used).toBeGreaterThan(0.9 * budget);
    expect(used).toBe(plannedCycles(planTuning(new Space(SQUARE), budget, LENGTH)));
    for (const { seed, stage } of runs) expect(confirmation.seeds.includes(seed)).toBe(stage === "confirmation");
  });

  it("is refused when too small, naming exactly the least that will do", () => {
    const plan = (budget) => planTuning(new Space(SQUARE), budget, LENGTH);
    // 10 × 350 + 7 × 600 + 5 × 1100 + 4 × 2 × 1100 to search, and 3 × 3 × 1100 to confirm.
    expect(() => plan(31_899)).toThrow(/Give at least 31900/);
    expect(plannedCycles(plan(31_900))).toBe(31_900);
  });
});

it("fits a quadratic exactly through groups with different offsets", () => {
  const exact = ([x, y]) => 2 * x * x - x * y + 3 * y * y + x - 2 * y;
  const samples = Array.from({ length: 12 }, (_, index) => {
    const point = [normal(index, "x"), normal(index, "y")];
    return { point, value: exact(point) + 5 * (index % 2), weight: 1 + index, group: index % 2 };
  });
  expect(fitQuadratic(samples)([0.4, -1.2])).toBeCloseTo(exact([0.4, -1.2]), 5);
});
