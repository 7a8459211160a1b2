import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { describeState, fieldsOf } from "../../lib/extend.js";
import { gridLocations } from "../../lib/grids/grid-locations.js";
import {
  cartesianLocations,
  cycles,
  externalModel,
  fileObservations,
  functionModel,
  gaspariCohn,
  letkf,
  lorenz96,
  moist,
  sphereLocations,
  twoLevel,
  writeStates,
} from "../../lib/index.js";
import { EnsembleFiles } from "../../lib/io/ensemble-file/ensemble-files.js";
import { writeNetcdf } from "../support/netcdf.js";
import { userFolder } from "../support/user-folder.js";

const grid = { latitudes: [-60, 0, 60], longitudes: [0, 90, 180, 270] };
const advance = () => undefined;

describe("a state's fields", () => {
  it("give its size, variables, layout and locations", () => {
    const vertical = { values: [850, 500], units: "hPa" };
    const { size, variables, layout, locations } = describeState([
      { name: "t", units: "K", grid, vertical },
      { name: "rain", units: "mm h-1", grid: { ...grid } },
    ]);
    expect(size).toBe(36);
    expect(variables).toEqual([
      { name: "t850", units: "K", offset: 0, size: 12 },
      { name: "t500", units: "K", offset: 12, size: 12 },
      { name: "rain", units: "mm/h", offset: 24, size: 12 },
    ]);
    expect(layout.variables.map(({ dimensions }) => dimensions.join())).toEqual(["level,lat,lon", "lat,lon"]);
    const placeOf = (element) => {
      const point = locations.pointOfElement[element];
      return [...locations.coordinates.subarray(2 * point, 2 * point + 2), locations.vertical[point]];
    };
    expect([placeOf(1), placeOf(18), placeOf(35)]).toEqual([
      [-60, 90, Math.log(85000)],
      [0, 180, Math.log(50000)],
      [60, 270, Number.NaN],
    ]);
  });

  it("weigh the norm by area, and leave masked values out", () => {
    // The band within 30° of the equator is half of the sphere.
    const { norm } = describeState([{ name: "t", units: "K", grid }]);
    expect([norm.weights[0], norm.weights[4], norm.units]).toEqual([
      expect.closeTo(1 / 16, 15),
      expect.closeTo(1 / 8, 15),
      "K",
    ]);
    const masked = Array.from({ length: 12 }, (_, at) => Number(at < 4));
    const { weights } = describeState([{ name: "t", grid, masked }]).norm;
    expect([weights[0], weights[4], weights[8]]).toEqual([0, expect.closeTo(1 / 6, 15), expect.closeTo(1 / 12, 15)]);
  });

  it("may lie on several grids, or on levels above any points", () => {
    const staggered = describeState([
      { name: "h", grid },
      { name: "u", grid: { ...grid, longitudes: [45, 135, 225, 315] } },
    ]);
    expect(staggered.layout.variables[1].dimensions).toEqual(["lat", "lon2"]);
    expect([...staggered.locations.coordinates.subarray(24, 26)]).toEqual([-60, 45]);
    const line = cartesianLocations({ x: [3, 7] });
    const { locations } = describeState([{ name: "s", grid: line, vertical: { values: [5, 50], units: "m" } }]);
    expect([...locations.coordinates, ...locations.vertical]).toEqual([3, 7, 3, 7, 5, 5, 50, 50]);
  });

  it("on a Gaussian grid are spherical fields, if any vector comes first", () => {
    const [u, v, h] = ["eastward_wind", "northward_wind", "height"].map((name) => ({
      name,
      standardName: name,
      grid: { truncation: 5 },
    }));
    const expected = { grid: { truncation: 5, latitudes: 8, longitudes: 16 }, windLevels: 1, scalars: 1 };
    expect(describeState([u, v, h]).sphericalFields).toEqual(expected);
    expect(describeState([h, u, v]).sphericalFields).toBeUndefined();
  });

  it.each([
    [[{ name: "t", grid: { ...grid, latitudes: [0, 95] } }], /fields.0.grid.latitudes.1: expected a latitude/],
    [[{ name: "t", grid: { ...grid, longitudes: [0, 9, 3] } }], /rise or fall steadily/],
    [[{ name: "t", grid, vertical: { values: [0.9], surfacePressure: "ps" } }], /need a field "ps"/],
    [[{ name: "t", grid, masked: [1] }], /mask of "t" needs 12 values/],
    [[{ name: "u", grid, partner: "v" }], /no partner "v"/],
    [
      [
        { name: "t", grid },
        { name: "t", grid },
      ],
      /"t" is already taken/,
    ],
    [[{ name: "t", grid }, { name: "drag" }], /"drag" needs a grid/],
    [
      [
        { name: "t", grid },
        { name: "s", grid: cartesianLocations({ x: [1] }) },
      ],
      /one geometry/,
    ],
  ])("are refused, case %#", (fields, message) => {
    expect(() => functionModel({ fields, advance })).toThrow(message);
  });

  it("describe an external model", () => {
    const model = externalModel({ command: ["run", "{scratch}"], fields: [{ name: "t", grid }] });
    expect(model).toMatchObject({ size: 12, locations: { count: 12 }, layout: { variables: [{ name: "t" }] } });
  });
});

