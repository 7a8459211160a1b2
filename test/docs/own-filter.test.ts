import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import localDenkf from "../../examples/own-filter.mjs";
import {
  augmentedBias,
  buildExperiment,
  createBackend,
  denkf,
  gaspariCohn,
  letkf,
  presetConfig,
} from "../../lib/index.js";
import { elementOf, expectClose, meanOf } from "../support/arrays.js";
import { recordCycles, spiralStations } from "../support/experiments.js";
import { expectSameRun } from "../support/run-directories.js";
import { ROOT, userFolder } from "../support/user-folder.js";

const SOURCE = readFileSync(join(ROOT, "examples", "own-filter.mjs"), "utf8");

describe("examples/own-filter.mjs", async () => {
  const preset = await buildExperiment(presetConfig("lorenz96-letkf"));
  const windowed = { ...preset, analysisEveryHours: 2 * preset.observations.everyHours, treatments: [augmentedBias()] };
  const lastCycle = async (filter, cycles) =>
    (
      await recordCycles({ ...windowed, filter, members: 6, spinup: 0, cycles, backend: createBackend({ threads: 1 }) })
    ).at(-1);

  it("is under 40 lines", () => {
    expect(SOURCE.trimEnd().split("\n").length).toBeLessThan(40);
  });

  it("is the DEnKF with no localization, through a window and with carried biases", async () => {
    const [own, builtIn] = [await lastCycle(localDenkf(), 3), await lastCycle(denkf(), 3)];
    expectClose(own.ensemble.values, builtIn.ensemble.values, 1e-10);
    expectClose(own.posterior.mean, builtIn.posterior.mean, 1e-10);
    expectClose([own.estimates.biasNorm], [builtIn.estimates.biasNorm], 1e-10);
  });

  it("gives the LETKF's means with localization", async () => {
    const own = await lastCycle(localDenkf({ cutoff: 8 }), 1);
    const builtIn = await lastCycle(letkf({ localization: gaspariCohn({ cutoff: 8 }) }), 1);
    const means = ({ ensemble }) => Array.from({ length: 40 }, (_, element) => meanOf(elementOf(ensemble, element)));
    expectClose(means(own), means(builtIn), 1e-10);
    expectClose(own.posterior.mean, builtIn.posterior.mean, 1e-10);
    expectClose([own.estimates.biasNorm], [builtIn.estimates.biasNorm], 1e-10);
  });

  it("runs from a config on a file of observations, resumes, draws maps, and is swept", async () => {
    const rows = ["2024-01-01T12:00Z", "2024-01-02T00:00Z", "2024-01-02T12:00Z"].flatMap((time) =>
      spiralStations.map(({ lat, lon }) => `${time},${lat},${lon},500,u,5,5`),
    );
    const config = {
      model: { type: "two-level", truncation: 7, spinupDays: 2 },
      observations: { type: "file", path: "winds.csv", start: "2024-01-01T00:00" },
      filter: { type: "module", path: "own-filter.mjs", options: { cutoffKm: 4000 } },
      members: 4,
      cycles: 3,
    };
    const cwd = userFolder({
      "own-filter.mjs": SOURCE,
      "winds.csv": ["time,lat,lon,pressure_hpa,variable,value,error", ...rows].join("\n"),
      "run.json": JSON.stringify(config),
    });
    const ensda = async (words) =>
      (await promisify(execFile)(process.execPath, [join(ROOT, "dist", "cli.js"), ...words.split(" ")], { cwd }))
        .stdout;

    await ensda("run run.json --threads 1 --out whole");
    await ensda("run run.json --threads 1 --out parts --cycles 2");
    await ensda("run run.json --threads 1 --out parts --resume");
    expectSameRun(join(cwd, "parts"), join(cwd, "whole"));

    await ensda("report whole");
    expect(readFileSync(join(cwd, "whole", "report.html"), "utf8")).toContain("Spread by place");

    const sweep = JSON.parse(await ensda("sweep run.json --vary filter.options.cutoffKm=2000,4000 --jobs 1 --json"));
    const [narrow, wide] = sweep.cells;
    const { innovation, residual } = JSON.parse(readFileSync(join(cwd, "whole", "summary.json"), "utf8")).observations
      .byType.u;
    expect(innovation.rms).toBeGreaterThan(residual.rms);
    expect(wide.mean).toBeCloseTo(innovation.rms, 10);
    expect(narrow.mean).not.toBeCloseTo(wide.mean, 2);
  }, 120_000);
});
