import { expect, it } from "vitest";
import { createBackend } from "../../lib/index.js";
import { Ledger } from "../../lib/tools/verify/ledger.js";
import { shadowBackend } from "../../lib/tools/verify/shadow-backend.js";
import { argumentsOf, arraysIn, callKernel, kernelCases } from "../backend/kernel-cases.mjs";
import { reference } from "../support/backends.js";

const native = createBackend({ threads: 1 });

async function differenceOf(name: string, spoil: (args: unknown[]) => void): Promise<number> {
  const [family, kernel] = name.split(".");
  const spoilt = async (...args) => {
    const result = await callKernel(native, name, args);
    spoil(args);
    return result;
  };
  const ledger = new Ledger(0, "full");
  const tested = { ...native, [family]: { ...native[family], [kernel]: spoilt } };
  await callKernel(shadowBackend(tested, reference, ledger), name, argumentsOf(name));
  return ledger.largestDifference;
}

it.each(Object.keys(kernelCases))("%s agrees, and every array that it writes is watched", async (name) => {
  expect(await differenceOf(name, () => undefined)).toBeLessThan(1e-10);
  const [before, after] = [argumentsOf(name), argumentsOf(name)];
  await callKernel(native, name, after);
  for (const [at, { value, path }] of arraysIn(after).entries()) {
    const index = value.findIndex((found, index) => !Object.is(found, arraysIn(before)[at].value[index]));
    if (index < 0) continue;
    const spoil = (args) => {
      arraysIn(args)[at].value[index] = Number.NaN;
    };
    expect(await differenceOf(name, spoil), path.join(".")).toBe(Number.MAX_VALUE);
  }
});
