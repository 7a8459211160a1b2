import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { diagnosticTables } from "../../lib/cli/diagnostic-tables.js";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble } from "../../lib/core/ensemble.js";
import { startDiagnostics } from "../../lib/diagnostics/diagnostics.js";
import {
  correctedModel,
  createBackend,
  deriveFields,
  forecastFile,
  gaspariCohn,
  lorenz96,
  moist,
  natureRun,
  readStates,
  runExperiment,
} from "../../lib/index.js";
import { textAttributes } from "../../lib/io/cf/attributes.js";
import { NetcdfFile } from "../../lib/io/netcdf/netcdf-file.js";
import { writeStateFile } from "../../lib/io/state-file.js";
import { taperRootFor } from "../../lib/methods/variational/hybrid/hybrid-root.js";
import { fieldsOf } from "../../lib/models/moist/state.js";
import { modeProjector } from "../../lib/models/normal-modes/projection.js";
import { drawnFields } from "../../lib/report/run/field-charts.js";
import { diagnosticSections } from "../../lib/report/run/requested-diagnostics.js";
import { VariableGroups } from "../../lib/treatments/adaptive/variable-groups.js";
import { expectClose, noisyEnsemble } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";
import { experimentWith, trained } from "../treatments/low-dimensional/support.js";

const backend = createBackend({ threads: 1 });
const context = createContext(backend, 1, 1);
const [R, G, LAPSE] = [287, 9.80616, 0.0065];
const DRY = { truncation: 5, physics: "none", diffusionHours: false } as const;
const model = moist(DRY);
const manyLevels = moist({ ...DRY, levels: 60 });
const sum = (values) => values.reduce((total, value) => total + value, 0);
const single = (values) => ({ members: 1, size: values.length, values });

function atRest(of, kelvin = 300) {
  const state = new Float64Array(of.size);
  fieldsOf(of.moist, state).t.fill(kelvin);
  fieldsOf(of.moist, state).ps.fill(1e5);
  return state;
}

const problemOf = ({ moist: { sigma, halfSigma } }, surfaceHeights, pressures) => ({
  sigma,
  halfSigma,
  surfaceHeights: Float64Array.from(surfaceHeights),
  pressuresPa: Float64Array.from(pressures),
  metresPerKelvin: R / G,
  lapseKelvinPerMetre: LAPSE,
});

/** One column over ground at 1500 m and 850 hPa. u, v and q are 1, 2 and 3 times ln σ. */
async function column(using, of, temperatureAt, pressures) {
  const sigma = [...of.moist.sigma];
  const logs = (factor) => sigma.map((each) => factor * Math.log(each));
  const state = Float64Array.from([...logs(1), ...logs(2), ...sigma.map(temperatureAt), ...logs(3), 85000]);
  const { length } = pressures;
  const fields = emptyEnsemble(1, 5 * length);
  await using.pressureLevels.interpolate(problemOf(of, [1500], pressures), single(state), fields);
  const [u, v, t, q, z] = [0, 1, 2, 3, 4].map((field) => fields.values.subarray(field * length, (field + 1) * length));
  return { u, v, t, q, z };
}

describe.each(allBackends)("pressure levels, %s", (_, using) => {
  const standardKelvin = (sigma) => 280 * sigma ** ((R * LAPSE) / G);
  const standardMetres = (pressure) => 1500 + (280 - standardKelvin(pressure / 85000)) / LAPSE;

  it("are linear in ln p and constant beyond the levels, with isothermal heights exact", async () => {
    const pressures = [85000, 70000, 50000, 10000, 1000];
    const { u, v, q, z } = await column(using, model, () => 250, pressures);
    const logs = pressures.map((pressure) => Math.log(Math.min(0.95, Math.max(0.08, pressure / 85000))));
    expectClose(
      [...u, ...v, ...q],
      [1, 2, 3].flatMap((factor) => logs.map((log) => factor * log)),
      1e-13,
    );
    expectClose(
      z,
      pressures.map((pressure) => 1500 + ((R * 250) / G) * Math.log(85000 / pressure)),
      1e-13,
    );
  });

  it("give the model's own geopotential on its levels", async () => {
    const { z } = await column(using, model, (_, level) => 290 - 10 * level, [0.95 * 85000, 0.685 * 85000]);
    const third = 290 * Math.log(1 / 0.9) + 280 * Math.log(0.9 / 0.77) + 270 * Math.log(0.77 / 0.685);
    expectClose(
      z,
      [290 * Math.log(1 / 0.95), third].map((thickness) => 1500 + (R / G) * thickness),
      1e-13,
    );
  });

  it("continue a standard atmosphere below ground, and converge to it above", async () => {
    const { t, z } = await column(using, model, standardKelvin, [100000, 92500]);
    expectClose(
      t,
      [100000, 92500].map((pressure) => standardKelvin(pressure / 85000)),
      1e-13,
    );
    expectClose(z, [100000, 92500].map(standardMetres), 1e-12);
    const fine = await column(using, manyLevels, standardKelvin, [50000]);
    expect(Math.abs(fine.z[0] - standardMetres(50000))).toBeLessThan(0.5);
  });

  it("refuse a surface pressure of zero", async () => {
    const call = using.pressureLevels.interpolate(
      problemOf(model, [0], [5e4]),
      emptyEnsemble(1, 29),
      emptyEnsemble(1, 5),
    );
    await expect(call).rejects.toThrow(/surface pressure is not positive/);
  });
});

