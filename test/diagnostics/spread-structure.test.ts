import { describe, expect, it } from "vitest";
import { diagnosticTables } from "../../lib/cli/diagnostic-tables.js";
import { createContext } from "../../lib/core/context.js";
import { memberOf } from "../../lib/core/ensemble.js";
import { startDiagnostics } from "../../lib/diagnostics/diagnostics.js";
import { areaWeights } from "../../lib/grids/spectral-grid.js";
import { createBackend, functionModel, lorenz96, twoLevel } from "../../lib/index.js";
import { houghModes } from "../../lib/models/normal-modes/hough.js";
import { modeProjector } from "../../lib/models/normal-modes/projection.js";
import { diagnosticSections } from "../../lib/report/run/requested-diagnostics.js";
import { covarianceOf, elementOf, expectClose, noisyEnsemble } from "../support/arrays.js";
import { reference } from "../support/backends.js";
import { product, transposed } from "../support/dense-maps.js";

const backend = createBackend({ threads: 1 });
const context = createContext(backend, 1, 1);
const [OMEGA, RADIUS, GRAVITY] = [7.292e-5, 6371220, 9.80616];
const EXNER_DIFFERENCE = 1004 * (0.75 ** (287 / 1004) - 0.25 ** (287 / 1004));
const sum = (values) => [...values].reduce((total, value) => total + value, 0);
const hough = (equivalentDepthMetres, truncation, zonalWavenumber, isSymmetric) =>
  houghModes({ equivalentDepthMetres, truncation, zonalWavenumber, isSymmetric }, context);

async function ofEnsemble(name, model, ensemble, given = context) {
  const diagnostic = startDiagnostics([name], { model, members: ensemble.members });
  for (const stage of ["background", "analysis"]) await diagnostic[stage]({ ...given, ensemble });
  const restored = startDiagnostics([name], { model, members: ensemble.members });
  restored.restore(diagnostic.save());
  return restored.summary();
}

async function noisyStates(model, members) {
  const states = noisyEnsemble(1, members, model.size);
  await model.constrain(states, context);
  return states;
}

/** The mean state plus and minus a perturbation, given as five fields of latitude and longitude in radians. */
function pairOf({ size, locations: { count, coordinates } }, fieldsAt) {
  const values = new Float64Array(2 * size);
  for (let point = 0; point < count; point++) {
    const fields = fieldsAt((coordinates[2 * point] * Math.PI) / 180, (coordinates[2 * point + 1] * Math.PI) / 180);
    for (const [field, value] of fields.entries()) {
      values[field * count + point] = 3 + value;
      values[size + field * count + point] = 3 - value;
    }
  }
  return { members: 2, size, values };
}

