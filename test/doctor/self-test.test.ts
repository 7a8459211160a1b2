import { expect, test } from "vitest";
import { betterBlasKernel } from "../../lib/backend/blas-kernel.js";
import { createBackend } from "../../lib/backend/create.js";
import { EnsdaError } from "../../lib/core/errors.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import { selfTest } from "../../lib/tools/doctor/self-test.js";

const failures = async (backend: Backend) => (await selfTest(backend)).filter(({ passed }) => !passed);

test.each(["native", "reference"] as const)("the %s backend passes", async (name) => {
  const results = await selfTest(createBackend({ name }));
  expect(results.filter(({ passed }) => !passed)).toEqual([]);
  expect(results.some(({ against }) => against === "reference backend")).toBe(name === "native");
});

test.each([1e-8, Number.NaN])("finds a filter that is off by %s in one value", async (fault) => {
  const backend = createBackend();
  const letkf: Backend["filters"]["letkf"] = async (problem, localization) => {
    await backend.filters.letkf(problem, localization);
    problem.ensemble.values[1] += fault;
  };
  const failed = await failures({ ...backend, filters: { ...backend.filters, letkf } });
  expect(failed.map(({ name }) => name)).toEqual(["Kalman update by the LETKF", "LETKF"]);
});

test("reports a kernel's error and carries on", async () => {
  const backend = createBackend();
  const etkf = () => Promise.reject(new EnsdaError("ENSDA_NUMERICAL", "no convergence"));
  const failed = await failures({ ...backend, filters: { ...backend.filters, etkf } });
  expect(failed.map(({ error }) => error)).toEqual(["no convergence", "no convergence"]);
});

test.each([
  ["Haswell", ["baseline", "avx2", "avx512"], "SkylakeX"],
  ["PRESCOTT", ["baseline", "avx2"], "Haswell"],
  ["Zen", ["baseline", "avx2"], undefined],
  ["Cooperlake", ["baseline", "avx2", "avx512"], undefined],
  ["Nehalem", ["baseline"], undefined],
  ["neoversen1", ["baseline"], undefined],
] as const)("the BLAS kernel %s with %j is bettered by %s", (kernel, levels, better) => {
  expect(betterBlasKernel(kernel, levels)).toBe(better);
});
