import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import type { EnsembleFileOptions } from "../../../lib/io/ensemble-file/ensemble-files.js";
import { formatHolding } from "../../../lib/io/ensemble-file/output-header.js";
import { readNetcdf } from "../../support/netcdf.js";
import { along, folder, freshPath, load, SURFACE, sample, spelled, TIME, useSampleFolder } from "./samples.js";

useSampleFolder();

const FILL = 9.969209968386869e36;
const NOTHING_MORE = { fields: [], history: "analysed" };

/** Adds `increment` to the whole state, and writes it with member 0 standing in for the mean. */
async function rewrite(path: string, increment: number, options: EnsembleFileOptions = {}) {
  const { files, ensemble } = await load(path, options);
  const values = ensemble.values.map((value) => value + increment);
  const out = freshPath();
  const fields = [{ suffix: "mean" as const, values: values.subarray(0, files.size) }];
  await files.write([out], { ...ensemble, values }, { fields, history: "analysed" });
  return { files, out, ...readNetcdf(out) };
}

describe("writing an analysis", () => {
  it.each(["classic", "64-bit-offset", "cdf5", "netcdf4", "netcdf4-classic"])(
    "keeps all else of a %s file",
    async (format) => {
      const t = spelled(["member", "lon", "level", "lat"], { type: "float", attributes: { units: "K", note: "mine" } });
      const name = { dimensions: ["member", "x"], type: "char", values: ["abc", "d"] };
      const path = sample(
        { t, name, land: spelled(SURFACE, { type: "short" }) },
        { format, unlimited: ["member"], attributes: { history: "made", title: "run" } },
      );
      const [before, after] = [readNetcdf(path), await rewrite(path, 0.5)];
      const { t_mean, ...kept } = after.variables;
      expect(kept).toEqual({
        ...before.variables,
        t: { ...before.variables.t, values: Float64Array.from(t.values, (value) => value + 0.5) },
      });
      expect(after).toMatchObject({
        format,
        dimensions: before.dimensions,
        unlimited: ["member"],
        attributes: { history: "made\nanalysed", title: "run" },
      });
      expect(t_mean).toMatchObject({
        dimensions: ["lon", "level", "lat"],
        values: kept.t.values.slice(0, 12),
        attributes: { units: "K" },
      });
    },
  );

  it("keeps a selected dimension, with its selected coordinate", async () => {
    const path = sample({
      t: spelled(["time", "level", ...SURFACE], { chunks: [3, 2, 1, 2, 3], deflateLevel: 1 }),
      time: TIME,
    });
    const { dimensions, variables, files } = await rewrite(path, 0, { select: { time: 2, level: 1 } });
    expect(dimensions).toMatchObject({ time: 1, level: 1 });
    expect([...variables.time.values, ...variables.level.values, variables.t.values[11]]).toEqual([60, 500, 21_112]);
    expect(files.fields[0].vertical?.values).toEqual(Float64Array.of(500));
  });

  it.each([Number.NaN, -999])("leaves cells missing as %d in any member as they were", async (fill) => {
    const values = spelled(SURFACE).values.with(0, fill).with(6, fill).with(2, fill);
    const path = sample({ t: { dimensions: SURFACE, values, attributes: { _FillValue: fill } } });
    const prior = await load(path);
    expect(prior.values).toEqual([0, 1, 0, 10, 11, 12, 0, 1001, 0, 1010, 1011, 1012]);
    expect(prior.files.fields[0].masked).toEqual(Uint8Array.of(1, 0, 1, 0, 0, 0));
    expect(prior.files.notes.join()).toMatch(/"t" has 1 cell missing in only some members/);
    const { variables } = await rewrite(path, 1);
    expect([...variables.t.values]).toEqual([fill, 2, fill, 11, 12, 13, fill, 1002, 1002, 1011, 1012, 1013]);
    expect([...variables.t_mean.values]).toEqual([FILL, 2, FILL, 11, 12, 13]);
  });

  it("writes the mask of the selected time, whichever was read last", async () => {
    const t = spelled(["time", ...SURFACE]);
    t.values[12] = Number.NaN;
    const { files, ensemble } = await load(sample({ t, time: TIME }), { select: { time: 0 } });
    await files.read(ensemble, { timeIndex: 1 });
    expect(files.fields[0].masked?.[0]).toBe(1);
    const out = freshPath();
    await files.write([out], { ...ensemble, values: ensemble.values.fill(7) }, NOTHING_MORE);
    expect(readNetcdf(out).variables.t.values[0]).toBe(7);
  });

  it("unpacks without loss, and restates the ranges", async () => {
    const attributes = {
      scale_factor: 0.5,
      add_offset: 100,
      _FillValue: 1,
      missing_value: 1,
      valid_range: [0, 1012],
      actual_range: [100, 606],
    };
    const { variables } = await rewrite(sample({ t: spelled(SURFACE, { type: "short", attributes }) }), 1e-9);
    expect(variables.t.type).toBe("double");
    const [least, greatest] = [100 + 1e-9, 606 + 1e-9];
    expect(variables.t.attributes).toEqual({
      _FillValue: FILL,
      missing_value: FILL,
      valid_range: [100, greatest],
      actual_range: [least, greatest],
    });
    expect([0, 1, 7].map((index) => variables.t.values[index])).toEqual([least, FILL, 600.5]);
  });

  it("neither masks the analysis nor unmasks a cell when the valid range is outgrown", async () => {
    const { out } = await rewrite(
      sample({ t: spelled(SURFACE, { type: "float", attributes: { valid_max: 1011 } }) }),
      5.1,
    );
    expect((await load(out)).files.fields[0].masked).toEqual(Uint8Array.of(0, 0, 0, 0, 0, 1));
  });

  it("keeps a value that lands on the fill value from going missing", async () => {
    const { out } = await rewrite(
      sample({ t: spelled(SURFACE, { type: "float", attributes: { _FillValue: -1 } }) }),
      -1,
    );
    const { files, values } = await load(out);
    expect(files.fields[0].masked).toBeUndefined();
    expect(values[0]).toBeCloseTo(-1, 6);
  });

  it("can analyse its own output, replacing the earlier statistics", async () => {
    const first = await rewrite(sample({ t: spelled(SURFACE) }), 1);
    const { variables, files } = await rewrite(first.out, 1);
    expect([variables.t_mean.values[0], variables.t_mean_2]).toEqual([2, undefined]);
    expect(files.notes).toEqual([]);
  });

  it.each([Number.NaN, 1e300])("refuses to store %d as a float", async (increment) => {
    const path = sample({ t: spelled(SURFACE, { type: "float" }) });
    await expect(rewrite(path, increment)).rejects.toMatchObject({ code: "ENSDA_NOT_FINITE" });
  });

  it("writes one file a member, to a folder or a pattern", async () => {
    const paths = [0, 100].map((add_offset) => sample({ t: spelled(["lat", "lon"], { attributes: { add_offset } }) }));
    const { files, ensemble } = await load(paths);
    expect(files.outputPaths(`${folder}/new/`)).toEqual(paths.map((path) => join(folder, "new", basename(path))));
    expect(() => files.outputPaths("out.nc")).toThrow(/\{member\}/);
    await files.write(files.outputPaths(join(folder, "out{member}.nc")), ensemble, NOTHING_MORE);
    expect([...readNetcdf(join(folder, "out002.nc")).variables.t.values]).toEqual([100, 101, 102, 110, 111, 112]);
  });

  it("places every value of a field larger than a slab", async () => {
    const [rows, columns] = [300, 500];
    const count = (length: number) => Array.from({ length }, (_, index) => index);
    const t = { dimensions: ["lon", "member", "lat"], values: count(2 * rows * columns), chunks: [70, 1, 70] };
    const [lat, lon] = [
      along(
        "lat",
        count(rows).map((row) => row / 10),
      ),
      along(
        "lon",
        count(columns).map((column) => column / 10),
      ),
    ];
    const path = sample({ t, lat, lon }, { dimensions: { lat: rows, lon: columns } });
    const stored = (index: number) => (index % columns) * 2 * rows + Math.floor(index / columns);
    expect((await load(path)).values.findIndex((value, index) => value !== stored(index))).toBe(-1);
    const written: Float64Array = (await rewrite(path, 1)).variables.t.values;
    expect(written.findIndex((value, index) => value !== index + 1)).toBe(-1);
  });

  it("moves to a larger format only when it must", () => {
    const formats = [[1e9], [2e9, 2e9], [5e9]].map((sizes) => formatHolding("classic", sizes));
    expect(formats).toEqual(["classic", "64-bit-offset", "cdf5"]);
  });
});
