import { expect, it } from "vitest";
import { ensda, settings } from "../support/command.js";

const LORENZ = ["verify", "lorenz96-letkf", "--spinup", "5", "--threads", "1"];

it("prints each stage, and what it left out, for three cycles by default", async () => {
  const { status, stdout } = await ensda(LORENZ);
  expect(status).toBe(0);
  expect(stdout).toMatch(/3 cycles after 5 of spin-up/);
  expect(stdout).toMatch(/^analysis +\d\.\de-1\d +(\d+) of \1 +filters\.letkf/m);
  expect(stdout).toMatch(/^Calls not compared: spin-up \d+\.$/m);
  expect(stdout).toMatch(/The backends agree/);
});

it("exits with 1 beyond the tolerance", async () => {
  const { status, stdout } = await ensda([...LORENZ, ...settings("cycles=4"), "--tolerance", "1e-17", "--json"]);
  const result = JSON.parse(stdout);
  expect([status, result.status, result.cycles]).toEqual([1, "differs", 4]);
  expect(result.largestDifference).toBeLessThan(1e-10);
});

it("exits with 2 for a tolerance that means nothing", async () => {
  const { status, stderr } = await ensda([...LORENZ, "--tolerance", "-1"]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/tolerance: expected at least 0/);
});
