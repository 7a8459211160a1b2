import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { describeState } from "../../lib/grids/describe-state.js";
import {
  adaptiveInflation,
  analyzeFiles,
  buildExperiment,
  cartesianLocations,
  checkLinearization,
  createBackend,
  etkf,
  fileObservations,
  gaspariCohn,
  gridBox,
  letkf,
  lorenz63,
  lorenz96,
  presetConfig,
  readStates,
  runExperiment,
  runInDirectory,
  sphereLocations,
  writeStates,
} from "../../lib/index.js";
import { AXES, MEMBERS, temperature, workspace } from "../support/analysis-files.js";
import { expectClose } from "../support/arrays.js";
import { ensda } from "../support/command.js";
import { recordCycles } from "../support/experiments.js";
import { userFolder } from "../support/user-folder.js";

const START = "2024-01-01T00:00";
const HEADER = "time,lat,lon,variable,value,error,level (hPa)";
const at = (hours) => new Date(Date.UTC(2024, 0, 1, 0, 60 * hours)).toISOString();
const fileOf = (...lines) => join(userFolder({ "obs.csv": `${lines.join("\n")}\n` }), "obs.csv");
const rowsIn = (path) => parse(readFileSync(path), { columns: true });
const still = (fields) => ({ name: "still", ...describeState(fields), forecast: () => undefined });

async function cycleOn(lines, experiment, options = {}) {
  const observations = await fileObservations({ path: fileOf(...lines), start: START, ...options });
  return recordCycles({ filter: etkf(), members: 2, ...experiment, observations });
}

describe("pressures among σ levels", () => {
  const SIGMA = [0.9, 0.5, 0.2];
  const grid = { latitudes: [0, 10], longitudes: [0, 10] };
  const model = still([
    { name: "t", standardName: "air_temperature", grid, vertical: { values: SIGMA, surfacePressure: "ps" } },
    { name: "ps", units: "hPa", grid },
  ]);
  // T = 100 σ² + latitude on the levels, and pₛ = 1000 − 100 × member − 2 × latitude.
  const LATITUDES = [0, 0, 10, 10];
  const initialEnsemble = (_, member) => [
    ...SIGMA.flatMap((sigma) => LATITUDES.map((lat) => 100 * sigma ** 2 + lat)),
    ...LATITUDES.map((lat) => 1000 - 100 * member - 2 * lat),
  ];
  const row = (hPa) => `${START},2.5,4,air_temperature,30,5,${hPa}`;

  it("are placed by each member's own surface pressure, linearly in ln p", async () => {
    const [{ prior, observations }] = await cycleOn([HEADER, row(470)], { model, initialEnsemble });
    // 470 hPa is above σ = 0.5 in the first member, and below it in the second.
    const first = 27.5 + ((4 - 25) * Math.log(470 / 497.5)) / Math.log(0.2 / 0.5);
    const second = 27.5 + ((81 - 25) * Math.log(470 / 447.5)) / Math.log(0.9 / 0.5);
    expect(prior.mean[0]).toBeCloseTo((first + second) / 2, 11);
    expect(prior.variance[0]).toBeCloseTo((first - second) ** 2 / 2, 11);
    expect(observations.locations?.vertical?.[0]).toBeCloseTo(Math.log(470 / Math.sqrt(995 * 895)), 12);
  });

  it("are counted by reason where any member's levels do not hold them", async () => {
    const path = fileOf(HEADER, ...[500, 900, 1010, 850, 190, ""].map(row));
    const observations = await fileObservations({ path, start: START });
    const result = await runExperiment({ model, initialEnsemble, observations, filter: etkf(), members: 2 });
    expect(result.observations.unused).toEqual({ "below-ground": 2, "outside-levels": 2, "unusable-level": 1 });
    expect(result.observations.byType.air_temperature.count).toBe(1);
  });

  it("have a derivative, which takes in the surface pressure", async () => {
    const path = fileOf(HEADER, row(470), `${START},5,5,ps,990,1,`, row(700));
    const [{ operator }] = (await fileObservations({ path, start: START })).recordFor(model).batches;
    const state = Float64Array.from(initialEnsemble(undefined, 0));
    expect(await checkLinearization({ operator, state })).toMatchObject({ passed: true });
  });

  it("change only the nearest level, in a grid box", async () => {
    const globe = { latitudes: [0, 10], longitudes: [0, 90, 180, 270] };
    const vertical = { values: SIGMA, surfacePressure: "ps" };
    const levelled = still([
      { name: "t", grid: globe, vertical },
      { name: "ps", units: "hPa", grid: globe },
    ]);
    const draw = (_, member) => Array.from({ length: 32 }, (_, element) => (element < 24 ? 20 + member : 600));
    const filter = letkf({ localization: gridBox({ halfWidth: 1, halfDepth: 0 }) });
    // Over this high ground, 500 hPa is at σ = 0.83.
    const [{ ensemble }] = await cycleOn([HEADER, row(500)], { model: levelled, initialEnsemble: draw, filter });
    expect([0, 8, 16].map((element) => Math.abs(ensemble.values[element] - 20) > 1e-9)).toEqual([true, false, false]);
  });
});

