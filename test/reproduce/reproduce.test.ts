import { describe, expect, it } from "vitest";
import { formatMarkdownReport, formatReport } from "../../lib/cli/reproduce-summary.js";
import { createBackend } from "../../lib/index.js";
import { selectEntries } from "../../lib/studies/reproduce/entries.js";
import { type Entry, measured, runOverSeeds } from "../../lib/studies/reproduce/entry.js";
import { runEntry } from "../../lib/studies/reproduce/run-entry.js";
import { ensda } from "../support/command.js";

it("selects an entry by its name, and several by a prefix", () => {
  const names = (name: string) => selectEntries(name).map((entry) => entry.name);
  expect(names("li-5.2")).toEqual(["li-5.2"]);
  expect(names("li-5")).toEqual([1, 2, 3, 4, 5, 6].map((table) => `li-5.${table}`));
  expect(new Set(names("all")).size).toBe(names("all").length);
  expect(() => names("standard-lorenz69")).toThrow('Did you mean "standard-lorenz96"?');
});

it("gives every entry three seeds or more, but for those with no random numbers", () => {
  const fewer = selectEntries("all").filter(({ seeds }) => Math.min(seeds.full, seeds.quick) < 3);
  expect(fewer.map(({ name }) => name)).toEqual(["dry-core-steady", "dry-core-wave"]);
});

it("keeps DAPPER's scores out of the published column, and marks Li's fitted limits", async () => {
  const result = { status: "ok", analysis: { error: 0.18 }, background: { error: 0.67, spread: 1 } };
  const reportOf = (name: string) => {
    const [entry] = selectEntries(name);
    const run = (context) => entry.run({ ...context, runBatch: async (configs) => configs.map(() => result) });
    return runEntry({ ...entry, run }, { backend: createBackend({ threads: 1 }) });
  };
  const standard = formatReport(await reportOf("standard-lorenz96"));
  expect(standard).toMatch(/Quantity +Expected +Source +Ours.*0\.18 +DAPPER/s);
  expect(standard).toContain("Agree: 3, close (within 8%): 0, differ: 1, unresolved: 0, fitted: 0.");
  const li = await reportOf("li-5.6");
  expect(li.rows.map(({ fitted }) => fitted !== undefined)).toEqual(li.rows.map(({ label }) => /near A/.test(label)));
  expect(formatReport(li)).toMatch(/fitted \(near\).*differs, though fitted.*Fitted: the limits on Δ/s);
});

it("shows runs that diverge or blow up, and keeps them in the mean", async () => {
  const lost = {
    model: { type: "lorenz-96" },
    observations: { type: "direct" },
    filter: { type: "etkf" },
    members: 3,
    spinup: 50,
    cycles: 100,
  };
  const exploding = { ...lost, initialEnsemble: { aroundTruthSd: 1e4 } };
  const entry: Entry = {
    ...selectEntries("li-5.1")[0],
    async run(context) {
      const runs = await runOverSeeds(context, [lost, exploding]);
      expect(runs.flat().map(({ seed }) => seed)).toEqual([1, 2, 3, 1, 2, 3]);
      const errors = runs.map((each) => measured(each, ({ analysis }) => analysis.error));
      return { rows: errors.map((error) => ({ kind: "number", label: "|error|", target: "0.2", ...error })) };
    },
  };
  const report = await runEntry(entry, { backend: createBackend({ threads: 1 }), seeds: 3 });
  expect(report.rows[0].ours.value).toBeGreaterThan(3);
  expect(formatReport(report)).toMatch(/3 of 3 diverged\n.*no value +differs +3 of 3 blew up/);
  expect(formatMarkdownReport(report)).toMatch(
    /^\| \\\|error\\\| +\| 0\.2 +\| paper, table 5\.1 \| no value +\| differs \| 3 of 3 blew up +\|$/m,
  );
});

describe("ensda reproduce", () => {
  it("runs an entry to its end", async () => {
    const flags = ["--quick", "--seeds", "2", "--json", "--threads", "1"];
    const { status, stdout, stderr } = await ensda(["reproduce", "li-5.1", ...flags]);
    const { complete, entries, verdicts } = JSON.parse(stdout);
    expect([status, complete, entries[0].seeds]).toEqual([0, true, 2]);
    expect(verdicts).toEqual({ agrees: 0, close: 0, differs: 0, unresolved: 5, fitted: 0 });
    expect(stderr).toContain("A verdict needs 3 seeds");
  });

  it("reruns Li's first table near an independent implementation's scores", async () => {
    const [table] = selectEntries("li-5.1");
    // The independent scores are for runs of the full length, which only the row that is checked needs.
    const shortened = (config) =>
      config.treatments[0].type === "constant-inflation" ? config : { ...config, spinup: 0, cycles: 2 };
    const entry: Entry = {
      ...table,
      run: (context) => table.run({ ...context, runBatch: (configs) => context.runBatch(configs.map(shortened)) }),
    };
    const constant = (await runEntry(entry, { backend: createBackend({ threads: 1 }), seeds: 3 })).rows.at(-1);
    expect(constant.published).toBe("0.201");
    expect(constant.ours.value).toBeGreaterThan(0.92 * 0.216);
    expect(constant.ours.value).toBeLessThan(1.08 * 0.233);
  });

  it("lists the entries with their cost", async () => {
    expect((await ensda(["reproduce"])).stdout).toMatch(/^li-5\.5 +Model bias +\d+ s +\d+ s$/m);
  });

  it.each([
    [["li", "--seeds", "1"], "more than one seed"],
    [["li", "--json", "--markdown"], "cannot be used with"],
    [["--quick"], "give a name"],
  ])("refuses %j", async (flags, reason) => {
    expect(await ensda(["reproduce", ...flags])).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(reason),
    });
  });

  it("stops at an interrupt, and says that its output is incomplete", async () => {
    const { status, stdout } = await ensda(["reproduce", "li", "--quick", "--json", "--seeds", "1000"], {
      onStderr: (text, child) => text.includes("run 0/") && child.kill("SIGINT"),
    });
    expect([status, JSON.parse(stdout)]).toMatchObject([130, { complete: false, entries: [] }]);
  });
});
