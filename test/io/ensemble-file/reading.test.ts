import { describe, expect, it } from "vitest";
import { EnsembleFiles } from "../../../lib/io/ensemble-file/ensemble-files.js";
import { readLayout } from "../../../lib/io/ensemble-file/layout.js";
import { Selection } from "../../../lib/io/ensemble-file/selection.js";
import { slabsOf } from "../../../lib/io/ensemble-file/slabs.js";
import { NetcdfFile } from "../../../lib/io/netcdf/netcdf-file.js";
import { along, load, SURFACE, sample, spelled, TIME, useSampleFolder } from "./samples.js";

useSampleFolder();

const opening =
  (paths: string | string[], options = {}) =>
  () =>
    EnsembleFiles.open([paths].flat(), options);
const permutations = (names: string[]): string[][] =>
  names.length === 0
    ? [[]]
    : names.flatMap((name) => permutations(names.filter((other) => other !== name)).map((rest) => [name, ...rest]));

describe("the layout of an ensemble file", () => {
  it("gives the same state for every order of dimensions", async () => {
    const order = ["member", "level", "lat", "lon"];
    for (const dimensions of permutations(order)) {
      const { values } = await load(sample({ t: spelled([...dimensions, "one"]) }, { format: "classic" }));
      expect(values, dimensions.join()).toEqual(spelled(order).values);
    }
  });

  it("lays several variables end to end, on a shared grid", async () => {
    const t = spelled(["member", "level", "lat", "lon"], { attributes: { units: "K" } });
    const { files, values } = await load(sample({ t, ps: spelled(SURFACE) }));
    expect(files.fields).toMatchObject([
      { name: "t", units: "K", offset: 0, size: 12, vertical: { kind: "pressure", pascalsPerUnit: 100 } },
      { name: "ps", offset: 12, size: 6, vertical: undefined },
    ]);
    expect(files.fields[0].grid).toBe(files.fields[1].grid);
    expect([...files.fields[0].grid.longitudes]).toEqual([350, 0, 10]);
    expect(values.slice(30)).toEqual([1000, 1001, 1002, 1010, 1011, 1012]);
  });

  it("finds members by attribute or on request, and otherwise lists the dimensions", () => {
    const t = spelled(["band", "lat", "lon"]);
    expect(opening(sample({ t, id: along("band", [1, 2], { standard_name: "realization" }) }))().members).toBe(2);
    expect(opening(sample({ t }), { memberDim: "band" })().members).toBe(2);
    expect(opening(sample({ t }))).toThrow(/band \(2\).*--member-dim/);
    expect(opening(sample({ t }), { memberDim: "bnad" })).toThrow(/Did you mean "band"/);
  });

  it("asks for a selection along an extra dimension, and checks it", () => {
    const path = sample({ t: spelled(["time", ...SURFACE]), time: TIME });
    expect(opening(path)).toThrow(/--select time=INDEX \(0 to 2\)/);
    expect(opening(path, { select: { time: 3 } })).toThrow(/from 0 to 2/);
    expect(opening(path, { select: { time: 0, member: 0 } })).toThrow(/counts the members/);
    expect(opening(path, { select: { time: 0, lat: 0 } })).toThrow(/is horizontal/);
  });

  it("reads other times, and keeps a no-leap calendar", async () => {
    const { files, ensemble, values } = await load(sample({ t: spelled(["time", ...SURFACE]), time: TIME }), {
      select: { time: 1 },
    });
    expect(values[0]).toBe(10_000);
    expect(files.times).toMatchObject({ selected: 1, seconds: [788, 789, 790].map((days) => days * 86_400) });
    await files.read(ensemble, { timeIndex: 2 });
    expect(ensemble.values[11]).toBe(21_012);
  });

  it("has no time when the members are times", () => {
    const path = sample({ t: spelled(["time", "lat", "lon"]), time: TIME });
    expect(opening(path, { memberDim: "time" })()).toMatchObject({ members: 3, times: undefined });
  });

  it("tells pressure levels from hybrid ones, and takes a scalar pressure as a level", () => {
    const level = along("level", [850, 500], {
      units: "hPa",
      standard_name: "atmosphere_hybrid_sigma_pressure_coordinate",
    });
    const p = { dimensions: [], values: [70_000], attributes: { units: "Pa" } };
    const path = sample({
      t: spelled([...SURFACE, "level"]),
      z: spelled(SURFACE, { attributes: { coordinates: "p" } }),
      level,
      p,
    });
    expect(opening(path)().fields.map(({ vertical }) => vertical)).toMatchObject([
      { kind: "other" },
      { kind: "pressure", values: Float64Array.of(70_000) },
    ]);
  });

  it("puts WRF's staggered variables on their own grids", async () => {
    const on = (x: string, length: number, first: number) => ({
      dimensions: ["Time", "y", x],
      values: Array.from({ length }, (_, index) => first + index),
    });
    const member = () =>
      sample(
        {
          XLAT: on("x", 6, 40),
          XLONG: on("x", 6, 0),
          XLAT_U: on("xs", 8, 41),
          XLONG_U: on("xs", 8, -1),
          T2: on("x", 6, 280),
          U: on("xs", 8, 5),
        },
        { dimensions: { Time: 1, xs: 4 } },
      );
    const { files } = await load([member(), member()]);
    expect(files.fields).toMatchObject([
      { name: "T2", grid: { kind: "curvilinear", rows: 2, columns: 3 } },
      { name: "U", grid: { kind: "curvilinear", rows: 2, columns: 4 } },
    ]);
    expect(files.fields[1].grid.latitudes[0]).toBe(41);
  });

  it("uses the true coordinates of a rotated grid, and refuses one without them", async () => {
    const rotated = {
      y: along("y", [0, 1], { standard_name: "grid_latitude", units: "degrees" }),
      x: along("x", [0, 1, 2], { standard_name: "grid_longitude", units: "degrees" }),
      t: spelled(["member", "x", "y"], { attributes: { coordinates: "a b" } }),
    };
    const a = spelled(["y", "x"], { attributes: { units: "degrees_north" } });
    const b = spelled(["x", "y"], { attributes: { units: "degrees_east" } });
    const { files, values } = await load(sample({ ...rotated, a, b }));
    expect([...files.fields[0].grid.longitudes]).toEqual([0, 1, 2, 10, 11, 12]);
    expect(values.slice(0, 6)).toEqual([0, 1, 2, 10, 11, 12]);
    expect(opening(sample(rotated))).toThrow(/"t" is not on a grid of true latitudes/);
  });

  it("analyses integers only on request, and suggests names", () => {
    const path = sample({ temp: spelled(SURFACE), land: spelled(SURFACE, { type: "int" }) });
    expect(opening(path)()).toMatchObject({ size: 6, notes: ['copied unchanged: "land" holds integers'] });
    expect(opening(path, { variables: ["land"] })().fields).toMatchObject([{ name: "land" }]);
    expect(opening(path, { variables: ["tmep"] })).toThrow(/Did you mean "temp"/);
    expect(opening(path, { variables: ["lat"] })).toThrow(/describes the grid/);
  });

  it("refuses a huge header before reading any of it", () => {
    const path = sample(
      { t: { dimensions: SURFACE, chunks: [1, 10, 10] }, lat: { dimensions: ["lat"] }, lon: { dimensions: ["lon"] } },
      { dimensions: { lat: 1e5, lon: 1e5 } },
    );
    expect(opening(path)).toThrow(expect.objectContaining({ code: "ENSDA_TOO_LARGE" }));
  });
});

