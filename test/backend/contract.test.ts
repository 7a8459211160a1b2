import { describe, expect, test } from "vitest";
import { emptyEnsemble } from "../../lib/core/ensemble.js";
import type { ErrorCode } from "../../lib/core/errors.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { AnalysisProblem, LocalizationProblem } from "../../lib/core/kernels/filters.js";
import { allCovering, locationsOf, noisyProblem } from "../support/analyses.js";
import { noisyEnsemble } from "../support/arrays.js";
import { allBackends, reference } from "../support/backends.js";
import { gridOf, modelOn } from "../support/grids.js";

const GRID = gridOf(5, 8, 16);
const MODEL = modelOn(GRID);
const zeros = (length: number) => new Float64Array(length);
const states = () => emptyEnsemble(2, 5 * 128);
const small = () => noisyEnsemble(1, 3, 2);
const withNaN = (members: number, size: number) => ({ members, size, values: zeros(members * size).fill(NaN, -1) });
/** What a JavaScript caller could pass. */
const untyped = (value: unknown) => value as never;

function detach(array: Float64Array): Float64Array {
  structuredClone(array.buffer, { transfer: [array.buffer as ArrayBuffer] });
  return array;
}

type Call = (backend: Backend) => Promise<unknown>;

function letkfWith(change: Partial<AnalysisProblem>, localization: Partial<LocalizationProblem> = {}): Call {
  const problem = noisyProblem(1, 3, 2, 1);
  return ({ filters }) => filters.letkf({ ...problem, ...change }, { ...allCovering(problem), ...localization });
}

const onSphere = (...points: number[][]) => locationsOf({ kind: "sphere" }, points);
const oneEntry = (column: number) => ({
  rowStarts: Int32Array.of(0, 1, 1),
  columns: Int32Array.of(column),
  weights: Float64Array.of(1),
});

// biome-ignore format: a table
const FAULTS: Partial<Record<ErrorCode, Record<string, Call>>> = {
  ENSDA_INVALID_TYPE: {
    "single precision": (b) => b.spectral.synthesize(GRID, untyped(new Float32Array(42)), zeros(128)),
    "no ensemble": (b) => b.twoLevel.forecast(MODEL, untyped(undefined), 1),
    "steps as text": (b) => b.twoLevel.forecast(MODEL, states(), untyped("1")),
    "a plain array": letkfWith({ values: untyped([1]) }),
    "picks as doubles": (b) => b.ensembles.addCentredSamples(small(), small(), untyped(zeros(3)), 1),
  },
  ENSDA_INVALID_LENGTH: {
    "part of a field": (b) => b.spectral.analyze(GRID, zeros(127), zeros(42)),
    "u without v": (b) => b.spectral.analyzeWinds(GRID, zeros(128), zeros(42)),
    "a member of the wrong size": (b) => b.twoLevel.forecast(MODEL, small(), 1),
    "too few heights": (b) => b.twoLevel.heights(MODEL, states(), emptyEnsemble(2, 128)),
    "values that belie their shape": (b) => b.ensembles.copy({ ...small(), size: 3 }, emptyEnsemble(3, 3)),
    "an extra observation": letkfWith({ values: zeros(2) }),
    "an extra location": letkfWith({}, { observations: onSphere([0, 0], [1, 1]) }),
  },
  ENSDA_NOT_FINITE: {
    "a field": (b) => b.spectral.analyze(GRID, withNaN(1, 128).values, zeros(42)),
    "a model state": (b) => b.twoLevel.forecast(MODEL, withNaN(2, 5 * 128), 1),
    "a background": letkfWith({ ensemble: withNaN(3, 2) }),
    "a prediction": letkfWith({ predictions: withNaN(3, 1) }),
    "an observation": letkfWith({ values: Float64Array.of(Number.POSITIVE_INFINITY) }),
    "a longitude": letkfWith({}, { observations: onSphere([0, NaN]) }),
    "a prior to relax to": (b) => b.ensembles.relaxPerturbations(small(), withNaN(3, 2), 0.5),
    "a sample": (b) => b.ensembles.addCentredSamples(small(), withNaN(3, 2), Int32Array.of(0, 1, 2), 1),
    "alpha": (b) => b.ensembles.relaxPerturbations(small(), small(), NaN),
  },
  ENSDA_DETACHED_BUFFER: {
    "an input": (b) => b.spectral.synthesize(GRID, detach(zeros(42)), zeros(128)),
    "an output": (b) => b.ensembles.moments(small(), detach(zeros(2)), zeros(2)),
  },
  ENSDA_INVALID_ARGUMENT: {
    "odd rows": (b) => b.spectral.synthesize(gridOf(5, 7, 16), zeros(42), zeros(7 * 16)),
    "too few columns": (b) => b.spectral.synthesize(gridOf(5, 8, 8), zeros(42), zeros(64)),
    "columns with a factor of 7": (b) => b.spectral.synthesize(gridOf(5, 8, 28), zeros(42), zeros(8 * 28)),
    "negative steps": (b) => b.twoLevel.forecast(MODEL, states(), -1),
    "no diffusion time": (b) => b.twoLevel.forecast({ ...MODEL, diffusionSeconds: 0 }, states(), 1),
    "one member": letkfWith({ ensemble: emptyEnsemble(1, 2), predictions: emptyEnsemble(1, 1) }),
    "zero error": letkfWith({ errorVariances: zeros(1) }),
    "a negative cutoff": letkfWith({}, { taper: { kind: "gaspari-cohn", cutoff: -1 } }),
    "an unknown taper": letkfWith({}, { taper: untyped({ kind: "cone", cutoff: 1 }) }),
    "a latitude past the pole": letkfWith({}, { observations: onSphere([91, 0]) }),
    "mixed geometries": letkfWith({}, { observations: locationsOf({ kind: "cartesian", periods: [0, 0] }, [[0, 0]]) }),
    "an element with no point": letkfWith({}, { state: { ...onSphere([0, 0]), pointOfElement: Int32Array.of(0, 1) } }),
    "a pick past the samples": (b) => b.ensembles.addCentredSamples(small(), small(), Int32Array.of(0, 1, 3), 1),
    "a column past the input": (b) => b.ensembles.multiplySparse(oneEntry(2), small(), small()),
  },
};

