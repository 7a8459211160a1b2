import { execFile } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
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
