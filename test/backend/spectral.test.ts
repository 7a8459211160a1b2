import { describe, expect, test } from "vitest";
import { sharedEnsemble } from "../../lib/core/ensemble.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { SpectralGrid } from "../../lib/core/kernels/spectral.js";
import { AGREEMENT, expectClose, expectSameBits, noise } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";
import { fieldsOf, gridOf, type Shape } from "../support/grids.js";

const T31 = gridOf(31, 48, 96);
/** From the fewest rows and columns allowed to many more than needed, with every radix. */
const BATCHES = [
  { grid: gridOf(1, 2, 4), pairs: 1 },
  { grid: gridOf(2, 4, 8), pairs: 2 },
  { grid: gridOf(5, 6, 12), pairs: 17 },
  { grid: gridOf(9, 10, 20), pairs: 3 },
  { grid: gridOf(10, 34, 100), pairs: 5 },
  { grid: gridOf(17, 18, 36), pairs: 4 },
  { grid: gridOf(29, 30, 60), pairs: 9 },
  { grid: T31, pairs: 8 },
  { grid: gridOf(42, 64, 128), pairs: 2 },
  { grid: gridOf(85, 128, 256), pairs: 1 },
  { grid: gridOf(170, 256, 512), pairs: 1 },
].map((batch) => ({ ...batch, truncation: batch.grid.truncation }));

const spectrumLength = ({ truncation }: SpectralGrid) => (truncation + 1) * (truncation + 2);

/** Runs a kernel into an array of NaN, so that a value left unwritten shows. */
async function transformed(
  backend: Backend,
  kernel: keyof Backend["spectral"],
  grid: SpectralGrid,
  input: Float64Array,
) {
  const lengths = [spectrumLength(grid), grid.latitudes * grid.longitudes];
  const [from, to] = kernel.startsWith("synthesize") ? lengths : lengths.reverse();
  const output = new Float64Array((input.length / from) * to).fill(Number.NaN);
  await backend.spectral[kernel](grid, input, output);
  return output;
}

/** Spectra of real fields with no global mean, which winds cannot carry. */
function randomSpectra(grid: SpectralGrid, count: number): Float64Array {
  return noise(grid.truncation, count * spectrumLength(grid)).map((value, index) => {
    const position = index % spectrumLength(grid);
    return position === 0 || (position % 2 === 1 && position < 2 * (grid.truncation + 1)) ? 0 : value;
  });
}

/** The spectrum of P(n, m) cos(mλ + phase), times a factor. */
function harmonic(grid: SpectralGrid, n: number, m: number, phase: number, factor = 1): Float64Array {
  const spectrum = new Float64Array(spectrumLength(grid));
  const index = 2 * (m * (grid.truncation + 1) - (m * (m - 1)) / 2 + n - m);
  spectrum[index] = factor * Math.cos(phase) * (m === 0 ? 1 : 0.5);
  spectrum[index + 1] = m === 0 ? 0 : factor * Math.sin(phase) * 0.5;
  return spectrum;
}

/** P(m, m) / cosᵐ φ = √((2m + 1)!! / (2m)!!). */
const sectoralNorm = (m: number): number => (m === 0 ? 1 : Math.sqrt((2 * m + 1) / (2 * m)) * sectoralNorm(m - 1));

const HARMONICS: { n: number; m: number; legendre: (cosine: number, sine: number) => number }[] = [
  { n: 0, m: 0, legendre: () => 1 },
  { n: 1, m: 0, legendre: (_, s) => Math.sqrt(3) * s },
  { n: 4, m: 0, legendre: (_, s) => (3 * (35 * s ** 4 - 30 * s ** 2 + 3)) / 8 },
  { n: 1, m: 1, legendre: (c) => Math.sqrt(1.5) * c },
  { n: 3, m: 1, legendre: (c, s) => Math.sqrt(21 / 16) * (5 * s * s - 1) * c },
  { n: 31, m: 30, legendre: (c, s) => Math.sqrt(63) * sectoralNorm(30) * s * c ** 30 },
  { n: 31, m: 31, legendre: (c) => sectoralNorm(31) * c ** 31 },
];

