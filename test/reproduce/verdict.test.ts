import { describe, expect, it } from "vitest";
import { IN_BOUND } from "../../lib/studies/reproduce/rows.js";
import { DAPPER, FROM_MEMORY, OUR_EXPECTATION, PAPER_CLAIM, printedIn } from "../../lib/studies/reproduce/source.js";
import { compare, judge, meanOverSeeds, rateOf, tallyOf } from "../../lib/studies/reproduce/verdict.js";

describe("intervals", () => {
  it("match Student's tables", () => {
    // The standard error is √(1/2), and t is 2.7764 for four degrees of freedom.
    const { value, interval } = meanOverSeeds([1, 2, 3, 4, 5]);
    expect(value).toBe(3);
    expect(interval).toEqual([expect.closeTo(3 - 1.9632, 3), expect.closeTo(3 + 1.9632, 3)]);
    expect(meanOverSeeds([1]).interval).toBeUndefined();
  });

  it.each([
    [0, 10],
    [3, 20],
    [10, 10],
  ])("end where the score statistic of %i in %i is 1.96", (count, trials) => {
    const { value, interval = [] } = rateOf(count, trials);
    const ends = interval.filter((end) => end !== value);
    expect(ends).toHaveLength(count % trials === 0 ? 1 : 2);
    for (const end of ends) expect(Math.abs(value - end) / Math.sqrt((end * (1 - end)) / trials)).toBeCloseTo(1.96, 3);
  });
});

const number = (target, samples, more = {}) => judge({ kind: "number", label: "", target, samples, ...more });
const claim = (samples, is, than, more = {}) => judge({ kind: "claim", label: "", samples, is, than, ...more });

describe("a figure", () => {
  it.each([
    ["in a narrow interval", "1.000", 1.01, [0.97, 1.05], "agrees"],
    ["in a wide interval, even at its centre", "1.000", 1, [0.7, 1.3], "unresolved"],
    ["in a wide interval, off its centre", "1.000", 1.25, [0.9, 1.6], "unresolved"],
    ["in an interval that reaches past 8%", "1.000", 1.05, [0.99, 1.11], "close"],
    ["outside the interval, 7% from ours", "1.000", 1.07, [1.06, 1.08], "close"],
    ["outside the interval, 9% above ours", "1.000", 0.91, [0.9, 0.92], "differs"],
    ["outside a wide interval", "1.000", 2, [1.1, 2.9], "differs"],
    ["that is negative", "-1.000", -1.07, [-1.08, -1.06], "close"],
    ["that ours rounds to", "0.2", 0.24, [0.239, 0.241], "agrees"],
    ["with a digit more", "0.20", 0.24, [0.239, 0.241], "differs"],
    ["with an exponent", "2e-3", 0.0026, [0.00259, 0.00261], "differs"],
    ["as a range that holds ours", ["1.0", "3.0"], 2, [1.99, 2.01], "agrees"],
    ["as a range with an end near ours", ["1.00", "1.90"], 2, [1.99, 2.01], "close"],
    ["as a range far from ours", ["2.20", "3.00"], 2, [1.99, 2.01], "differs"],
  ] as const)("%s", (_, figure, value, interval, verdict) => {
    expect(compare(figure, { value, interval })).toBe(verdict);
  });

  it("of 0.108 gets no support from a mean of 131.9, however wide its interval", () => {
    const row = number("0.108", [0.2, 0.3, 0.5, 45.5, 613]);
    expect(row.ours.value).toBeCloseTo(131.9, 9);
    expect(row.ours.interval[0]).toBeLessThan(0.108);
    expect(row).toMatchObject({ verdict: "unresolved", isLoose: true });
    expect(tallyOf([row])).toEqual({ agrees: 0, close: 0, differs: 0, unresolved: 1, fitted: 0 });
  });

  it("differs when one seed has no value", () => {
    expect(number("1", [1, 1, Number.NaN]).verdict).toBe("differs");
  });

  it("is judged apart from the independent one, and not at all when absent", () => {
    expect(number("2.00", [1, 1, 1], { independent: "1.00" })).toMatchObject({
      verdict: "differs",
      independent: { value: "1.00", verdict: "agrees" },
    });
    expect(number(undefined, [1, 1, 1], { independent: "1.00" }).verdict).toBeUndefined();
  });

  it("is published only if a paper printed it", () => {
    const sources = [printedIn("table 1"), PAPER_CLAIM, DAPPER, OUR_EXPECTATION, FROM_MEMORY];
    const rows = sources.map((source) => number("1.0", [1, 1, 1], { source }));
    expect(rows.map(({ published }) => published)).toEqual(["1.0", undefined, undefined, undefined, undefined]);
    expect(rows).toMatchObject(sources.map((source) => ({ source, target: "1.0" })));
    expect(claim([2, 2, 2], "above", 1, { source: sources[0] }).published).toBeUndefined();
  });
});

