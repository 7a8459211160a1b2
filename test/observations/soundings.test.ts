import { expect, it } from "vitest";
import { localize } from "../../lib/grids/localization/localization.js";
import { cycles, gaspariCohn, letkf, moist, soundings, twoLevel } from "../../lib/index.js";
import { analyzed } from "../support/analyses.js";
import { copyOf, expectClose, noise, noisyEnsemble } from "../support/arrays.js";
import { nativeBackends, reference } from "../support/backends.js";

const SIGMA = [0.9, 0.5];
const small = moist({ truncation: 5, levels: SIGMA });
const POINTS = 16 * 8;
const FIRST_FIELD = { u: 0, v: 2, t: 4, q: 6, ps: 8 };

/** Linear in latitude and longitude, so that interpolation is exact, and different in every field. */
const valueAt = (field: number, lat: number, lon: number) => 1000 * field + lat + lon / 7;

function slopedState({ size, locations: { coordinates } }) {
  return new Float64Array(size).map((_, at) =>
    valueAt(Math.floor(at / POINTS), coordinates[2 * (at % POINTS)], coordinates[2 * (at % POINTS) + 1]),
  );
}

const observed = async ({ operator }, values) =>
  (await operator({ members: 1, size: values.length, values }, { backend: reference })).values;

it("has Li's network and errors by default", () => {
  const { types, errorSds, assumedErrorSds } = soundings({ assumedErrorSds: { q: 2e-4 } }).observe(moist());
  const summary = Object.keys(FIRST_FIELD).map((type) => {
    const first = types.indexOf(type);
    return [types.filter((each) => each === type).length, errorSds[first], assumedErrorSds[first]];
  });
  const aloft = (7 * 96 * 48) / 4;
  expect(summary).toEqual([
    [aloft, 1, 1],
    [aloft, 1, 1],
    [aloft, 1, 1],
    [aloft, 1e-4, 2e-4],
    [96 * 48, 100, 100],
  ]);
});

it.each([
  [{}, 8 * 32 + 128],
  [{ every: 3, surfaceEvery: 4, types: ["ps", "v"] }, 2 * 18 + 8],
  [
    {
      stations: [
        { lat: 33, lon: 101 },
        { lat: -5, lon: 200 },
      ],
      surfacePressureAt: "lowest-level",
    },
    18,
  ],
])("observes what its types and locations say (%j)", async (options, count) => {
  const observer = soundings(options).observe(small);
  const { coordinates, vertical } = observer.locations;
  const expected = observer.types.map((type, at) => {
    const level = type === "ps" ? 0 : SIGMA.map(Math.log).indexOf(vertical[at]);
    return valueAt(FIRST_FIELD[type] + level, coordinates[2 * at], coordinates[2 * at + 1]);
  });
  expect(expected).toHaveLength(count);
  expectClose(await observed(observer, slopedState(small)), expected, 1e-12);
  expect(vertical.at(-1)).toBe(options.surfacePressureAt ? Math.log(0.9) : Number.NaN);
});

it("reads the last row for a station at the pole", async () => {
  const observer = soundings({ stations: [{ lat: 90, lon: 45 }], types: ["u"] }).observe(small);
  const [lastRow] = small.locations.coordinates;
  expectClose(await observed(observer, slopedState(small)), [valueAt(0, lastRow, 45), valueAt(1, lastRow, 45)], 1e-12);
});

it("has an adjoint that is the transpose", async () => {
  const { operator, errorSds } = soundings({ sites: "stations" }).observe(small);
  const context = { backend: reference };
  const [state, weights] = [noisyEnsemble(1, 1, small.size), noisyEnsemble(2, 1, errorSds.length)];
  const gradient = copyOf(state);
  await (await operator.linearize(state, context)).adjoint(weights, gradient, context);
  const dot = (a, b) => a.values.reduce((sum, value, at) => sum + value * b.values[at], 0);
  expect(dot(gradient, state)).toBeCloseTo(dot(await operator(state, context), weights), 10);
});

it("observes a truth of another size as the model holds it", async () => {
  const converted = slopedState(small);
  const still = { forecast() {}, constrain: undefined, start: undefined };
  const observations = soundings({ types: ["t"], errorSds: { t: 1e-12 } });
  const run = cycles({
    truth: { name: "one number", size: 1, ...still },
    initialTruth: [3],
    model: {
      ...small,
      ...still,
      convertFrom: (_, { values }, target) => target.values.set(converted.map((x) => x * values[0])),
    },
    initialEnsemble: { aroundTruthSd: 1 },
    observations,
    filter: { name: "none", analyze() {} },
    members: 2,
    cycles: 1,
  });
  const expected = await observed(
    observations.observe(small),
    converted.map((x) => 3 * x),
  );
  const seen = [];
  for await (const cycle of run) seen.push(...cycle.observations.values);
  expectClose(seen, expected, 1e-10);
});

it("gives the same analysis from one transform a column as from one a point", async () => {
  const [[, backend]] = nativeBackends;
  const { operator, locations, errorSds } = soundings({ every: 4, surfaceEvery: 4 }).observe(small);
  const ensemble = noisyEnsemble(3, 4, small.size);
  const predictions = await operator(ensemble, { backend });
  const problem = { ensemble, predictions, values: noise(4, errorSds.length), errorVariances: errorSds.map(() => 1) };
  const localization = gaspariCohn({ cutoffKm: 9000 });
  const places = { stateLocations: small.locations, observationLocations: locations };
  const expected = await analyzed(backend, "letkf", problem, localize(localization, places));
  await letkf({ localization }).analyze({ ...problem, ...places }, { backend });
  expectClose(ensemble.values, expected.values, 1e-10);
});

it.each([
  [() => soundings({ sites: "stations", every: 2 }), /do not apply to stations/],
  [() => soundings({ sites: "grid", stations: [{ lat: 0, lon: 0 }] }), /takes no stations/],
  [() => soundings({ errorSds: { T: 1 } }), /errorSds/],
  [() => soundings({ errorSds: { q: 0 } }), /errorSds.q/],
  [() => soundings().observe(twoLevel({ truncation: 5 })), /needs a moist model/],
])("refuses what it cannot do (%#)", (make, message) => {
  expect(make).toThrow(message);
});