describe("Hough modes", () => {
  it.each([
    [1, 0],
    [250, 1],
    [10_000, 7],
  ])("are orthonormal at a depth of %d m and wavenumber %d, and travel as they are named", async (depth, m) => {
    for (const isSymmetric of [true, false]) {
      const { vectors, frequencies, kinds } = await hough(depth, 15, m, isSymmetric);
      const rows = kinds.map((_, mode) => [...memberOf(vectors, mode)]);
      const identity = rows.flatMap((_, row) => rows.map((_, column) => Number(row === column)));
      expectClose(product(rows, transposed(rows)).flat(), identity, 1e-13);
      for (const [mode, kind] of kinds.entries()) {
        const sign = Math.abs(frequencies[mode]) < 1e-16 ? 0 : Math.sign(frequencies[mode]);
        expect(sign).toBe({ eastward: 1, westward: -1, balanced: m === 0 ? 0 : -1 }[kind]);
      }
    }
  });

  it("have the Rossby–Haurwitz frequencies in a deep fluid", async () => {
    const expected = [4, 6, 8, 10].map((n) => (-2 * OMEGA * 4) / (n * (n + 1)));
    expectClose((await hough(Number.POSITIVE_INFINITY, 10, 4, false)).frequencies, expected, 1e-13);
    const { frequencies, kinds } = await hough(1e9, 10, 4, false);
    expectClose(
      frequencies.filter((_, mode) => kinds[mode] === "balanced"),
      expected,
      1e-6,
    );
  });

  it("have the equatorial Kelvin frequency in a shallow one", async () => {
    const speed = Math.sqrt(GRAVITY * 10);
    const { frequencies, kelvin } = await hough(10, 63, 1, true);
    // The sphere's first correction to the β-plane. The next is of order 1/ε, which is 1e-4.
    const rootLamb = (2 * OMEGA * RADIUS) / speed;
    expectClose([frequencies[kelvin]], [(speed / RADIUS) * (1 + 1 / (4 * rootLamb))], 1e-4);
  });

  it("each turn at their frequency in the two-level model about rest", async () => {
    const undamped = { dragDays: 1e12, relaxationDays: 1e12, diffusionHours: 1e12, equilibriumContrastKelvin: 0 };
    const model = twoLevel({ truncation: 10, stepsPerDay: 288, ...undamped });
    const state = await noisyStates(model, 1);
    state.values.set(state.values.map((value) => 1e-7 * value));
    const project = modeProjector(model.normalModes, 1);
    const [expected, found] = [[], []];
    for await (const { modes, amplitudes } of project(state, context)) {
      const [real, imaginary] = [amplitudes.values, amplitudes.values.subarray(modes.kinds.length)];
      const angles = [...modes.frequencies].map((frequency) => -frequency * 6 * 3600);
      expected.push(...angles.map((angle, at) => real[at] * Math.cos(angle) - imaginary[at] * Math.sin(angle)));
      expected.push(...angles.map((angle, at) => real[at] * Math.sin(angle) + imaginary[at] * Math.cos(angle)));
    }
    await model.forecast(state, { ...context, startHours: 0, hours: 6 });
    for await (const { amplitudes } of project(state, context)) found.push(...amplitudes.values);
    expectClose(found, expected, 1e-6);
  });
});

describe("normal-modes", () => {
  it("shares out all the energy, on either backend", async () => {
    const model = twoLevel({ truncation: 7 });
    const states = await noisyStates(model, 4);
    const areas = areaWeights(model.normalModes.grid);
    const variances = Array.from({ length: model.size }, (_, at) => elementOf(states, at)).map((x) =>
      covarianceOf(x, x),
    );
    const factor = (at) => (at < 4 * areas.length ? 0.5 : EXNER_DIFFERENCE / 40);
    const { analysis } = (await ofEnsemble("normal-modes", model, states)).normalModes;
    expectClose(
      [analysis.total],
      [sum(variances.map((each, at) => factor(at) * areas[at % areas.length] * each))],
      1e-12,
    );
    expect(analysis.byVerticalMode[0].energy.eastward).toBe(0);
    expectClose([analysis.byWavenumber.eastward[0]], [analysis.byWavenumber.westward[0]], 1e-12);
    const twin = (await ofEnsemble("normal-modes", model, states, createContext(reference, 1, 1))).normalModes;
    expectClose(Object.values(twin.analysis.byWavenumber).flat(), Object.values(analysis.byWavenumber).flat(), 1e-10);
  });

  it("knows a thermal wind and a Kelvin wave", async () => {
    const model = twoLevel({ truncation: 15 });
    const energies = async (fieldsAt) =>
      (await ofEnsemble("normal-modes", model, pairOf(model, fieldsAt))).normalModes.background;
    const thermal = await energies((lat) => {
      const theta = (-OMEGA * RADIUS * Math.sin(lat) ** 2) / EXNER_DIFFERENCE;
      return [0, Math.cos(lat), 0, 0, theta];
    });
    expect(thermal.byWavenumber.balanced[0] / thermal.total).toBeCloseTo(1, 12);
    const speed = Math.sqrt(10 * EXNER_DIFFERENCE);
    const kelvin = await energies((lat, lon) => {
      const u = Math.exp((-OMEGA * RADIUS * lat ** 2) / speed) * Math.cos(2 * lon);
      return [-u, u, 0, 0, (2 * speed * u) / EXNER_DIFFERENCE];
    });
    expect(kelvin.byVerticalMode[1].byWavenumber.kelvin[2] / kelvin.total).toBeGreaterThan(0.99);
  });

  it("refuses a model with no modes, or with modes that do not fit", () => {
    const start = (model) => () => startDiagnostics(["normal-modes"], { model, members: 3 });
    expect(start(lorenz96())).toThrow('defines no "normalModes"');
    const { normalModes } = twoLevel({ truncation: 5 });
    expect(start(functionModel({ size: 7, advance() {}, normalModes }))).toThrow("but a state has 7 elements");
    const verticalModes = [{ ...normalModes.verticalModes[0], equivalentDepthMetres: 10 }];
    expect(start({ size: 640, normalModes: { ...normalModes, verticalModes } })).toThrow("needs a geopotential");
  });
});