describe("a claim", () => {
  const samples = [10, 20, 30];
  it.each([
    ["below", [11, 21.1, 30.9], "agrees"],
    ["above", [11, 21.1, 30.9], "differs"],
    ["below", [30.9, 21.1, 11], "unresolved"],
    ["below", samples, "differs"],
    ["below", [11, 21, Number.NaN], "unresolved"],
    ["above", -10, "agrees"],
    ["above", 15, "unresolved"],
    ["above", 50, "differs"],
  ] as const)("to be %s %j %s", (is, than, verdict) => {
    expect(claim(samples, is, than).verdict).toBe(verdict);
  });

  it("cannot pass on an effect that is certain but negligible", () => {
    expect(claim([1.001, 1.001, 1.001], "above", 1)).toMatchObject({ verdict: "differs", leastEffect: 0.02 });
    expect(claim([1.015, 1.02, 1.025], "above", 1).verdict).toBe("unresolved");
    expect(claim(samples, "below", [10.1, 20.1, 30.1]).verdict).toBe("differs");
  });

  it("adds nothing to a bound that is itself a size, but a bound of 0 is not one", () => {
    expect(claim([0.91, 0.91, 0.91], "above", 0.9, { leastEffect: IN_BOUND }).verdict).toBe("agrees");
    expect(() => claim(samples, "above", 0)).toThrow("states no least effect");
    expect(() => claim(samples, "above", 0, { leastEffect: IN_BOUND })).toThrow("states no least effect");
  });
});

it.each([
  ["0.00", 0, 10, "unresolved"],
  ["0.00", 0, 100, "agrees"],
  ["0.30", 0, 10, "differs"],
  ["0.50", 550, 1000, "close"],
  ["1.00", 0, 2, "unresolved"],
])("holds the rate %s against %i in %i: %s", (target, count, trials, verdict) => {
  expect(judge({ kind: "rate", label: "", target, count, trials }).verdict).toBe(verdict);
});

it.each([[[1]], [[1, 1]]])("decides nothing either way from the seeds %j", (samples) => {
  const rows = [number("1.0", samples), number("5.0", samples), claim(samples, "below", 5), claim(samples, "above", 5)];
  expect(tallyOf(rows).unresolved).toBe(4);
  expect(number(undefined, samples, { independent: "1.0" }).independent.verdict).toBe("unresolved");
});

it("judges a deterministic test by its one value", () => {
  const exact = { isDeterministic: true };
  const rows = [...[59.6, 57, 50].map((value) => number("60", [value], exact)), claim([1], "below", 5, exact)];
  expect(rows.map(({ verdict }) => verdict)).toEqual(["agrees", "close", "differs", "agrees"]);
});

it("counts a fitted match as fitted, and a fitted miss as a miss", () => {
  const fitted = { fitted: "the limits" };
  const rows = [
    ...["1.00", "1.05", "2.00"].map((target) => number(target, [1, 1, 1], fitted)),
    claim([1, 1, 1], "below", 5, fitted),
  ];
  expect(rows.map(({ outcome }) => outcome)).toEqual(["agrees", "close", "differs", "agrees"]);
  expect(tallyOf(rows)).toEqual({ agrees: 0, close: 0, differs: 1, unresolved: 0, fitted: 3 });
});