describe("one cycle of moist-letkf", () => {
  it("is analyze on the same members and rows, followed by the model's constraint", async () => {
    const sites = Array.from({ length: 30 }, (_, site) => `${START},${-72 + 5 * site},${(97 * site) % 360}`);
    const rows = sites.flatMap((site, index) => [
      `${site},air_temperature,${245 + (index % 9)},3,500,${index % 7 ? "" : "evaluate"}`,
      `${site},u,${index % 11},4,${[850, 300, 1080, 20][index % 4]},`,
      `${site},surface_air_pressure,99000,1500,,`,
    ]);
    const path = fileOf(
      `${HEADER},use`,
      ...rows,
      rows[3],
      `${START},1,1,ps,99000,9000,,`,
      `${START},1,1.5,ps,99000,9000,,`,
    );
    const [members, out, ofRun, ofAnalyze] = ["in.nc", "out.nc", "run.csv", "analyze.csv"].map((name) =>
      join(path, "..", name),
    );
    const config = { ...presetConfig("moist-letkf"), model: { type: "moist", truncation: 7 }, members: 5 };
    const { model, filter, treatments } = await buildExperiment(config);
    const context = createContext(createBackend(), 1, 0, undefined);
    const climate = model.climate?.start(context.random("start")) ?? [];
    const noise = context.random("members");
    const values = Float64Array.from(
      { length: 5 * model.size },
      (_, index) => climate[index % model.size] * (1 + 0.005 * noise.normal()) + 1e-4 * noise.normal(),
    );
    const initialEnsemble = { members: 5, size: model.size, values };
    await writeStates(members, initialEnsemble, model.layout);

    const screening = { rejectDuplicates: true, outlierThreshold: 4, thinKm: 100 };
    const analysed = await analyzeFiles({
      ensemble: members,
      observations: path,
      out,
      filter,
      treatments,
      table: ofAnalyze,
      ...screening,
    });
    const expected = await readStates(out, model);
    const observations = await fileObservations({ path, start: START, table: ofRun, ...screening });
    const experiment = { observations, filter, treatments, initialEnsemble, members: 5 };
    const result = await runExperiment({
      ...experiment,
      model: { ...model, constrain: undefined },
      onCycle: ({ ensemble }) => expectClose(ensemble.values, expected.values, 1e-14),
    });
    expect(result.cycles).toBe(1);
    expect(result.observations.unused).toEqual(analysed.observations.rejected);
    expect(Object.keys(result.observations.unused).sort()).toEqual([
      "below-ground",
      "duplicate",
      "outlier",
      "outside-levels",
      "thinned",
    ]);
    const rounded = (table) =>
      rowsIn(table).map((row) => Object.values(row).map((cell) => (Number(cell) ? Number(cell).toPrecision(8) : cell)));
    expect(rounded(ofRun)).toEqual(rounded(ofAnalyze));
    expect(result.observations.evaluatedByType?.air_temperature.count).toBe(analysed.observations.evaluated);

    const [{ ensemble }] = await recordCycles({ ...experiment, model });
    await model.constrain?.(expected, context);
    await model.constrain?.(expected, context);
    expectClose(ensemble.values, expected.values, 1e-14);
  });
});

