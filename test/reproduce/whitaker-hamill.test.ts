import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it, vi } from "vitest";
import { type ExperimentConfig, resolveConfig } from "../../lib/config/config.js";
import { meanOf } from "../../lib/core/arithmetic.js";
import { createBackend, type ExperimentResult } from "../../lib/index.js";
import type { PairableRun } from "../../lib/studies/batch/error-blocks.js";
import { codeFingerprint } from "../../lib/studies/reproduce/code-fingerprint.js";
import { selectEntries } from "../../lib/studies/reproduce/entries.js";
import type { EntryContext } from "../../lib/studies/reproduce/entry.js";
import { ResultStore } from "../../lib/studies/reproduce/result-store.js";
import { runEntry } from "../../lib/studies/reproduce/run-entry.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";
import { spectralDistance } from "../../lib/studies/reproduce/whitaker-hamill/climate.js";
import {
  beats,
  bestOf,
  flatter,
  growthOf,
  percentClaim,
} from "../../lib/studies/reproduce/whitaker-hamill/evidence.js";
import type { Tried } from "../../lib/studies/reproduce/whitaker-hamill/setup.js";
import { ensda } from "../support/command.js";

const backend = createBackend({ threads: 1 });
const folder = mkdtempSync(join(tmpdir(), "ensda-reproduce-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** A made-up run. An error of NaN is a blow-up. */
function runWith(error: number): PairableRun {
  const status = Number.isNaN(error) ? "blew-up" : "ok";
  return { result: { status, background: { error, spread: 6 }, analysis: { error, spread: 5 } } as ExperimentResult };
}

/** The seeds' weather has a mean of zero, and all settings share it. */
const tried = (error: number): Tried => ({
  label: "",
  variation: {},
  runs: [-2, 0, 2].map((swing) => runWith(error + swing)),
});
const curve = (...errors: number[]) => errors.map((error) => tried(error));

describe("a claim about two settings", () => {
  it("cancels the weather that they share, and needs a gain of 2%", () => {
    const verdicts = [9.7, 9.9, 10.3].map((error) => judge(beats("", tried(error), tried(10))).verdict);
    expect(verdicts).toEqual(["agrees", "differs", "differs"]);
  });

  it("is fitted if the winner is the best of more settings than the loser", () => {
    const winner = bestOf([bestOf(curve(9, 11)), tried(12)]);
    const verdictAgainst = (...errors: number[]) => judge(beats("", winner, bestOf(curve(...errors)))).verdict;
    expect([verdictAgainst(10, 11), verdictAgainst(10, 11, 12)]).toEqual(["fitted", "agrees"]);
  });

  it("judges 'no better' against its margin", () => {
    const verdict = (error: number) => judge(percentClaim("", tried(error), tried(10), "above", -2)).verdict;
    expect([verdict(9.9), verdict(9.7), verdict(Number.NaN)]).toEqual(["agrees", "differs", "unresolved"]);
  });

  it("never lets a blow-up or the grid's edge make an optimum look flatter", () => {
    const rise = (own: Tried[], rival: Tried[]) => judge(flatter("", own, rival)).ours.value;
    expect(rise(curve(20, 9.2, 9, 9.5), curve(12, 10, 11))).toBeCloseTo(0.5 - 2, 12);
    expect(rise(curve(9.2, 9, 9.5), curve(10.1, 10, Number.NaN))).toBeCloseTo(0.5 - 0.1, 12);
    expect(rise(curve(9.2, 9, Number.NaN), curve(12, 10, 11))).toBeNaN();
    expect(rise(curve(9.2, 9.1, 9), curve(12, 10, 11))).toBeNaN();
  });
});

it("measures the distance of spectra in decades, over the wavenumbers that T31 has", () => {
  const target = Array.from({ length: 43 }, (_, wavenumber) => wavenumber ** -3);
  expect(
    spectralDistance(
      target.slice(0, 32).map((energy) => energy / 100),
      target,
    ),
  ).toBeCloseTo(2, 12);
});

describe("the entries, on made-up runs", () => {
  async function findings(
    name: string,
    errorOf: (config: ExperimentConfig) => number,
    flags: Partial<EntryContext> = {},
  ) {
    const configs: ExperimentConfig[] = [];
    const runPairableBatch = async (batch: readonly ExperimentConfig[]) => {
      configs.push(...batch);
      return batch.map((config) => runWith(errorOf(config)));
    };
    const context = { quick: false, seeds: [1, 2, 3], backend, runPairableBatch, ...flags } as EntryContext;
    const { rows, extent, figures = [] } = await selectEntries(`whitaker-hamill-${name}`)[0].run(context);
    return { configs, extent, figures, claims: rows.filter(({ kind }) => kind === "claim").map(judge) };
  }

  it.each([
    ["multiplicative", ["3a", "3b", "4a", "4b", "5a", "5b"]],
    ["additive", ["6", "7", "11"]],
    ["perfect-model", ["8"]],
    ["200-members", ["9"]],
  ])("%s runs valid configs once each, as the flags ask", async (name, numbers) => {
    const { configs, figures } = await findings(name, () => 9, { long: true, stations: "sites.csv", seeds: [1, 2] });
    expect(new Set(configs.map((config) => JSON.stringify(resolveConfig(config)))).size).toBe(configs.length);
    for (const config of configs)
      expect(config).toMatchObject({ cycles: 1000, observations: { stations: "sites.csv" } });
    expect(figures.flatMap(({ title }) => title.match(/^Figure (\w+)/)?.[1] ?? [])).toEqual(numbers);
  });

  it("refines a grid for a long run, and says which it ran", async () => {
    const axes = async (long: boolean) => {
      const { configs, extent } = await findings("200-members", () => 9, { long });
      const scales = configs.flatMap(({ treatments = [] }) => treatments.flatMap(({ scale }) => scale ?? []));
      return [[...new Set(scales)], configs.length, extent?.match(/\d × \d/)?.[0]];
    };
    expect(await axes(false)).toEqual([[0.2], 3 * 6, "3 × 2"]);
    expect(await axes(true)).toEqual([[0.1, 0.2, 0.3], 3 * 20, "5 × 4"]);
  });

  it("reports a claim as failing where the runs contradict it", async () => {
    const noiseHurts = ({ treatments = [] }: ExperimentConfig) =>
      treatments.some(({ type }) => type === "additive") ? 10 : 9;
    const verdicts = async (name: string) => (await findings(name, noiseHurts)).claims.map(({ verdict }) => verdict);
    expect(await verdicts("perfect-model")).toEqual(["agrees", "agrees"]);
    expect(await verdicts("200-members")).toEqual(["differs", "differs"]);
  });
});

describe("the store of finished runs", () => {
  it("computes again only for another config, input file or backend, and keeps NaN", async () => {
    const stations = join(folder, "sites.csv");
    const config = { observations: { type: "heights", stations }, seed: 1 };
    const compute = vi.fn(async () => ({ errors: [0.1 + 0.2, Number.NaN, Number.POSITIVE_INFINITY] }));
    const obtain = (settings: object, info = backend.info) =>
      new ResultStore(join(folder, "keys"), info).obtain(settings, compute);
    writeFileSync(stations, "lat,lon\n1,2\n");
    expect(await obtain(config)).toEqual(await obtain(config));
    expect(compute).toHaveBeenCalledTimes(1);
    await obtain({ ...config, seed: 2 });
    await obtain(config, { ...backend.info, name: "reference" });
    writeFileSync(stations, "lat,lon\n1,3\n");
    await obtain(config);
    expect(compute).toHaveBeenCalledTimes(4);
  });

  it("computes again, and counts it, when the TypeScript or the addon has changed", async () => {
    const root = join(folder, "package");
    const [chunk, addon] = [join(root, "dist", "chunk.js"), join(root, "build", "Release", "ensda.node")];
    for (const file of [chunk, addon]) mkdirSync(dirname(file), { recursive: true });
    const after = async (file: string, content: string) => {
      writeFileSync(file, content);
      const store = new ResultStore(join(folder, "code"), backend.info, codeFingerprint(root, "dist"));
      return [await store.obtain({ seed: 1 }, async () => content), store.outdated];
    };
    writeFileSync(addon, "kernel");
    expect(await after(chunk, "first")).toEqual(["first", 0]);
    expect(await after(addon, "kernel")).toEqual(["first", 0]);
    expect(await after(chunk, "second")).toEqual(["second", 1]);
    expect(await after(addon, "faster")).toEqual(["faster", 1]);
  });

  it("resumes to the same report, and names a damaged file", async () => {
    const store = new ResultStore(join(folder, "runs"), backend.info);
    const small = {
      model: { type: "lorenz-96" },
      observations: { type: "direct" },
      filter: { type: "etkf" },
      members: 30,
      spinup: 0,
      cycles: 20,
    };
    const run = async (context: EntryContext) => {
      const runs = await context.runPairableBatch([small]);
      const samples = growthOf({ label: "", variation: {}, runs });
      const { background, analysis } = runs[0].result;
      expect(meanOf(samples)).toBeCloseTo(100 * (background.spread / analysis.spread - 1), 9);
      return { rows: [{ kind: "number" as const, label: "", samples }] };
    };
    const report = () => runEntry({ ...selectEntries("whitaker-hamill-additive")[0], run }, { backend, store });
    expect(await report()).toEqual(await report());
    expect(store.reused).toBe(1);
    const file = join(store.folder, readdirSync(store.folder)[0]);
    writeFileSync(file, "{");
    await expect(report()).rejects.toThrow(`${file}: it is damaged`);
  });
});

it.each([
  [["li-5.1", "--long"], "--long does not apply to li-5.1"],
  [["whitaker-hamill", "--stations", "absent.csv"], "absent.csv"],
])("ensda reproduce refuses %j", async (flags, reason) => {
  expect(await ensda(["reproduce", ...flags])).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(reason),
  });
});
