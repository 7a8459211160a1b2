import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import { gaussianLatitudes } from "../../lib/core/gaussian-grid.js";
import { resolveExperiment } from "../../lib/cycling/experiment.js";
import { sourceOf } from "../../lib/cycling/sources/source-of.js";
import {
  createBackend,
  etkf,
  moist,
  presetConfig,
  readConfig,
  reanalysis,
  runInDirectory,
  soundings,
  truthDifferences,
  twoLevel,
} from "../../lib/index.js";
import { FreeRun } from "../../lib/models/free-run.js";
import { fieldsOf } from "../../lib/models/moist/state.js";
import { natureRun } from "../../lib/treatments/low-dimensional/training-sources.js";
import { AGREEMENT, expectClose, meanOf, noise } from "../support/arrays.js";
import { reference } from "../support/backends.js";
import { datesFrom, MILLIBARS, writeReanalysis } from "../support/reanalysis-files.js";
import { expectSameRun, scratchFolders, stopAfter } from "../support/run-directories.js";

const [R, G] = [287, 9.80616];
const backend = createBackend({ threads: 1 });
const context = createContext(backend, 1, 0);
const scratch = scratchFolders();

describe("interpolation to σ levels", () => {
  const levelsOf = (sourceSigma, sourceGeopotential, targetSigma, targetGeopotential) => ({
    sourcePascals: new Float64Array(sourceSigma.length),
    sourceSigma: Float64Array.from(sourceSigma),
    sourceGeopotential: Float64Array.from(sourceGeopotential),
    targetSigma: Float64Array.from(targetSigma),
    targetGeopotential: Float64Array.from(targetGeopotential),
  });

  test.each([backend, reference])(
    "takes a mountain's column down through the standard atmosphere",
    async ({ sigma }) => {
      // At 2000 m it has 275.15 K and 794.95 hPa, and at sea level 288.15 K and 1013.25 hPa.
      const target = emptyEnsemble(1, 5);
      const source = singleMember(Float64Array.of(3, 4, 275.15, 0.01, 79495));
      await sigma.interpolate(levelsOf([1], [2000 * G], [1], [0]), source, target);
      expectClose([...target.values.subarray(0, 4)], [3, 4, 288.15, 0.01], 1e-12);
      expect(Math.abs(target.values[4] - 101325)).toBeLessThan(5);
      source.values[4] = -1;
      await expect(sigma.interpolate(levelsOf([1], [0], [1], [0]), source, target)).rejects.toThrow(/must be positive/);
    },
  );

  test("agrees with the reference below, between and above the levels", async () => {
    const ground = (seed) => noise(seed, 300).map((value) => 4e4 * value);
    const levels = levelsOf([0.95, 0.8, 0.6], ground(1), [0.99, 0.7, 0.1], ground(2));
    const source = singleMember(noise(3, 13 * 300).map((value, index) => (index < 3600 ? 250 : 9e4) * (1 + value / 9)));
    const [ours, plain] = [emptyEnsemble(1, 3900), emptyEnsemble(1, 3900)];
    await backend.sigma.interpolate(levels, source, ours);
    await reference.sigma.interpolate(levels, source, plain);
    expect(ours.values.every((value, index) => Math.abs(value / plain.values[index] - 1) < AGREEMENT)).toBe(true);
  });
});

// Fields that the interpolations keep exactly: linear in latitude, in ln p, and in longitude between grid lines.
const START = Date.parse("1987-01-01");
const hoursOf = (date) => (date - START) / 3600_000;
const fromMeridian = (lon) => Math.abs(((lon + 480) % 360) - 180) / 180;
const WARMING = 20;
const baseKelvin = (lat) => 280 + lat / 9;
const baseMetres = (lon) => -650 + 100 * fromMeridian(lon);

function analytic(name, date, millibars, lat, lon) {
  const x = Math.log(millibars / 1000);
  if (name === "uwnd") return lat / 10 - 4 * x + 5 * fromMeridian(lon);
  if (name === "vwnd") return (hoursOf(date) / 6) % 50;
  if (name === "air") return baseKelvin(lat) + WARMING * x;
  if (name === "shum") return 0.01 + 0.007 * x;
  if (name === "hgt") return baseMetres(lon) - (R / G) * (baseKelvin(lat) * x + (WARMING * x * x) / 2);
  // Ground of the files' own, which must leave no trace.
  return 86_000 + 14_000 * Math.sin(lat + 2 * lon);
}

const model = moist({ truncation: 5, physics: "none", orography: "earth" });
const untruncated = { ...model, constrain: undefined };

