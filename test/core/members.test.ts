import { describe, expect, it } from "vitest";
import { inspectMembers } from "../../lib/core/given-ensemble.js";
import {
  assimilate,
  buildExperiment,
  createBackend,
  etkf,
  forecastEnsemble,
  presetConfig,
  runExperiment,
} from "../../lib/index.js";
import { noise } from "../support/arrays.js";

const [MEMBERS, SIZE] = [6, 40];
const NOISE = noise(5, MEMBERS * SIZE);
const layout = { dimensions: [{ name: "x", length: SIZE }], variables: [{ name: "f", dimensions: ["x"] }] };

/** `field` turns noise from -1 to 1 into a value; `change` may replace it. */
function ensembleOf(field, change = (_value: number, _member: number, _cell: number): number | false => false) {
  const values = Float64Array.from(NOISE, (each, index) => {
    const changed = change(field(each), Math.floor(index / SIZE), index % SIZE);
    return changed === false ? field(each) : changed;
  });
  return { members: MEMBERS, size: SIZE, values };
}
const inspect = (ensemble) => inspectMembers("given", ensemble, { name: "test", size: SIZE, layout });
const oneValue = (value: number) => (_, member, cell) => member === 2 && cell === 7 && value;

const FIELDS = {
  kelvins: (each) => 280 + 10 * each,
  pascals: (each) => 1e5 + 2000 * each,
  wind: (each) => 30 * each,
  rain: (each) => Math.max(0, 20 * each),
  dry: () => 0,
  trace: (each) => 1e-12 * (1 + each),
  rounding: (each) => 1e-17 * each,
  molecules: (each) => 2e25 * (1.1 + each),
};

describe("a wild member", () => {
  it.each([
    ["kelvins", 1e20],
    ["kelvins", -999],
    ["kelvins", 9999],
    ["kelvins", 28_000],
    ["pascals", Math.fround(-999.9)],
    ["wind", -1e6],
    ["rain", -9999],
    ["dry", 1e20],
    ["molecules", 1e36],
  ])("is refused among %s, holding %d", (field, value) => {
    expect(() => inspect(ensembleOf(FIELDS[field], oneValue(value)))).toThrow(/"f" holds \S+ in member 2,/);
  });

  it.each([
    ["dry", 300],
    ["dry", 1e9],
    ["trace", 50],
    ["trace", 1e9],
    ["rounding", 1e9],
    ["rain", 900],
    ["wind", -99],
    ["molecules", 6e25],
  ])("is not suspected among %s, where one member has %d", (field, value) => {
    expect(inspect(ensembleOf(FIELDS[field], oneValue(value)))).toEqual([]);
  });

  it("cannot hide among others that are wild too", () => {
    const ensemble = ensembleOf(FIELDS.kelvins, (_, member, cell) => member > 1 && cell === member && 1e20);
    expect(() => inspect(ensemble)).toThrow(/1e20 in member 2 \(member 3, member 4 and member 5 are also/);
  });

  it("is only named where it could be right", () => {
    expect(inspect(ensembleOf(FIELDS.rain, oneValue(1e6))).join()).toMatch(/holds 1e6 in member 2/);
    const celsius = ensembleOf(FIELDS.kelvins, (value, member) => member === 4 && value - 273.15);
    expect(inspect(celsius).join()).toMatch(/in member 4, while/);
  });

  it("is only named in a bare state if the others have nothing at that element", () => {
    const hail = ensembleOf(FIELDS.wind, (_, member, cell) => cell === 7 && (member === 2 ? 1e8 : 0));
    expect(inspectMembers("given", hail, { name: "test", size: SIZE }).join()).toMatch(/1e8 in member 2/);
  });
});

it("names members that are zeros or copies, but not one that differs in a bit or in order", () => {
  const zeros = ensembleOf(FIELDS.kelvins, (_, member) => member === 1 && 0);
  expect(inspect(zeros)).toEqual(["given: every value is 0 in member 1"]);
  const twins = ensembleOf(FIELDS.wind);
  twins.values.copyWithin(4 * SIZE, SIZE, 2 * SIZE);
  expect(inspect(twins)).toEqual(["given: member 4 is a copy of member 1"]);
  twins.values.subarray(4 * SIZE, 5 * SIZE).reverse();
  expect(inspect(twins)).toEqual([]);
  twins.values.subarray(4 * SIZE, 5 * SIZE).reverse()[3] *= 1 + 2 ** -52;
  expect(inspect(twins)).toEqual([]);
});

describe("wherever an ensemble is given", () => {
  const backend = createBackend({ threads: 1 });
  const model = { name: "still", size: SIZE, forecast() {} };
  const wild = ensembleOf(FIELDS.kelvins, oneValue(1e19));
  const twins = ensembleOf(FIELDS.kelvins);
  twins.values.copyWithin(SIZE, 0, SIZE);

  it("assimilate looks at it, unless told not to", async () => {
    const task = { observations: { values: [], errorSds: [] }, filter: etkf(), backend };
    await expect(assimilate({ ...task, ensemble: wild })).rejects.toThrow(/1e19 in member 2/);
    await expect(assimilate({ ...task, ensemble: wild, checkMembers: false })).resolves.not.toHaveProperty("notes");
    expect((await assimilate({ ...task, ensemble: twins })).notes?.join()).toMatch(/member 1 is a copy of member 0/);
  });

  it("a forecast looks at it", async () => {
    const notes: string[] = [];
    const task = { model, hours: 1, backend, onNote: (note: string) => notes.push(note) };
    await expect(forecastEnsemble({ ...task, ensemble: wild })).rejects.toThrow(/1e19 in member 2/);
    await forecastEnsemble({ ...task, ensemble: twins });
    expect(notes.join()).toMatch(/member 1 is a copy of member 0/);
  });

  it("a run looks at it", async () => {
    const preset = await buildExperiment(presetConfig("lorenz96-letkf"));
    const task = { ...preset, members: MEMBERS, spinup: 0, cycles: 1, backend };
    await expect(runExperiment({ ...task, initialEnsemble: wild })).rejects.toThrow(/1e19 in member 2/);
    const calm = { ...twins, values: twins.values.map((value) => value - 280) };
    const { warnings } = await runExperiment({ ...task, initialEnsemble: calm });
    expect(warnings?.join()).toMatch(/member 1 is a copy of member 0/);
  });
});
