import { execFile } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { parse } from "csv-parse/sync";
import { expect, it } from "vitest";
import { codeBlocks } from "../support/manual.js";
import { userFolder } from "../support/user-folder.js";

const COMMANDS = `set -e; node() { "$NODE" "$@"; }; ensda() { node node_modules/ensda/dist/cli.js "$@"; }\n`;

/**
 * Does what a reader does, in order: saves each block under the name in its first line, and runs each block of commands.
 * `printed` has what each of those wrote to stdout.
 */
async function follow(tutorial: string) {
  const folder = userFolder();
  const printed: string[] = [];
  for (const { place, language, code } of codeBlocks(`docs/tutorials/${tutorial}.md`)) {
    if (language === "sh") {
      const options = { cwd: folder, env: { ...process.env, NODE: process.execPath } };
      printed.push((await promisify(execFile)("bash", ["-c", COMMANDS + code], options)).stdout);
    } else if (language !== "text") {
      const name = /^(?:#|\/\/) ([\w-]+\.\w+)\n/.exec(code)?.[1];
      if (!name) throw new Error(`the block at ${place} does not name its file`);
      writeFileSync(join(folder, name), code);
    }
  }
  return { folder, printed, readJson: (path: string) => JSON.parse(readFileSync(join(folder, path), "utf8")) };
}

it("the first tutorial's filter fails, is mended, and is tuned", async () => {
  const { folder, printed, readJson } = await follow("first-experiment");
  const [failed, , swept, scripted] = printed;
  expect(failed).toContain("status diverged");

  const { status, analysis, observations } = readJson("mended/summary.json");
  expect(status).toBe("ok");
  expect(analysis.error).toBeCloseTo(0.2, 1);
  expect(Math.abs(Math.log(analysis.spread / analysis.error))).toBeLessThan(Math.log(1.5));
  const { rms, expectedRms } = observations.byType.x.innovation;
  expect(rms / expectedRms).toBeCloseTo(1, 1);
  expect(existsSync(join(folder, "mended/report.html"))).toBe(true);

  expect(swept).toMatch(/^1\.5 .* \+[\d.]+ to \+[\d.]+$/m);
  expect(scripted).toBe(`ok ${analysis.error}\n`);
});

it("the second tutorial's analysis and run agree, and predict stations that they never saw", async () => {
  const { folder, printed, readJson } = await follow("own-files");
  const [before, after] = /^evaluated only.*\nt2m +12 +\S+ +(\S+) +\S+ +\S+ +(\S+)$/m
    .exec(printed[1])
    .slice(1)
    .map(Number);
  expect(before).toBeCloseTo(3.7, 1);
  expect(after).toBeCloseTo(1.1, 1);

  const { status, cycles, observations } = readJson("cycled/summary.json");
  expect([status, cycles]).toEqual(["ok", 13]);
  expect(observations.unused).toEqual({ outlier: 1, "outside-grid": 1 });
  expect(observations.evaluatedByType.t2m.innovation.rms).toBeCloseTo(0.6, 1);

  const [once, cycled] = ["fit.csv", "outcomes.csv"].map((name) =>
    parse(readFileSync(join(folder, name)), { columns: true }).slice(0, 60),
  );
  expect(once).toHaveLength(60);
  for (const [row, { posterior_mean }] of once.entries())
    expect(Number(cycled[row].posterior_mean)).toBeCloseTo(Number(posterior_mean), 9);
});

it("the third tutorial's filter equals the built-in one, and its checks catch the fault", async () => {
  const { printed, readJson } = await follow("own-method");
  const [, checked, swept] = printed;
  const [mine, builtIn] = ["mine", "built-in"].map((run) => readJson(`${run}/summary.json`).analysis);
  expect(readJson("mine/run.json").config.filter.type).toBe("module");
  expect(mine.error).toBeCloseTo(builtIn.error, 9);
  expect(mine.spread).toBeCloseTo(builtIn.spread, 9);

  const shown = codeBlocks("docs/tutorials/own-method.md").find(({ language }) => language === "text");
  expect(checked).toBe(shown.code);

  expect(swept).toMatch(/constant-inflation.* diverged/);
  expect(swept).toMatch(/learner.* ok .* best/);
});
