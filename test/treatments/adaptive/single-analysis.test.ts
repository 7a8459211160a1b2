import { describe, expect, test } from "vitest";
import {
  type AssimilateOptions,
  adaptiveInflation,
  adaptiveObservationError,
  andersonInflation,
  assimilate,
  box,
  cartesianLocations,
  constantInflation,
  letkf,
  rtps,
  type Treatment,
} from "../../../lib/index.js";
import { expectClose, expectSameBits } from "../../support/arrays.js";
import { allBackends } from "../../support/backends.js";

const ring = cartesianLocations({ x: [0, 1, 2, 3], periods: [4] });
const unclipped = { minimum: null, maximum: null };
const observed = { values: [3, -1, 2, 4], errorVariances: 2, locations: ring, types: ["a", "a", "b", "b"] };

/** Four scalar problems, each with mean 0, P = 2 and r = 2. The smoother's first gain is ½. */
async function analyze(treatments: Treatment[], changes: Partial<AssimilateOptions> = {}) {
  const ensemble = changes.ensemble ?? { members: 2, size: 4, values: Float64Array.of(1, 1, 1, 1, -1, -1, -1, -1) };
  const result = await assimilate({
    ensemble,
    locations: ring,
    observations: observed,
    operator: (members) => ({ ...members, values: members.values.slice() }),
    filter: letkf({ localization: box({ cutoff: 0.5 }) }),
    treatments,
    ...changes,
  });
  return { ...result, ensemble };
}

describe.each(allBackends.slice(0, 2))("on %s", (_, backend) => {
  test("OMB² and AMB·OMB divide by the uninflated variance", async () => {
    // dᵀd = 30 and tr R = tr P = 8. Inflated by 3, the gain is ¾.
    for (const [method, raw] of [
      ["omb2", 22 / 8 - 1],
      ["amb-omb", 22.5 / 8 - 1],
    ] as const) {
      const { estimates, priorPredictions } = await analyze([adaptiveInflation({ method, initial: 2, ...unclipped })], {
        backend,
      });
      expect(priorPredictions.values[0]).toBeCloseTo(Math.sqrt(3), 12);
      expect(estimates.inflation).toBeCloseTo((2 + raw) / 2, 12);
    }
  });

  test("the divisor K changes the estimate, and not the analysis", async () => {
    // With two members it halves tr P, to 4.
    for (const [method, raw] of [
      ["omb2", 22 / 4 - 1],
      ["amb-omb", 22.5 / 4 - 1],
    ] as const) {
      const options = { method, initial: 2, ...unclipped };
      const byK = await analyze([adaptiveInflation({ ...options, divisor: "K" })], { backend });
      expect(byK.estimates.inflation).toBeCloseTo((2 + raw) / 2, 12);
      expectSameBits(byK.ensemble.values, (await analyze([adaptiveInflation(options)], { backend })).ensemble.values);
    }
  });

  test("OMA·OMB is by type, and reads the filter's analysis wherever it is listed", async () => {
    const shift: Treatment = {
      name: "shift",
      start: () => ({ afterAnalysis: (step) => void step.ensemble.values.fill(9) }),
    };
    for (const treatments of [
      [shift, adaptiveObservationError()],
      [adaptiveObservationError(), shift],
    ]) {
      // The gain is ½, so the product is d² / 2.
      const expected = { a: expect.closeTo((2 + 2.5) / 2, 12), b: expect.closeTo((2 + 5) / 2, 12) };
      expect((await analyze(treatments, { backend })).estimates).toEqual({ obsErrorVariance: expected });
    }
  });

  test("a taper gives each point the estimate of its neighbours", async () => {
    const { fields } = await analyze([adaptiveInflation({ ...unclipped, localization: box({ cutoff: 1 }) })], {
      backend,
    });
    const expected = [16 + 9 + 1, 9 + 1 + 4, 1 + 4 + 16, 4 + 16 + 9].map((squares) => ((squares - 6) / 6 - 1) / 2);
    expectClose(fields.inflation, expected, 1e-12);
  });
});

test("the raw estimate is clipped, and then smoothed as Li does", async () => {
  const treatments = [adaptiveInflation()];
  let [expected, variance] = [0, 1];
  let treatmentStates: AssimilateOptions["treatmentStates"];
  for (const [value, clipped] of [
    [9, 0.2],
    [0, -0.1],
    [9, 0.2],
  ]) {
    const result = await analyze(treatments, {
      treatmentStates,
      observations: { ...observed, values: [value, 0, 0, 0] },
    });
    [expected, variance] = [(expected + variance * clipped) / (1 + variance), (1.03 * variance) / (1 + variance)];
    expect(result.estimates.inflation).toBeCloseTo(expected, 14);
    treatmentStates = result.treatmentStates;
  }
});