function expectedState(date) {
  const { latitudes, longitudes, sigma, surfaceGeopotential } = model.moist;
  const { degrees } = gaussianLatitudes(latitudes);
  const state = new Float64Array(model.size);
  const points = latitudes * longitudes;
  for (let point = 0; point < points; point++) {
    const [lat, lon] = [degrees[Math.floor(point / longitudes)], (360 * (point % longitudes)) / longitudes];
    const rise = (surfaceGeopotential[point] - G * baseMetres(lon)) / R;
    const millibars =
      1000 * Math.exp((Math.sqrt(baseKelvin(lat) ** 2 - 2 * WARMING * rise) - baseKelvin(lat)) / WARMING);
    state[model.size - points + point] = 100 * millibars;
    for (const [field, name] of ["uwnd", "vwnd", "air", "shum"].entries()) {
      for (const [level, share] of sigma.entries()) {
        const isAbove = name === "shum" && share * millibars < 300;
        const value = isAbove ? Number.NaN : analytic(name, date, share * millibars, lat, lon);
        state[(field * sigma.length + level) * points + point] = value;
      }
    }
  }
  return state;
}

const write = (dates, options?) => writeReanalysis(scratch(), dates, analytic, options);
const truthOf = (files, options?) => reanalysis({ model: untruncated, files, start: "1987-01-01", ...options });
const editing = (wanted, change) => ({
  edit: (name, { variables }) => name !== wanted || change(variables[name], variables),
});

function restated(changes) {
  const edit = (name, { variables }) => {
    for (const key of [name, "level"].filter((each) => changes[each] && variables[each])) {
      const [units, convert] = changes[key];
      Object.assign(variables[key], { attributes: { units }, values: variables[key].values.map(convert) });
    }
  };
  return { edit };
}