describe("what a model states itself", () => {
  const lat = [10, 10, 20, 20];
  const locations = sphereLocations({ lat, lon: [0, 5, 0, 5] });
  const variables = [{ name: "sst", units: "K", offset: 0, size: 4 }];
  const rows = { kind: "rectilinear", latitudes: Float64Array.of(10, 20), longitudes: Float64Array.of(0, 5) };

  it("implies its fields, if it has none", () => {
    expect(fieldsOf({ size: 4, locations, variables })).toEqual([{ ...variables[0], grid: rows }]);
    expect(fieldsOf({ size: 4 })).toMatchObject([{ name: "state", offset: 0, size: 4 }]);
  });

  it("wins over its fields", () => {
    const norm = { weights: new Float64Array(12).fill(2), units: "J" };
    expect(functionModel({ fields: [{ name: "t", grid }], norm, advance }).norm).toEqual(norm);
    expect(fieldsOf({ ...lorenz96({ size: 4 }), locations })).toMatchObject([{ name: "x", grid: rows }]);
    expect(fieldsOf({ ...lorenz96({ size: 4 }), locations, variables })).toMatchObject([{ name: "sst", grid: rows }]);
  });
});

describe("a model that states only a layout", () => {
  const vertical = { values: [850, 500], units: "hPa" };
  const described = describeState([
    { name: "t", units: "K", grid, vertical },
    { name: "rain", grid },
  ]);
  const { size, layout } = described;

  it("has the fields of that layout, and no locations of its own", () => {
    const model = functionModel({ size, layout, advance });
    expect(fieldsOf(model)).toEqual(described.stateFields);
    expect(model.locations).toBeUndefined();
  });

  it("has no grid if the layout's is not one", () => {
    const dimensions = layout.dimensions.map((each) => (each.name === "lat" ? { ...each, values: [0, 95, 9] } : each));
    expect(fieldsOf({ size, layout: { ...layout, dimensions } })).toEqual([{ name: "state", offset: 0, size }]);
  });

  it("assimilates a file's observation near its place alone", async () => {
    const path = join(userFolder(), "obs.csv");
    writeFileSync(path, "time,lat,lon,variable,value,error,level (hPa)\n2024-01-01T06:00,0,90,t,3,1,500\n");
    const run = cycles({
      model: functionModel({ size, layout, advance }),
      observations: await fileObservations({ path, start: "2024-01-01T00:00" }),
      filter: letkf({ localization: gaspariCohn({ cutoffKm: 1000, verticalCutoff: 0.1 }) }),
      members: 2,
      initialEnsemble: (_, member) => new Float64Array(size).fill(2 * member - 1),
    });
    let mean = [];
    for await (const { ensemble } of run)
      mean = Array.from({ length: size }, (_, at) => (ensemble.values[at] + ensemble.values[size + at]) / 2);
    // A prior variance of 2 and an error variance of 1 give a gain of 2/3.
    expect(mean.slice(0, 24)).toEqual(Array.from({ length: 24 }, (_, at) => expect.closeTo(at === 17 ? 2 : 0, 12)));
  });
});

describe("a file", () => {
  it.each([
    ["moist", moist({ truncation: 5, levels: 3 }), true],
    ["two-level", twoLevel({ truncation: 5 }), false],
  ])("of the %s model has the model's description", async (_, model, vertical) => {
    const path = join(userFolder(), "states.nc");
    await writeStates(path, { members: 2, size: model.size, values: new Float64Array(2 * model.size) }, model.layout);
    const { fields } = EnsembleFiles.open([path]);
    // Several truncations share each grid, so a file cannot tell.
    expect(fields).toEqual(
      fieldsOf(model).map((field) => ({ ...field, grid: { ...field.grid, truncation: undefined } })),
    );
    expect(fields[0]).toMatchObject({ partner: "v", vertical: { kind: vertical ? "sigma" : "pressure" } });
    expect(gridLocations(fields, { vertical, logSigma: true })).toEqual(model.locations);
  });

  it.each([
    ["sigma: lev ps: ground", { kind: "sigma", surfacePressure: "ground" }],
    ["sigma: lev ps: ground ptop: top", { kind: "other" }],
    ["sigma: lev ps: absent", { kind: "other" }],
  ])("with the formula_terms %s has levels like %o", (terms, expected) => {
    const path = join(userFolder(), "sigma.nc");
    const sigma = { standard_name: "atmosphere_sigma_coordinate", formula_terms: terms };
    writeNetcdf(path, {
      dimensions: { member: 2, lev: 2, lat: 2, lon: 2 },
      variables: {
        lev: { dimensions: ["lev"], values: [0.9, 0.5], attributes: sigma },
        lat: { dimensions: ["lat"], values: [0, 10], attributes: { units: "degrees_north" } },
        lon: { dimensions: ["lon"], values: [0, 10], attributes: { units: "degrees_east" } },
        t: { dimensions: ["member", "lev", "lat", "lon"], values: new Array(16).fill(280) },
        ground: { dimensions: ["member", "lat", "lon"], values: new Array(8).fill(1e5) },
      },
    });
    expect(EnsembleFiles.open([path]).fields[0].vertical).toMatchObject(expected);
  });
});