test("a region may wrap round, and inflates only its own elements", async () => {
  const treatments = [adaptiveInflation({ ...unclipped, regions: { seam: { from: [3], to: [0] } } })];
  const { estimates, treatmentStates } = await analyze(treatments);
  const [seam, elsewhere] = [25, 5].map((squares) => ((squares - 4) / 4 - 1) / 2);
  expect(estimates.inflationByRegion).toEqual({
    seam: expect.closeTo(seam, 12),
    elsewhere: expect.closeTo(elsewhere, 12),
  });
  const { priorPredictions } = await analyze(treatments, { treatmentStates });
  const expected = [seam, elsewhere, elsewhere, seam].map((inflation) => Math.sqrt(1 + inflation));
  expectClose(priorPredictions.values.subarray(0, 4), expected, 1e-12);
});

test("Anderson's factors are damped, then applied, and learn only within the filter's localization", async () => {
  const observations = { values: [9], errorVariances: 2, locations: cartesianLocations({ x: [0], periods: [4] }) };
  const { fields, ensemble } = await analyze([andersonInflation({ initialFactor: 7, damping: 0.5 })], {
    observations,
    operator: ({ values }) => ({ members: 2, size: 1, values: Float64Array.of(values[0], values[4]) }),
  });
  expect(fields.inflation[0]).toBeGreaterThan(3);
  expect([...fields.inflation.subarray(1)]).toEqual([3, 3, 3]);
  expectClose(ensemble.values.subarray(1, 4), [2, 2, 2], 1e-14);
});

/** Without the arrays that follow the ensemble's spread and the fading of Δ. */
function learnt(states: readonly object[]) {
  return states.map((state) => Object.entries(state).filter(([name]) => !/growth|expected|shareInUse/i.test(name)));
}

describe.each([
  ["both of Li's", () => [adaptiveInflation(), adaptiveObservationError()]],
  ["tapered", () => [adaptiveInflation({ method: "amb-omb", localization: box({ cutoff: 1 }) })]],
  ["Anderson's", () => [andersonInflation({ damping: 1, minimumSd: 0.1 })]],
])("%s", (_, make) => {
  test("an empty cycle, or one with no spread, changes no estimate", async () => {
    const { treatmentStates } = await analyze(make());
    const empty = await analyze(make(), { treatmentStates, observations: { values: [], errorSds: 1 } });
    expect(learnt(empty.treatmentStates)).toEqual(learnt(treatmentStates));
    expectSameBits(empty.ensemble.values, Float64Array.of(1, 1, 1, 1, -1, -1, -1, -1));
    const ensemble = { members: 2, size: 4, values: new Float64Array(8).fill(0.1) };
    const agreed = await analyze(make(), { treatmentStates, ensemble });
    expect(learnt(agreed.treatmentStates)).toEqual(learnt(treatmentStates));
  });
});

test("an absent type keeps its estimate, and errors within a type keep their ratio", async () => {
  const treatments = [adaptiveObservationError()];
  const { treatmentStates } = await analyze(treatments);
  const observations = { ...observed, types: "a", errorVariances: [1, 2, 4, 8] };
  const { estimates, posteriorPredictions } = await analyze(treatments, { treatmentStates, observations });
  expect(estimates.obsErrorVariance).toMatchObject({ b: expect.closeTo(3.5, 12) });
  const means = [0, 1, 2, 3].map(
    (i) => (Number(posteriorPredictions?.values[i]) + Number(posteriorPredictions?.values[4 + i])) / 2,
  );
  expectClose(
    means,
    observed.values.map((y, i) => (2 * y) / (2 + 1.125 * 2 ** i)),
    1e-12,
  );
});

test("bad options, combinations and states are refused with the reason", async () => {
  const region = { from: [0], to: [1] };
  expect(() => adaptiveInflation({ minimum: 1 })).toThrow(/minimum no greater/);
  expect(() => adaptiveInflation({ regions: { region }, localization: box({ cutoff: 1 }) })).toThrow(/not both/);
  expect(() => andersonInflation({ minimumSd: 1 })).toThrow(/minimumSd/);
  expect(() => andersonInflation({ initialFactor: 0.5 })).toThrow(/initialFactor/);
  await expect(analyze([adaptiveInflation({ regions: { region, hidden: region } })])).rejects.toThrow(
    /hidden holds no/,
  );
  await expect(analyze([adaptiveInflation({ byVariable: true })])).rejects.toThrow(/names its variables/);
  await expect(analyze([adaptiveInflation(), andersonInflation()])).rejects.toThrow(/use one of them/);
  const { treatmentStates } = await analyze([adaptiveInflation()]);
  for (const other of [
    constantInflation({ covarianceFactor: 2 }),
    andersonInflation(),
    adaptiveObservationError(),
    adaptiveInflation({ regions: { region } }),
  ]) {
    await expect(analyze([other], { treatmentStates })).rejects.toThrow(/cannot restore/);
  }
  await expect(analyze([rtps({ alpha: 0.5 })], { treatmentStates })).rejects.toThrow(/no state/);
});
