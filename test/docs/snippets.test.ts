import { join } from "node:path";
import { expect, it } from "vitest";
import { twoLevel, writeStates } from "../../lib/index.js";
import { codeBlocks, manualPages } from "../support/manual.js";
import { runScript, userFolder } from "../support/user-folder.js";

// A tutorial's blocks build on each other, and have a test of their own.
const snippets = manualPages
  .filter((page) => !page.startsWith("docs/tutorials/"))
  .flatMap(codeBlocks)
  .filter(({ language }) => language === "js");

/** The files that the manual supposes its reader to have. */
async function addInputs(folder: string, code: string): Promise<void> {
  const { size, layout } = twoLevel();
  const values = Float64Array.from({ length: 3 * size }, (_, index) => Math.floor(index / size));
  for (const name of ["prior.nc", "analysis.nc"]) {
    if (code.includes(`"${name}"`)) await writeStates(join(folder, name), { members: 3, size, values }, layout);
  }
}

/** The README's experiment is the preset `two-level`, which the command's tests run at full resolution. */
const coarsened = (place: string, code: string): string =>
  place.startsWith("README.md")
    ? code.replace("truncation: 42", "truncation: 10").replace("truncation: 31", "truncation: 7")
    : code;

it.each(snippets)("the snippet at $place runs", async ({ place, code }) => {
  const folder = userFolder({
    "snippet.mjs": coarsened(place, code),
    "obs.csv": "lat,lon,variable,value,error\n45,10,theta,1.5,1\n",
  });
  await addInputs(folder, code);
  const { stdout, stderr } = await runScript("snippet.mjs", folder);
  expect(stderr).toBe("");
  expect(stdout).not.toMatch(/NaN|^undefined/m);
});