describe("vertical-correlations", () => {
  it("pool the weighted covariances of the columns, wherever the levels lie in the state", async () => {
    const dimensions = [
      { name: "y", length: 3, values: [-50, 0, 50], units: "degrees_north" },
      { name: "depth", length: 3 },
      { name: "x", length: 2 },
    ];
    const variables = [
      { name: "surface", dimensions: ["x"] },
      { name: "salt", dimensions: ["y", "depth", "x"] },
    ];
    const weights = Float64Array.from({ length: 20 }, (_, at) => 1 + Math.floor((at + 4) / 6));
    const model = { size: 20, layout: { dimensions, variables }, norm: { weights } };
    const states = noisyEnsemble(2, 6, 20);
    const pooled = (bases, a, b) =>
      sum(bases.map((at) => weights[at] * covarianceOf(elementOf(states, at + 2 * a), elementOf(states, at + 2 * b))));
    const correlation = (bases) => pooled(bases, 0, 2) / Math.sqrt(pooled(bases, 0, 0) * pooled(bases, 2, 2));
    const results = await ofEnsemble("vertical-correlations", model, states);
    const [salt, ...others] = results.verticalCorrelations.analysis;
    expect(others).toEqual([]);
    expectClose(
      [salt.all[0][2], salt.byRegion.north[2][0]],
      [
        [2, 3, 8, 9, 14, 15],
        [14, 15],
      ].map(correlation),
      1e-12,
    );
    expect(() => startDiagnostics(["vertical-correlations"], { model: lorenz96(), members: 3 })).toThrow("two levels");
  });

  it("tell the scales of vorticity apart", async () => {
    const model = twoLevel({ truncation: 5 });
    // Total wavenumber 1 is the same at both levels, and 2 is opposite.
    const states = pairOf(model, (lat) => [-1, 1].map((sign) => Math.cos(lat) * (1 + sign * Math.sin(lat))));
    const { background } = (await ofEnsemble("vertical-correlations", model, states)).verticalCorrelations;
    const { byWavenumber, all } = background.find(({ name }) => name === "vorticity");
    // The two vorticities, 2μ and 3μ² − 1, have mean squares of 4/3 and 4/5.
    expectClose([byWavenumber[0][0][1], byWavenumber[1][0][1], all[0][1]], [1, -1, 0.25], 1e-12);
  });
});

it("prints and draws an ensemble with no spread", async () => {
  const model = twoLevel({ truncation: 5 });
  const states = pairOf(model, () => []);
  const diagnostics = await ofEnsemble("normal-modes", model, states);
  Object.assign(diagnostics, await ofEnsemble("vertical-correlations", model, states));
  const tables = diagnosticSections({ result: JSON.parse(JSON.stringify({ diagnostics })) }).map(
    ({ tables }) => tables,
  );
  const shown = JSON.stringify(tables) + diagnosticTables({ diagnostics }).join();
  expect(shown).toContain("u, 750 hPa with 250 hPa");
  expect(shown).not.toMatch(/NaN|undefined|null/);
});
