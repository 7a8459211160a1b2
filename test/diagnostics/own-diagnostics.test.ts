import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { summaryRows } from "../../lib/diagnostics/own-diagnostic.js";
import { buildExperiment, presetConfig, readRun, runExperiment, runInDirectory } from "../../lib/index.js";
import { ensda } from "../support/command.js";
import { userFolder } from "../support/user-folder.js";

const CONFIG = { ...presetConfig("lorenz96-letkf"), members: 6, cycles: 8, spinup: 2 };

/** The sum of the truth's first element over the scored cycles, and their number. */
function firstElement({ name = "first" } = {}) {
  return {
    name,
    start() {
      const sums = new Float64Array(2);
      return {
        analysis({ truth }) {
          sums[0] += truth[0];
          sums[1] += 1;
        },
        summary: () => ({ mean: sums[0] / sums[1], sums }),
        save: () => ({ sums }),
        restore: (saved) => sums.set(saved.sums),
      };
    },
  };
}

const changed = (members) => ({ name: "first", start: () => ({ ...firstElement().start(), ...members }) });
const run = async (diagnostics, options = {}) =>
  runExperiment({ ...(await buildExperiment(CONFIG)), diagnostics, ...options });

describe("a user's diagnostic", () => {
  test("sees each scored cycle once, beside built-in ones, and changes no score", async () => {
    const truths = [];
    const plain = await run(["crps"], { onCycle: ({ scored, truth }) => void (scored && truths.push(truth[0])) });
    const result = await run([firstElement(), "crps"]);
    const sum = truths.reduce((total, value) => total + value);
    expect(result.diagnostics).toEqual({ ...plain.diagnostics, first: { mean: sum / 8, sums: [sum, 8] } });
    expect(result.analysis).toEqual(plain.analysis);
  });

  test("goes on from a checkpoint to the same summary, which is stored", async () => {
    const out = join(userFolder(), "run");
    const experiment = { ...(await buildExperiment(CONFIG)), diagnostics: [firstElement()] };
    await runInDirectory({ experiment: { ...experiment, cycles: 3 }, out });
    const renamed = { ...experiment, diagnostics: [firstElement({ name: "other" })] };
    await expect(runInDirectory({ experiment: renamed, out, resume: true })).rejects.toThrow(
      /"first" and is now "other"/,
    );
    const { diagnostics } = await runInDirectory({ experiment, out, resume: true });
    expect(diagnostics).toEqual((await runExperiment(experiment)).diagnostics);
    expect((await readRun(out)).result.diagnostics).toEqual(diagnostics);
  });

  const fail = () => {
    throw new Error("no luck");
  };
  const loop = {};
  loop.again = loop;

  test.each([
    [[{ name: "first" }], "experiment.diagnostics.0.start: expected a function"],
    [[{ start() {} }], "experiment.diagnostics.0.name: expected text, got nothing"],
    [[firstElement], "experiment.diagnostics.0: expected a diagnostic, with a name and a start"],
    [[firstElement(), firstElement()], 'the name "first" is taken'],
    [[firstElement({ name: "rank-histogram" })], 'the name "rank-histogram" is taken'],
    [[firstElement({ name: "rankHistogram" })], 'the name "rankHistogram" is taken'],
    [[firstElement({ name: "constructor" })], 'the name "constructor" is taken'],
    [[changed({ save: undefined })], 'diagnostic "first": start().save: expected a function'],
    [[changed({ analysis: undefined })], 'expected a "background" or an "analysis" function'],
    [[{ name: "first", start: fail }], 'diagnostic "first" failed before the first cycle: no luck'],
    [[changed({ analysis: fail })], 'diagnostic "first" failed in cycle 3: no luck'],
    [[changed({ summary: fail })], 'diagnostic "first" failed in cycle 10: no luck'],
    [[changed({ summary() {} })], "summary() gave nothing"],
    [[changed({ summary: () => ({ by: [new Map()] }) })], "summary().by.0: expected numbers, text, lists or plain"],
    [[changed({ summary: () => loop })], "contains itself"],
  ])("is refused by name: case %#", async (diagnostics, message) => {
    await expect(run(diagnostics)).rejects.toThrow(message);
  });

  test("comes from a config's module, and shows in the command's summary and the report", async () => {
    const cwd = userFolder({
      "first.mjs": `export default ${firstElement}`,
      "config.json": JSON.stringify({
        ...CONFIG,
        diagnostics: [{ type: "module", path: "first.mjs", options: { name: "mine" } }],
      }),
    });
    const { stdout, stderr, status } = await ensda(["run", "config.json", "--out", "run", "--threads", "1"], { cwd });
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^mine +value\nmean +-?\d.*\nsums\.0 +\S+\nsums\.1 +8$/m);
    expect((await ensda(["report", "run", "--out", "page.html"], { cwd })).status).toBe(0);
    expect(readFileSync(join(cwd, "page.html"), "utf8")).toMatch(/>mine<[\s\S]*sums\.1/);
  });

  test("has a long summary cut short in tables", () => {
    const rows = summaryRows({ counts: new Array(45).fill(0.5) }, String);
    expect(rows.slice(39)).toEqual([
      ["counts.39", "0.5"],
      ["and 5 more, in the JSON summary", ""],
    ]);
  });
});