describe("positions off a latitude-longitude grid", () => {
  const predicted = async (grid, header, positions) => {
    const initialEnsemble = (_, member) => Array.from({ length: grid.count }, (_, point) => point ** 2 + member);
    const lines = [`time,${header},variable,value,error`, ...positions.map((position) => `${START},${position},h,0,1`)];
    const [{ prior }] = await cycleOn(lines, { model: still([{ name: "h", grid }]), initialEnsemble });
    return Array.from(prior.mean, (mean) => mean - 0.5);
  };

  it("are interpolated round a ring", async () => {
    const ring = cartesianLocations({ x: [0, 1, 2, 3], periods: [4] });
    expect(await predicted(ring, "x", [2, 1.25, 3.5, -0.25, 9])).toEqual([4, 1.75, 4.5, 2.25, 1]);
  });

  it("are bilinear in a lattice, whatever the order of its points", async () => {
    const lattice = cartesianLocations({ x: [0, 0, 400, 400], y: [200, 100, 200, 100] });
    expect(await predicted(lattice, "y,x", ["100,400", "150,100", "150,401"])).toEqual([9, 2]);
  });

  it("must be on one of any other points", async () => {
    const stations = sphereLocations({ lat: [10, 20, 35], lon: [350, 5, 7] });
    expect(await predicted(stations, "lat,lon", ["20,5", "15,0", "10,-10"])).toEqual([1, 0]);
  });

  it.each([
    [lorenz96(), "lat,lon", /needs positions as x, and the file has lat and lon/],
    [lorenz96(), "x,y", /needs positions as x, and the file has x and y/],
    [lorenz63(), "x,y", /has no locations/],
  ])("are refused where they mean nothing", async (model, header, message) => {
    await expect(cycleOn([`time,${header},variable,value,error`, `${START},1,1,x,0,1`], { model })).rejects.toThrow(
      message,
    );
  });
});

const RING = "time,x,variable,value,error,use";
const ringRows = (times, use, first = 0) =>
  times.flatMap((hours) => [0, 4, 8].map((x) => `${at(hours)},${x + first},x,${((hours + x) % 5) - 1},2,${use}`));

describe("rows that are only evaluated", () => {
  const experiment = {
    model: lorenz96({ size: 12, spinupDays: 5 }),
    filter: letkf({ localization: gaspariCohn({ cutoff: 5 }) }),
    treatments: [adaptiveInflation()],
    members: 6,
  };

  it.each([{}, { windowHours: 12 }])("leave the members and what is learnt as they were, with %j", async (window) => {
    const options = { ...window, rejectDuplicates: true };
    const used = ringRows([6, 12, 18, 24], "assimilate");
    const alone = await cycleOn([RING, ...used], experiment, options);
    const mixed = await cycleOn([RING, ...ringRows([6, 12, 18, 24], "Evaluate"), ...used], experiment, options);
    const kept = ({ ensemble, estimates, observations }) => ({ ensemble, estimates, observations });
    expect(mixed.map(kept)).toEqual(alone.map(kept));
    for (const { evaluated, prior, posterior } of mixed) {
      expectClose(evaluated.prior.mean, prior.mean, 1e-12);
      expectClose(evaluated.posterior.mean.slice(-3), posterior.mean.slice(-3), 1e-12);
    }
  });

  it("have the spread of the inflated background, at times before the analysis too", async () => {
    const lines = [RING, ...ringRows([6, 12], ""), ...ringRows([6, 12], "evaluate")];
    const firstWith = async (treatments) =>
      (await cycleOn(lines, { ...experiment, treatments }, { windowHours: 12 }))[0];
    const plain = await firstWith([]);
    const inflated = await firstWith([
      { name: "double", start: () => ({ beforeAnalysis: (step) => step.scalePerturbations(2) }) },
    ]);
    expectClose(
      inflated.evaluated.prior.variance,
      plain.prior.variance.map((variance) => 4 * variance),
      1e-12,
    );
  });

  it("bring no analysis but a last one", async () => {
    const lines = [RING, ...ringRows([12], ""), ...ringRows([6, 18, 24], "evaluate")];
    const cycles = await cycleOn(lines, experiment);
    expect(cycles.map(({ timeHours, evaluated }) => [timeHours, evaluated.observations.values.length])).toEqual([
      [12, 3],
      [24, 6],
    ]);
  });

  it("are the only other use", async () => {
    await expect(cycleOn([RING, ...ringRows([6], ""), ...ringRows([6], "passive")], experiment)).rejects.toThrow(
      /line 5: "use" must be assimilate or evaluate, and is "passive"/,
    );
  });
});

