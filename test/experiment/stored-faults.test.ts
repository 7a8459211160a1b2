import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { presetConfig, readConfig, readSweep, runInDirectory, sweep, tune } from "../../lib/index.js";
import { userFolder } from "../support/user-folder.js";

const config = { ...presetConfig("lorenz96-letkf"), cycles: 8, spinup: 2 };
const tuning = { config, vary: { members: [8, 10] }, budget: 200, jobs: 1, resume: true };

/** Each way in which a stored JSON file may be spoilt. */
const damagesOf = (text: string): string[] => [
  ...["", "\0".repeat(64), text.slice(0, 30), "[]", "{}", '{"version":0}', '{"version":1}'],
  text.replace(/"status": ?"ok"/, '"status":"fine"'),
  text.replace(/"(error|score)": ?[\d.]+/, '"$1":"low"'),
];

test("a damaged scores.json is named, with a remedy that works", async () => {
  const options = { config, vary: {}, out: join(userFolder(), "sweep"), jobs: 1, resume: true };
  const whole = await sweep(options);
  const run = join(options.out, "runs", readdirSync(join(options.out, "runs"))[0]);
  for (const text of damagesOf(readFileSync(join(run, "scores.json"), "utf8"))) {
    writeFileSync(join(run, "scores.json"), text);
    await expect(readSweep(options.out)).rejects.toThrow(/scores.json: it is damaged: .*\nDelete the folder .*seed-1,/);
  }
  rmSync(run, { recursive: true });
  expect(await sweep(options)).toEqual(whole);
});

test("so is a damaged run of a tuning", async () => {
  const out = join(userFolder(), "tuning");
  const whole = await tune({ ...tuning, out });
  const run = join(out, "runs", readdirSync(join(out, "runs"))[0]);
  for (const text of damagesOf(readFileSync(run, "utf8"))) {
    writeFileSync(run, text);
    await expect(tune({ ...tuning, out })).rejects.toThrow(/it is damaged: .*\nDelete this file/s);
  }
  rmSync(run);
  expect(await tune({ ...tuning, out })).toEqual(whole);
});

/** A treatment whose number is two imports away, named from the working folder. */
function ownTreatment() {
  const folder = userFolder({
    "own.mjs": 'import { rtps } from "ensda";\nimport { alpha } from "./middle.mjs";\nexport default rtps({ alpha });',
    "middle.mjs": "export * from './alpha.mjs';",
    "alpha.mjs": "export const alpha = 0.5;",
  });
  return {
    folder,
    out: join(folder, "out"),
    treatments: [{ type: "module", path: relative(process.cwd(), join(folder, "own.mjs")) }],
    change: (name: string) => writeFileSync(join(folder, name), "\n", { flag: "a" }),
  };
}

test.each([
  ["run", (own, out) => runInDirectory({ config: own, out, resume: true })],
  ["sweep", (own, out) => sweep({ config: own, vary: {}, out, resume: true, jobs: 1 })],
  ["tuning", (own, out) => tune({ ...tuning, config: own, out })],
])("a %s does not resume once a file that its module imports has changed", async (_, start) => {
  const { out, treatments, change } = ownTreatment();
  await start({ ...config, treatments }, out);
  await start({ ...config, treatments }, out);
  change("alpha.mjs");
  await expect(start({ ...config, treatments }, out)).rejects.toThrow(/contents of \S*alpha.mjs/);
});

test("a tuning watches the modules among its values, also if it was stored without their hashes", async () => {
  const { out, treatments, change } = ownTreatment();
  const options = { ...tuning, vary: { treatments: [treatments, []] }, out };
  const whole = await tune(options);
  const { files: _, ...request } = JSON.parse(readFileSync(join(out, "tuning.json"), "utf8"));
  writeFileSync(join(out, "tuning.json"), JSON.stringify(request));
  expect(await tune(options)).toEqual(whole);
  change("own.mjs");
  await expect(tune(options)).rejects.toThrow(/contents of \S*own.mjs/);
});

test("best.yaml names a module that was given from the working folder", async () => {
  const { folder, out, treatments } = ownTreatment();
  await tune({ ...tuning, config: { ...config, treatments }, out });
  expect(readFileSync(join(out, "best.yaml"), "utf8")).toContain(`path: ${join(folder, "own.mjs")}`);
  expect((await readConfig(join(out, "best.yaml"))).treatments?.[0].path).toBe(join(folder, "own.mjs"));
});
