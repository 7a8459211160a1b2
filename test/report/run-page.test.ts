import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Chart } from "../../lib/diagnostics/chart.js";
import {
  type ExperimentConfig,
  etkf,
  functionModel,
  functionOperator,
  presetConfig,
  readRun,
  recordedObservations,
  runInDirectory,
  type StoredRun,
} from "../../lib/index.js";
import type { Page } from "../../lib/report/page.js";
import { renderPage } from "../../lib/report/render-page.js";
import { rankChart } from "../../lib/report/run/rank-histograms.js";
import { runPage } from "../../lib/report/run/run-page.js";
import { userFolder } from "../support/user-folder.js";

const adaptive: ExperimentConfig = { ...presetConfig("lorenz96-adaptive"), spinup: 10, cycles: 40 };

async function stored(config: ExperimentConfig): Promise<StoredRun> {
  const out = join(userFolder(), "run");
  await runInDirectory({ config, out });
  return readRun(out);
}

/** Also draws it, since a page is only sound if every chart can be drawn. */
async function pageOf(run: StoredRun): Promise<Page> {
  const page = runPage(run);
  expect(await renderPage(page)).not.toMatch(/\bNaN\b(?! or beyond)|undefined|Infinity/);
  return page;
}

const headings = ({ sections }: Page) => sections.map(({ heading }) => heading);

function chart<Kind extends Chart["kind"]>({ sections }: Page, kind: Kind, title: string) {
  const found = sections.flatMap(({ charts = [] }) => charts).find((each) => each.title === title);
  expect(found?.kind, title).toBe(kind);
  return found as Extract<Chart, { kind: Kind }>;
}

describe("a run's page", () => {
  test("draws the stored series, the spin-up and the true observation error", async () => {
    const observations = { ...adaptive.observations, errorSd: 1.5 };
    const run = await stored({ ...adaptive, observations });
    const page = await pageOf(run);
    const { series, shades, x } = chart(page, "lines", "Analysis error and spread");
    expect(series.map(({ y }) => y)).toEqual([run.series.analysis_error, run.series.analysis_spread]);
    expect(shades).toMatchObject([{ from: 0, to: 10 }]);
    expect(x.label).toBe("Cycle (6 h each)");
    expect(chart(page, "lines", "Observation error variance: x").references).toMatchObject([{ y: 2.25 }]);
    expect(page.sections[0].tables?.[0].rows[1][1]).toBe(run.result?.analysis.error.toPrecision(3));
    expect(page.sections[0].warning).toBeUndefined();
  });

  test("maps error and spread on one scale, with the stations and the inflation", async () => {
    const model = { type: "two-level", truncation: 10, spinupDays: 2 };
    const small = { truth: model, model, members: 5, spinup: 0, cycles: 2, initialEnsemble: { aroundTruthSd: 1 } };
    const run = await stored({ ...presetConfig("two-level-adaptive"), ...small });
    const page = runPage(run);
    const [error, spread] = ["error", "spread"].map((score) => chart(page, "map", `Background ${score}: theta`));
    expect(error.values).toEqual(run.plotData?.fields[4].background?.error);
    expect(spread.values).toEqual(run.plotData?.fields[4].background?.spread);
    expect(error.color).toMatchObject({ label: "RMS error (K)", domain: spread.color.domain });
    expect(error.stations?.length).toBeGreaterThan(100);
    expect(chart(page, "map", "Inflation Δ: u, 250 hPa").values).toEqual(run.plotData?.fields[1].estimates.inflation);
  });

  test("has a section for each diagnostic that was asked for", async () => {
    const page = await pageOf(
      await stored({
        model: { type: "lorenz-96-slow-fast" },
        observations: { type: "direct", variables: ["x"], every: 2 },
        filter: { type: "etkf" },
        members: 5,
        cycles: 3,
        diagnostics: [
          "rank-histogram",
          "crps",
          "ensemble-dimension",
          "observed-split",
          "variable-split",
          "desroziers",
          "measures",
        ],
      }),
    );
    const all = headings(page);
    expect(all.slice(all.indexOf("Observation space") + 1, all.indexOf("Config"))).toHaveLength(7);
  });

  test("tabulates variables that are single numbers", async () => {
    const config = { model: { type: "lorenz-63" }, observations: { type: "direct" }, filter: { type: "etkf" } };
    const { sections } = await pageOf(await stored({ ...config, members: 5, cycles: 10 }));
    const table = sections.find(({ heading }) => heading === "Error and spread by place")?.tables?.[0];
    expect(table?.rows.map(([name]) => name)).toEqual(["x", "y", "z"]);
  });

  test.each([
    ["Diverged: ", { treatments: [], members: 2, cycles: 100 }],
    ["Blew up: ", { treatments: [{ type: "constant-inflation", covarianceFactor: 1e8, on: "analysis" }] }],
  ])("warns %s", async (start, settings) => {
    const page = await pageOf(await stored({ ...adaptive, ...settings }));
    expect(page.sections[0].warning).toMatch(new RegExp(`^${start}`));
  });

  test("shows what an unfinished run has", async () => {
    const run = { ...(await stored(adaptive)), result: undefined, plotData: undefined };
    const page = await pageOf(run);
    expect(page.sections[0].warning).toMatch(/^Unfinished/);
    expect(headings(page)).toContain("Error and spread over time");
    const series = Object.fromEntries(Object.keys(run.series).map((name) => [name, new Float64Array(0)]));
    expect(headings(await pageOf({ ...run, series }))).toEqual(["Summary", "Config", "Provenance"]);
  });

  test("claims no error without a truth", async () => {
    const out = join(userFolder(), "run");
    const operator = functionOperator(([level]) => [level]);
    const batches = [1, 2, 4].map((timeHours) => ({ timeHours, values: [0.1], errorSds: 1, types: "gauge", operator }));
    await runInDirectory({
      out,
      experiment: {
        model: functionModel({ size: 4, advance: () => {} }),
        observations: recordedObservations(batches),
        initialEnsemble: (random) => random.normals(4),
        filter: etkf(),
        members: 10,
      },
    });
    const page = await pageOf(await readRun(out));
    expect(headings(page).join()).not.toMatch(/error|bias/i);
    expect(chart(page, "bars", "Rank histogram: gauge").x.categories).toHaveLength(11);
    expect(chart(page, "lines", "Innovations: gauge, assimilated").x.label).toBe("Cycle");
  });

  test("a flat histogram stays flat when its ranks are binned unevenly", () => {
    const { series } = rankChart("", new Array(101).fill(1 / 101)) as Extract<Chart, { kind: "bars" }>;
    expect(series[0].values).toHaveLength(34);
    for (const value of Array.from(series[0].values)) expect(value).toBeCloseTo(1, 12);
  });
});