describe("rows that analyze only evaluates", () => {
  const header = "lat,lon,variable,type,value,error,time,level（hPa）,use";
  const used = [`0,60,t,sonde,281,0.5,${at(6)},,`, `45,0,t,aircraft,279,1,${at(6)},,assimilate`];
  const watched = `0,120,t,sonde,283,1,${at(0)},,evaluate`;
  const meanOf = (valueAt) => AXES.member.reduce((sum, member) => sum + valueAt(member), 0) / MEMBERS;
  const priorAt = (time) => meanOf((member) => temperature({ member, lat: 0, lon: 120, time }));

  async function analysisOf(rows, fourDimensional) {
    const files = workspace();
    files.ensemble({ axes: { time: [0, 6], ...AXES }, attributes: { time: { units: "hours since 2024-01-01" } } });
    files.observations(rows, header);
    const result = await files.analyze({ select: { time: 1 }, fourDimensional, table: files.path("table.csv") });
    return { result, values: files.read(), table: files.table() };
  }

  it.each([false, true])("change nothing, and are scored apart, in 4D: %s", async (fourDimensional) => {
    const { result, values, table } = await analysisOf([watched, ...used], fourDimensional);
    expect(values).toEqual((await analysisOf(used, fourDimensional)).values);
    expect(result.observations).toEqual({ total: 3, used: 2, evaluated: 1, rejected: {} });
    expect(result.byType).toMatchObject({ sonde: { count: 1 }, aircraft: { count: 1 } });
    expect(table.map(({ use }) => use)).toEqual(["evaluate", "assimilate", "assimilate"]);
    // Latitude 0, longitude 120 is point 14 of 30.
    const increment = meanOf((member) => values[30 * member + 14]) - priorAt(6);
    const departure = 283 - priorAt(fourDimensional ? 0 : 6);
    expect(result.evaluatedByType?.sonde.innovation.mean).toBeCloseTo(departure, 10);
    expect(result.evaluatedByType?.sonde.residual.mean).toBeCloseTo(departure - increment, 10);
  });

  it.each([false, true])("may be all that there are, in 4D: %s", async (fourDimensional) => {
    const { result } = await analysisOf([watched], fourDimensional);
    const { innovation, residual } = result.evaluatedByType?.sonde ?? {};
    expect([result.byType, residual.mean]).toEqual([{}, expect.closeTo(innovation.mean, 10)]);
  });
});