describe.each(allBackends)("%s", (_, backend) => {
  test.each(HARMONICS)("harmonic n = $n, m = $m has its closed form", async ({ n, m, legendre }) => {
    const field = fieldsOf(T31, [(c, s, longitude) => legendre(c, s) * Math.cos(m * longitude + 0.7)]);
    const spectrum = harmonic(T31, n, m, 0.7);
    expectClose(await transformed(backend, "synthesize", T31, spectrum), field, 1e-12);
    expectClose(await transformed(backend, "analyze", T31, field), spectrum, 1e-12);
  });

  test.each([0, 1, 4, 30])("the winds of sin φ cosᵐ φ cos mλ have their closed form for m = %i", async (m) => {
    const eastward: Shape = (c, s, longitude) => -m * s * c ** (m - 1) * Math.sin(m * longitude + 0.4);
    const northward: Shape = (c, s, longitude) => (c * c - m * s * s) * c ** (m - 1) * Math.cos(m * longitude + 0.4);
    const laplacian = harmonic(T31, m + 1, m, 0.4, (-(m + 1) * (m + 2)) / (Math.sqrt(2 * m + 3) * sectoralNorm(m)));
    const zero = new Float64Array(laplacian.length);
    // First as a streamfunction, then as a velocity potential.
    const spectra = Float64Array.from([...laplacian, ...zero, ...zero, ...laplacian]);
    const winds = fieldsOf(T31, [(...place) => -northward(...place), eastward, eastward, northward]);
    expectClose(await transformed(backend, "synthesizeWinds", T31, spectra), winds, 1e-12);
    expectClose(await transformed(backend, "analyzeWinds", T31, winds), spectra, 1e-12);
  });

  test.each(BATCHES)("T$truncation survives round trips in batches", async ({ grid, pairs }) => {
    const scalars = randomSpectra(grid, 2 * pairs - 1);
    const fields = await transformed(backend, "synthesize", grid, scalars);
    expectClose(await transformed(backend, "analyze", grid, fields), scalars, 1e-11);
    const vectors = randomSpectra(grid, 2 * pairs);
    const winds = await transformed(backend, "synthesizeWinds", grid, vectors);
    expectClose(await transformed(backend, "analyzeWinds", grid, winds), vectors, 1e-11);
  });

  test.each(["synthesize", "synthesizeWinds"] as const)("%s ignores imaginary parts at m = 0", async (kernel) => {
    const clean = randomSpectra(T31, 2);
    const dirty = clean.map((value, index) => (value === 0 && index % 2 === 1 ? 5 : value));
    expectSameBits(await transformed(backend, kernel, T31, dirty), await transformed(backend, kernel, T31, clean));
  });
});

describe.each(["synthesize", "analyze", "synthesizeWinds", "analyzeWinds"] as const)("%s", (kernel) => {
  test.each(BATCHES)("agrees with the reference on white noise at T$truncation", async ({ grid, pairs }) => {
    const length = kernel.startsWith("synthesize") ? spectrumLength(grid) : grid.latitudes * grid.longitudes;
    const input = noise(pairs, length * (kernel.endsWith("Winds") ? 2 * pairs : 2 * pairs - 1));
    const expected = await transformed(reference, kernel, grid, input);
    for (const [name, backend] of nativeBackends) {
      expectClose(await transformed(backend, kernel, grid, input), expected, AGREEMENT, name);
    }
  });
});

describe("an analysis in shared memory", () => {
  const grid = gridOf(1, 2, 4);
  // The larger count has more spectra than the kernel holds back at once.
  describe.each([20, 270_003])("of %d fields", (count) => {
    const [, backend] = nativeBackends[0];
    const fields = sharedEnsemble(count, 8).values;
    const coefficients = sharedEnsemble(count, 6).values;

    test("gives each field its own mean", async () => {
      for (let at = 0; at < fields.length; at++) fields[at] = Math.floor(at / 8);
      await backend.spectral.analyze(grid, fields, coefficients);
      expect(coefficients.findIndex((value, at) => !(Math.abs(value - (at % 6 ? 0 : at / 6)) < 1e-9))).toBe(-1);
    });

    test.each([70, 8 * count - 1])("names a NaN at %d and writes nothing", async (at) => {
      fields.fill(1)[at] = Number.NaN;
      coefficients.fill(7);
      await expect(backend.spectral.analyze(grid, fields, coefficients)).rejects.toThrow(`fields[${at}] is NaN`);
      expect(coefficients.every((value) => value === 7)).toBe(true);
    });
  });
});
