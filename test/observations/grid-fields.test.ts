import { describe, expect, it } from "vitest";
import type { GriddedField, VerticalAxis } from "../../lib/core/state/fields.js";
import { gridLocations } from "../../lib/grids/grid-locations.js";
import { joinTables } from "../../lib/io/observations/observation-table.js";
import { emptyHeights, interpolationFor } from "../../lib/observations/interpolation.js";
import { inTermsOf } from "../../lib/observations/reading.js";
import { expectClose } from "../support/arrays.js";
import { fieldOn, interpolated, type Report, rectilinear, tableOf } from "../support/gridded.js";

const grid = rectilinear([0, 10], [20, 30]);
const pressure: VerticalAxis = {
  name: "p",
  values: Float64Array.of(850, 500, 200),
  units: "hPa",
  kind: "pressure",
  pascalsPerUnit: 100,
};
const depth: VerticalAxis = { name: "depth", values: Float64Array.of(500, 1500, 5000), units: "cm", kind: "other" };

function atLevels(rest: Partial<GriddedField>, truth: (level: number) => number, levels: [number?, string?][]) {
  const reports = levels.map((level): Report => [5, 25, ...level]);
  return interpolated(fieldOn(grid, rest), (_lat, _lon, level) => truth(level), reports);
}

describe("levels", () => {
  it("are linear in ln(pressure), in any unit", () => {
    const values = atLevels({ vertical: pressure, offset: 8 }, Math.log, [[700], [30_000, "Pa"], [850, "hPa"], [200]]);
    expectClose(values as number[], [700, 300, 850, 200].map(Math.log), 1e-14);
  });

  it("are linear in other coordinates", () => {
    expectClose(atLevels({ vertical: depth }, Number, [[12, "m"], [2000]]) as number[], [1200, 2000], 1e-14);
  });

  it("are never extrapolated or confused", () => {
    expect(atLevels({ vertical: pressure }, Number, [[851], [199], [0], [-5]])).toEqual(
      Array(4).fill("outside-levels"),
    );
    const unusable = atLevels({ vertical: pressure }, Number, [[], [500, "m"], [2, "level"], [500, "surface"]]);
    expect(unusable).toEqual(Array(4).fill("unusable-level"));
    expect(atLevels({}, () => 1, [[], [80, "surface"], [2, "m"], [300, "hPa"], [900, "m"]])).toEqual([
      1,
      1,
      1,
      "unusable-level",
      "unusable-level",
    ]);
    expect(() => atLevels({ vertical: { ...pressure, values: Float64Array.of(0, 5) } }, Number, [[1]])).toThrow(
      /above zero/,
    );
  });

  it("meet a mask only where it has weight", () => {
    const masked = new Uint8Array(12).fill(1, 0, 1);
    expect(atLevels({ vertical: pressure, masked }, () => 1, [[500], [501]])).toEqual([1, "masked"]);
  });

  it("are reported for the rows used, and earlier rejections stand", () => {
    const table = tableOf([
      [5, 25, 700],
      [5, 25, 600],
      [5, 99, 600],
      [5, 25, undefined, undefined, "ps"],
    ]);
    table.rejected[0] = "missing";
    const fields = [fieldOn(grid, { vertical: pressure }), fieldOn(grid, { name: "ps", offset: 12 })];
    const heights = emptyHeights(table.count);
    const { rows } = interpolationFor(fields, table, heights);
    expect([[...rows], Array.from(rows, (row) => heights.vertical[row])]).toEqual([
      [1, 3],
      [Math.log(60_000), Number.NaN],
    ]);
    expect(table.rejected).toEqual(["missing", undefined, "outside-grid", undefined]);
  });
});

describe("variables", () => {
  const match = (variable: string, ...names: [string, string?][]): string | undefined => {
    const fields = names.map(([name, standardName], at) => fieldOn(grid, { name, standardName, offset: 4 * at }));
    const table = inTermsOf(fields, joinTables([tableOf([[0, 20, undefined, undefined, variable]])]), {});
    const { matrix } = interpolationFor(fields, table);
    return table.rejected[0] ?? names[matrix.columns[0] / 4][0];
  };

  it("match by name, case, standard name and short name, in that order", () => {
    expect(match("T", ["t"], ["T"])).toBe("T");
    expect(match("MSL", ["slp"], ["msl"])).toBe("msl");
    expect(match("air_temperature", ["t"], ["var130", "air_temperature"])).toBe("var130");
    expect(match("air_temperature", ["u"], ["T"])).toBe("T");
    expect(match("ta", ["var130", "air_temperature"])).toBe("var130");
  });

  it("are not guessed", () => {
    expect(match("air_temperature", ["temp", "sea_water_temperature"])).toBe("unknown-variable");
    expect(match("geopotential_height", ["z"])).toBe("unknown-variable");
    expect(() => match("air_temperature", ["t"], ["ta"])).toThrow(/obs.csv, line 2.*"t" or "ta"/);
  });
});

describe("gridLocations", () => {
  const fields = [
    fieldOn(grid, { vertical: pressure }),
    fieldOn(grid, { offset: 12 }),
    fieldOn(grid, { offset: 16, vertical: { ...pressure, values: Float64Array.of(50_000), pascalsPerUnit: 1 } }),
  ];

  it("gives a column one point", () => {
    const { count, coordinates, vertical, pointOfElement } = gridLocations(fields, { vertical: false });
    expect([count, vertical, pointOfElement]).toEqual([4, undefined, undefined]);
    expect([...coordinates]).toEqual([0, 20, 0, 30, 10, 20, 10, 30]);
  });

  it("shares levels between fields, and puts a field with none at every height", () => {
    const { count, vertical, pointOfElement = [] } = gridLocations(fields, { vertical: true });
    expect(count).toBe(16);
    const heights = [85_000, 50_000, 20_000, Number.NaN, 50_000].flatMap((pascals) => Array(4).fill(Math.log(pascals)));
    expect(Array.from(pointOfElement, (point) => vertical?.[point])).toEqual(heights);
  });

  it("keeps different grids apart", () => {
    const staggered = [fieldOn(grid), fieldOn(rectilinear([5], [25]), { offset: 4 }), fieldOn(grid, { offset: 5 })];
    expect([...(gridLocations(staggered, { vertical: false }).pointOfElement ?? [])]).toEqual([
      0, 1, 2, 3, 4, 0, 1, 2, 3,
    ]);
  });

  it("refuses mixed kinds of level, and impossible coordinates", () => {
    const mixed = [fields[0], fieldOn(grid, { offset: 12, vertical: depth })];
    expect(() => gridLocations(mixed, { vertical: true })).toThrow(/one kind of level/);
    expect(() => gridLocations([fieldOn(rectilinear([95], [0]))], { vertical: false })).toThrow(/latitude of 95/);
  });
});