describe("a run on a file", () => {
  const lines = [
    RING,
    ...ringRows([-6, 6, 12, 18, 24], ""),
    ...ringRows([6, 24], "evaluate", 1),
    ...ringRows([6], ""),
    `${at(12)},5,x,900,2,`,
  ];
  const screened = { "outside-window": 3, duplicate: 3, outlier: 1 };

  it("keeps its counts and table through a resume", async () => {
    const path = fileOf(...lines);
    const beside = (name) => join(path, "..", name);
    const run = (out, cycles, table, resume = false) => {
      const observations = {
        type: "file",
        path,
        start: START,
        rejectDuplicates: true,
        outlierThreshold: 8,
        table: table && beside(table),
      };
      const config = {
        model: { type: "lorenz-96", size: 12, spinupDays: 5 },
        observations,
        filter: { type: "etkf" },
        members: 6,
        cycles,
      };
      return runInDirectory({ config, out: beside(out), resume });
    };
    const whole = await run("whole", 4, "whole.csv");
    expect(whole.observations.unused).toEqual(screened);
    await run("parts", 2, undefined);
    expect(await run("parts", 4, "parts.csv", true)).toEqual(whole);
    expect(await run("parts", 4, "again.csv", true)).toEqual(whole);
    for (const table of ["parts.csv", "again.csv"]) expect(rowsIn(beside(table))).toEqual(rowsIn(beside("whole.csv")));
  });

  const command = (path, ...flags) => ensda(["run", "lorenz96-letkf", "--threads", "1", "--obs", path, ...flags]);

  it("takes a twin preset's place, to the file's end", async () => {
    const path = fileOf(...lines, `${at(24.1)},7,x,1,2,`);
    const { status, stdout, stderr } = await command(
      path,
      "--start",
      START,
      "--reject-duplicates",
      "--outlier-threshold",
      "8",
      "--json",
    );
    expect(status, stderr).toBe(0);
    const observations = { byType: { x: { count: 13 } }, evaluatedByType: { x: { count: 6 } }, unused: screened };
    expect(JSON.parse(stdout)).toMatchObject({ cycles: 4, spinup: 0, observations });
    expect(stderr).toMatch(/start from the model's climate.*1 observations fall between/s);
  });

  it("drops nothing from a config that names no observations", async () => {
    const {
      observations: _,
      initialEnsemble: __,
      ...config
    } = { ...presetConfig("lorenz96-letkf"), spinup: 1, cycles: 2 };
    const path = join(userFolder({ "own.json": JSON.stringify(config) }), "own.json");
    const rows = fileOf(RING, ...ringRows([6, 12, 18, 24], ""));
    const { stdout, stderr } = await ensda(["run", path, "--obs", rows, "--start", START, "--json"]);
    expect(JSON.parse(stdout)).toMatchObject({ spinup: 1, cycles: 2 });
    expect(stderr).not.toMatch(/twin/);
  });

  it("warns when screening leaves nothing to assimilate", async () => {
    const flags = ["--start", START, "--outlier-threshold", "3", "--no-units-check", "--json"];
    const { stdout } = await command(fileOf(RING, `${at(6)},1,x,1000,1,`), ...flags);
    expect(JSON.parse(stdout).warnings).toContain("no scored cycle assimilated any observation");
  });

  it("leaves out, and says so, the inflation that samples a truth", async () => {
    const path = fileOf(HEADER, `${START},45,10,eastward_wind,10,5,500`);
    const small = ["--set", "model.truncation=7", "--set", "model.spinupDays=1", "--members", "3", "--threads", "1"];
    const { status, stderr } = await ensda(["run", "two-level", "--obs", path, "--start", START, ...small]);
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/Additive inflation .* is left out/);
  });

  it("says so for a config of the user's own too, and names what can stand in", async () => {
    const own = (type) => {
      const treatments = [{ type: "additive", samples: { type, count: 10 }, scale: 0.1 }];
      return join(
        userFolder({ "own.json": JSON.stringify({ ...presetConfig("lorenz96-letkf"), treatments }) }),
        "own.json",
      );
    };
    const flags = ["--obs", fileOf(...lines), "--start", START, "--threads", "1", "--json"];
    const dropped = await ensda(["run", own("truth-differences"), ...flags]);
    expect(dropped.stderr).toMatch(/is left out.*"model-differences"/);
    const kept = await ensda(["run", own("model-differences"), ...flags]);
    expect(kept.stderr).not.toMatch(/Additive/);
    expect(JSON.parse(kept.stdout).background.spread).not.toBe(JSON.parse(dropped.stdout).background.spread);
  });

  it.each([
    [[8784, 8790], [expect.stringMatching(/366 days after the start.*--start/)]],
    [[6, 8790], []],
    [[-6, 8790], []],
    [[744, 1440], []],
  ])("warns at once of a start long before the rows at %j h", async (hours, warnings) => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    onTestFinished(() => warn.mockRestore());
    await fileObservations({ path: fileOf(RING, ...hours.map((each) => `${at(each)},1,x,1,1,`)), start: START });
    expect(warn.mock.calls.map(([message]) => message)).toEqual(warnings);
  });

  it("prints that warning before the first forecast", async () => {
    const { stderr } = await command(fileOf(RING, `${at(456)},1,x,1,1,`), "--start", START);
    expect(stderr).toMatch(/19 days after the start.*cycle 1\/1/s);
  });

  it("refuses wrong units unless told not to, and needs a start", async () => {
    const path = fileOf(RING, ...[1, 2, 3].map((x) => `${at(6)},${x},x,${274 + x},1,`));
    const flags = [["--start", START], [], ["--start", START, "--convert", "x=1,-273.15"]];
    const [wrong, unstarted, converted] = await Promise.all(flags.map((each) => command(path, ...each)));
    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringMatching(/wrong units.*--no-units-check/s) });
    expect(unstarted).toMatchObject({ status: 2, stderr: expect.stringMatching(/--obs needs --start/) });
    expect(converted.status, converted.stderr).toBe(0);
  });
});