describe("a reanalysis", () => {
  const FLOATS = { u: 1e-5, v: 1e-5, t: 1e-4, q: 1e-8, ps: 0.1 };
  // Half a step of each packing, with what that does to the pressure of a level.
  const SHORTS = { u: 0.006, v: 0.006, t: 0.01, q: 1.5e-6, ps: 12 };
  const otherUnits = restated({
    air: ["degC", (kelvin) => kelvin - 273.15],
    shum: ["grams/kg", (share) => 1000 * share],
    hgt: ["m**2 s**-2", (metres) => G * metres],
    pres: ["hPa", (pascals) => pascals / 100],
    level: ["Pa", (millibars) => 100 * millibars],
  });
  const reversed = {
    latitudes: [-90, -30, 30, 90],
    longitudes: [-180, -120, -60, 0, 60, 120],
    levels: MILLIBARS.toReversed(),
  };

  test.each([
    ["floats since 1800", {}, FLOATS],
    ["packed shorts since year 1", { packed: true, origin: "1-1-1" }, SHORTS],
    ["other units", otherUnits, FLOATS],
    ["every axis the other way", reversed, FLOATS],
  ])("gives an analytic atmosphere from %s, on both sides of a new year", async (_, options, tolerances) => {
    const dates = datesFrom("1986-12-31T18:00Z", 2);
    const { archive } = truthOf(write(dates, options), { start: "1986-12-31" });
    for (const [index, date] of dates.entries()) {
      const [state, expected] = [await archive.stateAt(18 + 6 * index, context), expectedState(date)];
      const errors = fieldsOf(
        model.moist,
        state.map((value, at) => Math.abs(value - expected[at]) || 0),
      );
      expect(state.every(Number.isFinite)).toBe(true);
      for (const [name, most] of Object.entries(tolerances)) expect(Math.max(...errors[name]), name).toBeLessThan(most);
    }
  });

  test("gives back a state of the moist model that was written on pressure levels", async () => {
    const source = moist({ truncation: 5, spinupDays: 3 });
    const { state } = await FreeRun.spunUp(source, context);
    // The reader does the same to the ripples of a truncated field.
    const { q } = fieldsOf(source.moist, state);
    q.set(q.map((value) => Math.max(0, value)));
    const { latitudes: rows, longitudes: columns, sigma, halfSigma, surfaceGeopotential } = source.moist;
    const points = rows * columns;
    // Close levels, since two interpolations through the 17 round off the corners of a profile.
    const levels = Array.from({ length: 53 }, (_, level) => 1080 - 20 * level);
    const problem = {
      ...{ sigma, halfSigma, metresPerKelvin: R / G, lapseKelvinPerMetre: 0.0065 },
      surfaceHeights: surfaceGeopotential.map((value) => value / G),
      pressuresPa: Float64Array.from(levels, (millibars) => 100 * millibars),
    };
    const fields = emptyEnsemble(1, 5 * levels.length * points);
    await backend.pressureLevels.interpolate(problem, singleMember(state), fields);
    const latitudes = [...gaussianLatitudes(rows).degrees];
    const longitudes = Array.from({ length: columns }, (_, column) => (360 * column) / columns);
    const value = (name, _, millibars, lat, lon) => {
      const point = latitudes.indexOf(lat) * columns + longitudes.indexOf(lon);
      const field = ["uwnd", "vwnd", "air", "shum", "hgt"].indexOf(name) * levels.length + levels.indexOf(millibars);
      return name === "pres" ? fieldsOf(source.moist, state).ps[point] : fields.values[field * points + point];
    };
    const files = writeReanalysis(scratch(), [START], value, { latitudes, longitudes, levels });
    const read = await truthOf(files, { model: { ...source, constrain: undefined } }).archive.stateAt(0, context);
    const errors = fieldsOf(
      source.moist,
      read.map((each, index) => (each - state[index]) ** 2),
    );
    // Li's observation errors.
    for (const [name, most] of Object.entries({ u: 1, v: 1, t: 1, q: 1e-4, ps: 100 })) {
      expect(Math.sqrt(meanOf(errors[name])), name).toBeLessThan(most);
    }
  });

  test("lets humidity fall as p⁴ above 300 hPa", async () => {
    const { q, ps } = fieldsOf(model.moist, await truthOf(write([START])).archive.stateAt(0, context));
    const expected = ps.map((pascals) => analytic("shum", START, 300) * ((0.2 * pascals) / 30_000) ** 4);
    // Chords of the curve lie above it, by up to a sixth between 150 and 200 hPa.
    const ratios = expected.map((value, point) => q[5 * ps.length + point] / value);
    expect(Math.min(...ratios)).toBeGreaterThan(0.9999);
    expect(Math.max(...ratios)).toBeLessThan(1.35);
  });

  test.each([
    [editing("shum", () => false), /none of the 5 files holds specific humidity on pressure levels, named shum/],
    [restated({ air: ["degF", Number] }), /air.1987.nc: "air" is in "degF", but temperature must be in one of: k,/],
    [editing("uwnd", ({ attributes }) => delete attributes.units), /"uwnd" has no units/],
    [restated({ level: ["sigma_level", Number] }), /needs two or more pressure levels/],
    [
      editing("vwnd", (_, { level }) => Object.assign(level, { values: MILLIBARS.with(1, 950) })),
      /lacks the level 925/,
    ],
    [editing("air", (_, { time }) => Object.assign(time.attributes, { calendar: "noleap" })), /noleap calendar/],
    [editing("air", ({ dimensions }) => dimensions.push(...dimensions.splice(2, 1))), /\(time, level, lon, lat\)/],
    [{ latitudes: [90, 60, 30, 0] }, /must be global, but misses latitude -/],
    [restated({ pres: ["Pascals", (value) => value / 100] }), /surface pressure lies from 40000 .* check its units/],
    [restated({ hgt: ["m", (value) => value / 10] }), /0.100 times as thick/],
    [
      editing("air", ({ values }) => values.fill(-9.96921e36, 97, 98)),
      /missing at 1987.*925 hPa, latitude 60, longitude 30/,
    ],
  ])("refuses faulty files (%#)", async (options, message) => {
    const read = async () => truthOf(write([START], options)).archive.stateAt(0, context);
    await expect(read()).rejects.toMatchObject({ code: "ENSDA_INVALID_FILE", message: expect.stringMatching(message) });
  });

  test("refuses settings that do not fit, before anything is run", () => {
    const files = write(datesFrom("1987-01-01", 5).toSpliced(3, 1), { degrees: 60 });
    const plan = (options, cycles, more?) => () => {
      const settings = { model, observations: soundings(), filter: etkf(), members: 2, cycles, backend, ...more };
      sourceOf(resolveExperiment({ ...settings, truth: truthOf(files, options) }));
    };
    expect(plan({}, 2)).not.toThrow();
    expect(plan({}, 2, { spinup: 1 })).toThrow(
      /\(uwnd\) at 1987-01-01T18:00:00Z.*Nearest: 1987-01-01T12.* and 1987-01-02/,
    );
    expect(plan({}, 2, { initialTruth: new Float64Array(model.size) })).toThrow(/starts from its own files/);
    expect(plan({ training: [{ start: "1987-01-01 12:00", end: "1987-01-02" }] }, 2)).toThrow(/overlaps the run/);
    expect(plan({ training: [{ start: "1986-01-01", end: "1986-01-02" }] }, 2)).toThrow(
      /training needs .* at 1986-01-01/,
    );
    expect(plan({ start: "1987-01-01 06:00" }, 1)).toThrow(/start: expected 00 UTC/);
    expect(plan({ start: "1987-02-30" }, 1)).toThrow(/start: expected a date/);
    expect(plan({ start: "1988-03-01", model: moist({ truncation: 5 }) }, 1)).toThrow(/startDay to 59/);
    expect(plan({ model: twoLevel({ truncation: 5 }) }, 1)).toThrow(/needs a moist model/);
    expect(plan({ files: join(files, "*.19[0-7]?.nc") }, 1)).toThrow(/no NetCDF file matches/);
    expect(plan({ files: [files, write([START], { degrees: 60 })] }, 1)).toThrow(/both hold/);
  });
});

