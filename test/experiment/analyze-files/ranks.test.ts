import { readFileSync, rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  type AnalyzeFilesOptions,
  analyzeFiles,
  constantInflation,
  createBackend,
  denkf,
  ensrf,
  etkf,
  gaspariCohn,
  gridBox,
  letkf,
  randomRotation,
  rtpp,
  rtps,
} from "../../../lib/index.js";
import { analyzeOnRanks } from "../../../lib/offline/analyze/analyze-on-ranks.js";
import type { Communicator } from "../../../lib/parallel/ranks/communicator.js";
import { HEADER, type Place, placesOf, temperature, wiggle, workspace } from "../../support/analysis-files.js";
import { writeNetcdf } from "../../support/netcdf.js";
import { onRanksInProcess } from "../../support/ranks-in-process.js";

const steps = (count: number, first: number, step: number) => Array.from({ length: count }, (_, n) => first + n * step);
const AXES = {
  member: steps(5, 0, 1),
  time: [0, 6],
  level: [850, 500, 250],
  lat: steps(7, -60, 20),
  lon: steps(12, 0, 30),
};
const UNITS = { time: "hours since 2024-01-01", level: "hPa", lat: "degrees_north", lon: "degrees_east" };
const backend = createBackend({ threads: 1 });
const flat = gaspariCohn({ cutoffKm: 5000 });
const deep = gaspariCohn({ cutoffKm: 5000, verticalCutoff: 1 });

/** Points with unequal numbers of elements, members first and last, and cells missing in all members and in one. */
function prepare(
  humidity = (place: Place) => (place.lon === 90 && place.member === 2 ? Number.NaN : 0.5 + 0.5 * wiggle(place)),
) {
  const files = workspace();
  const field = (dimensions: string[], valueAt: (place: Place) => number) => ({
    dimensions,
    values: placesOf(Object.fromEntries(dimensions.map((name) => [name, AXES[name]]))).map(valueAt),
  });
  const coordinates = Object.entries(AXES).map(([name, values]) => [
    name,
    { dimensions: [name], values, attributes: UNITS[name] && { units: UNITS[name] } },
  ]);
  writeNetcdf(files.path("prior.nc"), {
    dimensions: Object.fromEntries(Object.entries(AXES).map(([name, { length }]) => [name, length])),
    variables: {
      ...Object.fromEntries(coordinates),
      t: field(["member", "time", "level", "lat", "lon"], temperature),
      q: field(["time", "lon", "level", "lat", "member"], humidity),
      sst: field(["time", "member", "lat", "lon"], (place) => (place.lat === 40 ? Number.NaN : temperature(place))),
    },
  });
  const rows = steps(60, 0, 1).map((n) => {
    const observed = [`t,${n === 9 ? 330 : 279 + (n % 4)},0.5,600`, `q,${(n % 5) / 4},0.1,400`, "sst,281,0.5,"][n % 3];
    return `${((n * 37) % 110) - 55},${(n * 83) % 360},${observed},2024-01-01T0${n % 6}:00`;
  });
  const options: AnalyzeFilesOptions = {
    ensemble: files.path("prior.nc"),
    observations: files.observations(rows, `${HEADER},pressure_hpa,time`),
    out: files.path("analysis.nc"),
    table: files.path("table.csv"),
    select: { time: 0 },
    filter: letkf({ localization: flat }),
    treatments: [constantInflation({ covarianceFactor: 1.2, on: "background" }), rtps({ alpha: 0.7 })],
    bounds: { q: { min: 0.1, max: 0.9 } },
    outlierThreshold: 5,
    extraFields: ["mean", "spread", "increment"],
    backend,
  };
  const takeOutputs = () =>
    ["analysis.nc", "table.csv"].map((name) => {
      const bytes = readFileSync(files.path(name), "latin1");
      rmSync(files.path(name));
      return bytes;
    });
  return { files, options, takeOutputs };
}

describe("an analysis divided among ranks", () => {
  it.each<[string, number[], Partial<AnalyzeFilesOptions>]>([
    ["the LETKF", [1, 2, 3], {}],
    ["the LETKF in height", [3], { filter: letkf({ localization: deep }), treatments: [rtpp({ alpha: 0.5 })] }],
    ["the EnSRF in height", [2, 3], { filter: ensrf({ localization: deep }) }],
    ["a grid box", [2], { filter: letkf({ localization: gridBox({ halfWidth: 2, halfDepth: 1 }) }) }],
    ["the unlocalized EnSRF", [3], { filter: ensrf() }],
    ["the ETKF", [2], { filter: etkf() }],
    ["a 4D analysis", [3], { fourDimensional: true }],
    ["the reference backend", [2], { backend: createBackend({ name: "reference" }) }],
  ])("has one process's bytes with %s", async (_, rankCounts, changes) => {
    const { options, takeOutputs } = prepare();
    const expected = await analyzeFiles({ ...options, ...changes });
    const outputs = takeOutputs();
    expect(expected.variables.q.clipped).toBeGreaterThan(0);
    expect(outputs[1]).toMatch(/outlier.*masked|masked.*outlier/s);
    for (const ranks of rankCounts) {
      const [result] = await onRanksInProcess(ranks, (each) => analyzeOnRanks({ ...options, ...changes }, each));
      expect(result).toEqual(expected);
      expect(takeOutputs().map((bytes, index) => bytes === outputs[index])).toEqual([true, true]);
    }
  });

  it.each<[number, Partial<AnalyzeFilesOptions>, RegExp]>([
    [2, { filter: denkf() }, /filter "denkf" cannot be spread/],
    [2, { filter: letkf({ localization: flat, weightStride: 2 }) }, /weightStride interpolates/],
    [2, { treatments: [randomRotation()] }, /treatment "random-rotation" cannot be spread/],
    [4, { filter: etkf() }, /too small to divide among 4 ranks: use at most 3/],
  ])("refuses what it cannot divide (%#)", async (ranks, changes, reason) => {
    const { options } = prepare();
    await expect(onRanksInProcess(ranks, (each) => analyzeOnRanks({ ...options, ...changes }, each))).rejects.toThrow(
      reason,
    );
  });

  it("refuses a member that was never written, and ranks that read different files", async () => {
    const { files, options } = prepare((place) => (place.member === 3 ? Number.NaN : 0.5));
    await expect(onRanksInProcess(2, (each) => analyzeOnRanks(options, each))).rejects.toThrow(
      /everywhere in member 3/,
    );
    const observations = [options.observations, files.observations(["0,0,sst,280,1"], HEADER, "other.csv")];
    const job = (each: Communicator) => analyzeOnRanks({ ...options, observations: observations[each.rank] }, each);
    await expect(onRanksInProcess(2, job)).rejects.toThrow(/ranks 0 and 1 read different/);
  });

  it("fails on every rank, and leaves nothing, if one fails while the output is being written", async () => {
    const { files, options } = prepare();
    const stop = new AbortController();
    const messages = await onRanksInProcess(3, (communicator) => {
      const allToAll: Communicator["allToAll"] = (send, receive) => {
        if (!stop.signal.aborted && files.listing().some((name) => name.includes("partial"))) stop.abort();
        return communicator.allToAll(send, receive);
      };
      const signal = communicator.rank === 2 ? stop.signal : undefined;
      return analyzeOnRanks({ ...options, signal }, { ...communicator, allToAll }).catch(({ message }) => message);
    });
    expect(messages).toEqual(new Array(3).fill(expect.stringMatching(/^rank 2: /)));
    expect(files.listing()).toEqual(["obs.csv", "prior.nc"]);
  });
});
