import { join } from "node:path";
import { expect, test } from "vitest";
import { checkBlas } from "../../lib/backend/native/addon.js";
import { memoryLimitBytes } from "../../lib/core/host.js";
import { buildExperiment, presetConfig, readConfig, sweep } from "../../lib/index.js";
import { userFolder } from "../support/user-folder.js";

const config = presetConfig("lorenz96-letkf");

test.each([
  ["no group", "", {}, 16e9],
  ["version 2, on a parent", "0::/job/step", { "job/memory.max": "2000000000\n", "job/step/memory.max": "max\n" }, 2e9],
  ["version 1", "4:memory:/job\n1:cpu:/", { "memory/job/memory.limit_in_bytes": "3000000000\n" }, 3e9],
  ["version 1, unlimited", "4:memory:/", { "memory/memory.limit_in_bytes": "9223372036854771712\n" }, 16e9],
])("the memory limit with %s", (_, groups, files, expected) => {
  const read = (path) => (path === "/proc/self/cgroup" ? groups : (files[path.replace("/sys/fs/cgroup/", "")] ?? ""));
  expect(memoryLimitBytes({ read }, 16e9)).toBe(expected);
});

const ring = { type: "lorenz-96", size: 5e7 };
test.each([
  [ring, 5e7],
  [{ ...ring, type: "lorenz-96-slow-fast" }, 15e7],
  [{ type: "external", command: ["cp", "{input}", "{output}"], like: ring }, 5e7],
])("too large an ensemble is refused before anything is built: %j", async (model, size) => {
  // The truth is built first, and would fail.
  const truth = { type: "module", path: "absent.mjs" };
  await expect(buildExperiment({ ...config, truth, model, members: 5000 })).rejects.toThrow(`5000 states of ${size}`);
});

test("too many settings are refused before any is checked", async () => {
  const values = Array.from({ length: 101 }, (_, index) => index);
  await expect(sweep({ config, vary: { unknown: values, other: values } })).rejects.toThrow(/10201 settings.* 10000/);
});

test.each([
  ["long", "#\n".repeat(100_001), /limit of 100000 lines/],
  ["large", "#".repeat(2 ** 22 + 1), /limit of 4194304 bytes/],
  ["repetitive", "model:\n  size: 4\n  size: 5\n", /"size" is repeated at line 3/],
  [
    "foreign",
    `preset: lorenz96-letkf\n${Array.from({ length: 50 }, (_, key) => `k${key}: 1\n`).join("")}`,
    /and 30 more faults$/,
  ],
])("a %s config file is refused", async (_, text, message) => {
  await expect(readConfig(join(userFolder({ "a.yaml": text }), "a.yaml"))).rejects.toThrow(message);
});

test("an OpenBLAS with 64-bit integers is refused", () => {
  const configuration = "OpenBLAS 0.3.21  USE64BITINT NO_LAPACKE DYNAMIC_ARCH NO_AFFINITY Zen MAX_THREADS=64";
  expect(() => checkBlas({ configuration })).toThrow(/ILP64/);
  expect(() => checkBlas({ configuration: configuration.replace("USE64BITINT", "") })).not.toThrow();
});