describe("one file a member", () => {
  const t = spelled(["lat", "lon"], { attributes: { units: "K" } });

  it("follows each file's own order and packing", async () => {
    const packed = spelled(["lon", "lat"], { type: "short", attributes: { units: "K", add_offset: 1000 } });
    expect((await load([sample({ t }), sample({ t: packed })])).values).toEqual(spelled(SURFACE).values);
  });

  it.each([
    [{ t: { ...t, attributes: { units: "degC" } } }, /units \("degC" against "K"\)/],
    [{ t, lat: along("lat", [-10, 10]) }, /latitudes or longitudes/],
    [{ t: { ...t, ...spelled(["level", "lat", "lon"]) } }, /levels/],
    [{ t, q: t }, /--variables/],
  ])("refuses a file that differs (%#)", (variables, message) => {
    expect(opening([sample({ t }), sample(variables)])).toThrow(message);
  });

  it("refuses a file given twice", () => {
    const path = sample({ t });
    expect(opening([path, path])).toThrow(/same file/);
  });
});

describe("reading values", () => {
  it("refuses an infinite value, and a member that was never written", async () => {
    const { values } = spelled(SURFACE);
    await expect(load(sample({ t: { dimensions: SURFACE, values: values.with(7, Infinity) } }))).rejects.toThrow(
      /infinite value in member 1/,
    );
    await expect(load(sample({ t: { dimensions: SURFACE, values: values.fill(Number.NaN, 6) } }))).rejects.toThrow(
      /everywhere in member 1/,
    );
  });

  it("stops when the signal fires during a read", async () => {
    const { files, ensemble } = await load(sample({ t: spelled(SURFACE) }));
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    await expect(files.read(ensemble, { signal: controller.signal })).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
  });

  it.each([[undefined], [[40, 1000, 1000]], [[3, 70, 70]]])("keeps slabs small, with chunks %j", async (chunks) => {
    const sizes: number[] = [];
    for await (const { count } of slabsOf([40, 1000, 1000], chunks, undefined))
      sizes.push(count[0] * count[1] * count[2]);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(2 ** 22);
    expect(sizes.reduce((total, size) => total + size)).toBe(40e6);
  });
});

describe("what the output could not carry", () => {
  const variable = { name: "kind", type: "user-defined" as const, dimensions: [], attributes: new Map() };

  it.each([
    [{ groups: ["physics"] }, /lose the groups "physics"/],
    [{ variables: [variable] }, /user-defined type of "kind"/],
  ])("is refused (%#)", (more, message) => {
    const file = NetcdfFile.open(sample({ t: spelled(SURFACE) }));
    const selection = new Selection(Object.create(file, { header: { value: { ...file.header, ...more } } }), {});
    expect(() => readLayout(selection, undefined)).toThrow(message);
    file.close();
  });
});