describe.each(allBackends)("%s", (_, backend) => {
  describe.each(Object.entries(FAULTS))("%s", (code, calls) => {
    test.each(Object.entries(calls))("%s", async (_, call) => {
      await expect(call(backend)).rejects.toMatchObject({ name: "EnsdaError", code });
    });
  });

  test("a signal that has fired stops every long kernel", async () => {
    const signal = AbortSignal.abort();
    const problem = noisyProblem(1, 3, 2, 1);
    for (const call of [
      () => backend.spectral.synthesize(GRID, zeros(42), zeros(128), signal),
      () => backend.twoLevel.forecast(MODEL, states(), 1, signal),
      () => backend.twoLevel.heights(MODEL, states(), emptyEnsemble(2, 256), signal),
      () => backend.twoLevel.regrid(GRID, states(), GRID, states(), signal),
      () => backend.filters.ensrf(problem, undefined, signal),
      () => backend.filters.etkf(problem, signal),
      () => backend.filters.letkf(problem, allCovering(problem), signal),
    ]) {
      await expect(call()).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
    }
  });

  test("a timer can abort an endless forecast", async () => {
    const endless = backend.twoLevel.forecast(MODEL, states(), 1e9, AbortSignal.timeout(5));
    await expect(endless).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
  });
});

describe("the reference, while it pauses", () => {
  test.each(["ensrf", "letkf"] as const)("lets a timer abort a long %s", async (filter) => {
    const problem = noisyProblem(1, 20, 10_000, 10_000);
    const analysis = reference.filters[filter](problem, allCovering(problem), AbortSignal.timeout(5));
    await expect(analysis).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
  });

  test("notices a buffer being detached", async () => {
    const ensemble = states();
    const endless = reference.twoLevel.forecast(MODEL, ensemble, 1e9);
    detach(ensemble.values);
    await expect(endless).rejects.toMatchObject({ code: "ENSDA_DETACHED_BUFFER" });
  });
});