it.each(nativeBackends)("pressure levels agree with the reference: %s", async (_, native) => {
  const states = noisyEnsemble(1, 2, 29 * 131);
  states.values = states.values.map((value, at) =>
    at % states.size < 28 * 131 ? 250 + 20 * value : 9e4 + 1e4 * value,
  );
  const problem = problemOf(model, noisyEnsemble(2, 1, 131).values, [92500, 85000, 50000, 7000]);
  const [found, expected] = [0, 1].map(() => emptyEnsemble(2, 20 * 131));
  await native.pressureLevels.interpolate(problem, states, found);
  await reference.pressureLevels.interpolate(problem, states, expected);
  expectClose(found.values, expected.values, 1e-13);
});

describe("scores by variable and level", () => {
  const truth = atRest(model);
  const metresPerKelvin = (R / G) * Math.log(2);

  /** Two members, 1 K either side of a warm error. q is wrong by sin φ, whose mean square over the sphere is 1/3. */
  function viewWith(errorKelvin) {
    const members = [-1, 1].map((side) => atRest(model, 300 + errorKelvin + side));
    for (const member of members) {
      const { q } = fieldsOf(model.moist, member);
      q.set(q.map((_, at) => Math.sin((model.locations.coordinates[2 * at] * Math.PI) / 180)));
    }
    const values = Float64Array.from(members.flatMap((member) => [...member]));
    return { ...context, truth, ensemble: { members: 2, size: model.size, values } };
  }

  it("weigh by area, split off the bias, resume, and are shown as profiles", async () => {
    const start = () => startDiagnostics(["variable-split", "bias"], { model, members: 2, hasTruth: true });
    let diagnostic = start();
    for (const errorKelvin of [-1, 7]) {
      const saved = diagnostic.save();
      diagnostic = start();
      diagnostic.restore(saved);
      await diagnostic.background(viewWith(0));
      await diagnostic.analysis(viewWith(errorKelvin));
    }
    const diagnostics = diagnostic.summary();
    const { t510, z500hPa, q950, q850hPa } = diagnostics.variableSplit;
    const scores = ({ error, bias, randomError, meanError, spread }) => [error, bias, randomError, meanError, spread];
    const expected = [5, 3, 4, 3, Math.SQRT2];
    expectClose(scores(t510.analysis), expected, 1e-12);
    expectClose(
      scores(z500hPa.analysis),
      expected.map((value) => value * metresPerKelvin),
      1e-12,
    );
    expectClose([q950.analysis.error, q850hPa.background.error], [3 ** -0.5, 3 ** -0.5], 1e-12);
    expect(z500hPa.level).toEqual({ field: "z", coordinate: "pressure", value: 500, units: "hPa" });
    expect(diagnosticTables({ diagnostics })[0]).toMatch(/\n500 .* 101\.4 \/ 28\.69\n/);
    const [{ charts }] = diagnosticSections({ result: { diagnostics, cycles: 2 } });
    expect(charts).toHaveLength(9);
    expect(
      drawnFields(diagnostics.bias)
        .map(({ name }) => name[0])
        .join(""),
    ).toBe("uuvvttqqp");
  });

  it("are of the fields that the library derives", async () => {
    const own = moist({ ...DRY, pressureLevelsHpa: [500] });
    const { values } = await deriveFields(own, single(truth), { backend });
    expect(values.at(-1)).toBeCloseTo(300 * metresPerKelvin, 8);
    await expect(deriveFields(lorenz96(), emptyEnsemble(1, 40), { backend })).rejects.toThrow(/no "derived" fields/);
    expect(() => moist({ ...DRY, pressureLevelsHpa: [500, 850] })).toThrow(/falling pressures/);
  });

  it("are of the fields that a forecast writes, at its valid time", async () => {
    const folder = mkdtempSync(join(tmpdir(), "ensda-levels-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [initial, out, derivedOut] = ["initial.nc", "out.nc", "heights.nc"].map((name) => join(folder, name));
    const time = { name: "time", attributes: textAttributes({ units: "days since 2000-01-01" }), value: 1 };
    writeStateFile(initial, model.layout, single(truth), "netcdf4", { scalars: [time] });
    const config = { type: "moist", physics: "none" };
    const result = await forecastFile({ model: config, initial, hours: 6, out, derivedOut, backend });
    expect(result.model).toBe(model.name);
    const { layout, variables, weights } = model.derived;
    const { values } = await readStates(derivedOut, { size: weights.length, layout });
    expect(values[variables.find(({ name }) => name === "z500hPa").offset]).toBeCloseTo(300 * metresPerKelvin, 6);
    const file = NetcdfFile.open(derivedOut);
    onTestFinished(() => file.close());
    expect([...file.read("time")]).toEqual([1.25]);
  });

  it("of free forecasts take out a trained correction, as the corrected model does", async () => {
    const errors = { biasAmplitude: 4.8, diurnalAmplitude: 2 };
    const correction = await trained(errors, { training: natureRun({ count: 40 }), diurnalModes: 2 });
    async function scores(options, changes = {}) {
      const request = { type: "forecast-scores", leadHours: [18], everyCycles: 1, climateSamples: 0, ...options };
      const experiment = experimentWith(errors, { correction }, { diagnostics: [request], ...changes });
      return (await runExperiment(experiment)).diagnostics.forecastScores;
    }
    const treatments = experimentWith(errors, { correction }).treatments.slice(1);
    const wrapped = await scores({}, { model: correctedModel(lorenz96(), correction), treatments });
    const [corrected, plain] = [await scores({}), await scores({ corrected: false })];
    expect([corrected.corrected, plain.corrected]).toEqual([true, undefined]);
    expect(corrected.leads[0].error).toBeCloseTo(wrapped.leads[0].error, 10);
    expect(plain.leads[0].error).toBeGreaterThan(corrected.leads[0].error);
    await expect(scores({ corrected: true }, { treatments })).rejects.toThrow(/needs a treatment with a trained/);
  });
});

it("lets an observation type inform the inflation of every level of its field", () => {
  const groups = new VariableGroups(true, model);
  expect([groups.ofType("v"), groups.ofType("ps")]).toEqual([
    [0, 8, 9, 10, 11, 12, 13, 14],
    [0, 29],
  ]);
});

it("gives a hybrid one weight for each column", async () => {
  const setup = { ...context, size: model.size, locations: model.locations };
  expect((await taperRootFor(gaspariCohn({ cutoffKm: 9000 }), setup)).points).toBe(model.size / 29);
});

describe("the moist model's normal modes", () => {
  const rest = atRest(model);
  const departure = ({ values }) => single(values.map((value, at) => value - rest[at]));

  async function disturbed() {
    const { weights } = model.norm;
    const noise = noisyEnsemble(1, 1, model.size).values;
    const state = single(rest.map((value, at) => value + (weights[at] && (1e-7 * noise[at]) / Math.sqrt(weights[at]))));
    await model.constrain(state, context);
    return state;
  }

  const project = modeProjector(model.normalModes, 1);
  async function partsOf(state) {
    const parts = [];
    for await (const part of project(departure(state), context)) parts.push(part);
    return parts;
  }

  it("start from the Lamb wave's depth, RT/g(1 − κ), which more levels come nearer to", () => {
    const depths = ({ normalModes }) => normalModes.verticalModes.map((mode) => mode.equivalentDepthMetres);
    const lamb = (R * 300) / (G * (1 - R / 1004));
    const [few, many] = [depths(model), depths(manyLevels)];
    expect(few).toEqual(few.toSorted((first, second) => second - first));
    expect(few[0]).toBeLessThan(many[0]);
    expect(Math.abs(many[0] / lamb - 1)).toBeLessThan(0.03);
  });

  it("share out the whole dry energy", async () => {
    const state = await disturbed();
    const energy = sum(departure(state).values.map((value, at) => model.norm.weights[at] * value ** 2));
    const parts = await partsOf(state);
    expect(sum(parts.map(({ amplitudes }) => sum(amplitudes.values.map((value) => value ** 2)))) / energy).toBeCloseTo(
      1,
      6,
    );
  });

  it("each turn at their own frequency in the model itself", async () => {
    const state = await disturbed();
    const before = await partsOf(state);
    await moist({ ...DRY, stepsPerDay: 2880 }).forecast(state, { ...context, startHours: 0, hours: 2 });
    const misfits = model.normalModes.verticalModes.map(() => ({ wrong: 0, all: 0 }));
    for (const [part, { verticalMode, modes, amplitudes }] of (await partsOf(state)).entries()) {
      const { length } = modes.frequencies;
      for (const [mode, frequency] of modes.frequencies.entries()) {
        const [real, imaginary] = [mode, length + mode].map((at) => before[part].amplitudes.values[at]);
        const [cosine, sine] = [Math.cos(7200 * frequency), Math.sin(7200 * frequency)];
        misfits[verticalMode].all += real ** 2 + imaginary ** 2;
        misfits[verticalMode].wrong +=
          (amplitudes.values[mode] - real * cosine - imaginary * sine) ** 2 +
          (amplitudes.values[length + mode] - imaginary * cosine + real * sine) ** 2;
      }
    }
    for (const { wrong, all } of misfits) expect(Math.sqrt(wrong / all)).toBeLessThan(1e-3);
  });
});