describe("training on a reanalysis", () => {
  // The northward wind numbers the dates.
  const dates = [...datesFrom("1986-01-03", 9), ...datesFrom("1986-12-30", 13)];
  const numbered = (name, date, ...place) =>
    name === "vwnd" ? dates.indexOf(date) ** 2 / 10 : analytic(name, date, ...place);
  const numberOf = (state) => Math.round(Math.sqrt(10 * fieldsOf(model.moist, state).v[0]));
  const training = [
    { start: "1986-01-03", end: "1986-01-05" },
    { start: "1986-12-30", end: "1987-01-01" },
  ];
  const COARSE = { degrees: 60, levels: [1000, 700, 300, 50], packed: true };
  const writeNumbered = () => writeReanalysis(scratch(), dates, numbered, COARSE);

  test("takes whole days from every period, on the model's clock, and never a change across a gap", async () => {
    const truthModel = truthOf(writeNumbered(), { training });
    const seen: number[][] = [];
    const forecast = ({ values }, { startHours }) => void seen.push([numberOf(values), startHours]);
    const shared = (_, compute) => compute();
    const setup = { ...context, model: { ...untruncated, forecast }, truthModel, intervalHours: 6, members: 2, shared };
    await natureRun({ count: 7 }).collect(setup, 4);
    expect(seen.map(([number]) => number)).toEqual([0, 1, 2, 3, 9, 10, 11]);
    expect(seen.map(([, hours]) => hours / 24)).toEqual([2, 2.25, 2.5, 2.75, 363, 363.25, 363.5]);
    const changes = await truthDifferences({ count: 16 }).collect(setup);
    const firsts = Array.from({ length: 16 }, (_, sample) => fieldsOf(model.moist, memberOf(changes, sample)).v[0]);
    expect(firsts.map((change) => Math.round((10 * change - 1) / 2) + 0)).toEqual(
      [...Array(17).keys()].toSpliced(8, 1),
    );
    await expect(truthDifferences({ count: 17 }).collect(setup)).rejects.toThrow(/holds 16 intervals of 6 h/);

    const members = emptyEnsemble(6, model.size);
    await truthModel.archive.drawTraining(members, context);
    const drawn = Array.from({ length: 6 }, (_, member) => numberOf(memberOf(members, member)));
    expect(drawn.sort((a, b) => a - b)).toEqual([0, 4, 8, 9, 13, 17]);
    await expect(truthModel.archive.drawTraining(emptyEnsemble(7, model.size), context)).rejects.toThrow(/it has 6/);
  });

  test("runs moist-ldm from a config, resumes with the files moved, and notices a changed one", async () => {
    const calm = (name, date, ...place) =>
      name === "vwnd" ? Math.sin(date + place[2]) : analytic(name, date, ...place);
    const folder = scratch();
    writeReanalysis(join(folder, "ncep"), dates, calm, COARSE);
    const treatments = presetConfig("moist-ldm").treatments.map((treatment) => {
      const key = treatment.training ? "training" : "samples";
      return { ...treatment, [key]: { ...treatment[key], count: 8 } };
    });
    const configAt = (files) => {
      const truth = { type: "reanalysis", files, start: "1987-01-01", training };
      const small = { model: { truncation: 5 }, members: 4, cycles: 2, spinup: 0, initialEnsemble: null, treatments };
      writeFileSync(join(folder, "li.json"), JSON.stringify({ preset: "moist-ldm", truth, ...small }));
      return readConfig(join(folder, "li.json"));
    };
    const [whole, out] = [join(folder, "whole"), join(folder, "out")];
    const result = await runInDirectory({ config: await configAt("ncep"), out: whole, backend });
    expect(result.cycles).toBe(2);
    await stopAfter(1, { config: await configAt("ncep"), out, backend });
    mkdirSync(join(folder, "moved"));
    renameSync(join(folder, "ncep"), join(folder, "moved", "ncep"));
    const config = await configAt(["moved/ncep/*.198[67].nc"]);
    await runInDirectory({ config, out, resume: true, backend });
    expectSameRun(out, whole);
    writeReanalysis(join(folder, "moved", "ncep"), dates, calm, {
      ...COARSE,
      origin: "1-1-1",
      edit: (name) => name === "air",
    });
    await expect(runInDirectory({ config, out, resume: true, backend })).rejects.toThrow(/air.1986.nc are not those/);
  });
});
