import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { gaussianLatitudes } from "../../lib/core/gaussian-grid.js";
import { createBackend, forecastFile, twoLevel } from "../../lib/index.js";
import { ensda } from "../support/command.js";
import { readNetcdf, writeNetcdf } from "../support/netcdf.js";

let folder: string;
const at = (name: string) => join(folder, name);
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "ensda forecast "));
});
afterEach(() => rmSync(folder, { recursive: true }));

const backend = createBackend({ threads: 1 });
const model = twoLevel({ truncation: 7 });
const NORTH = [...gaussianLatitudes(12).degrees];
const EAST = Array.from({ length: 24 }, (_, column) => 15 * column);
const context = createContext(backend, 1, 1);
const start = Float64Array.from([0, 1].flatMap((member) => [...model.climate.start(context.random("start", member))]));
const expected = start.slice();
await model.forecast({ members: 2, size: model.size, values: expected }, { ...context, startHours: 0, hours: 12 });

/** The file that holds `states` with these coordinates and this order of dimensions. */
function contents(states, { order = ["member", "level", "lat", "lon"], ...changes } = {}) {
  const axes = { member: [0, 1], level: [750, 250], lat: NORTH, lon: EAST, ...changes };
  const variable = (field, dimensions) => {
    const points = dimensions.reduce(
      (all, name) => all.flatMap((point) => axes[name].map((value) => ({ ...point, [name]: value }))),
      [{}],
    );
    const element = ({ member, level, lat, lon }) =>
      member * model.size +
      (field + (level === 250 ? 1 : 0)) * 288 +
      NORTH.indexOf(lat) * 24 +
      EAST.indexOf((lon + 360) % 360);
    return { dimensions, values: points.map((point) => states[element(point)]) };
  };
  return {
    dimensions: Object.fromEntries(order.map((name) => [name, axes[name].length])),
    variables: {
      ...Object.fromEntries(order.map((name) => [name, { type: "float", dimensions: [name], values: axes[name] }])),
      u: variable(0, order),
      v: variable(2, order),
      theta: variable(
        4,
        order.filter((name) => name !== "level"),
      ),
    },
  };
}

async function forecast(file, options = {}) {
  const initial = writeNetcdf(at("in.nc"), file);
  const result = await forecastFile({
    model: { type: "two-level" },
    initial,
    hours: 12,
    out: at("out.nc"),
    backend,
    ...options,
  });
  return { ...result, ...readNetcdf(at("out.nc")) };
}

it.each([
  ["the model's own order", {}],
  ["latitudes from the south", { lat: NORTH.toReversed() }],
  ["longitudes from -180", { lon: EAST.map((lon) => lon - 180) }],
  ["the upper level first", { level: [250, 750] }],
  ["permuted dimensions", { order: ["lon", "level", "member", "lat"] }],
])("gives the model's forecast, in the input's form, for %s", async (_, form) => {
  const { variables } = await forecast(contents(start, form));
  for (const [name, { dimensions, values }] of Object.entries(contents(expected, form).variables)) {
    expect(variables[name].dimensions).toEqual(dimensions);
    expect([...variables[name].values]).toEqual(name in { u: 0, v: 0, theta: 0 } ? values : values.map(Math.fround));
  }
});

it("unpacks, reads pascals, moves the time on and passes other variables through", async () => {
  const file = contents(start);
  const { theta, level } = file.variables;
  Object.assign(theta, {
    type: "int",
    values: theta.values.map((value) => Math.round((value - 5) * 1e7)),
    attributes: { scale_factor: 1e-7, add_offset: 5, units: "kelvin" },
  });
  Object.assign(level, { values: [75000, 25000], attributes: { units: "Pa" } });
  file.variables.u.attributes = { units: "m s**-1" };
  file.variables.time = { type: "int", values: [3], attributes: { units: "days since 2000-01-01" } };
  file.variables.extra = { type: "short", dimensions: ["member", "level"], values: [1, 2, 3, 4] };
  const { variables, notes } = await forecast(file);
  const truth = contents(expected).variables.theta.values;
  expect(Math.max(...truth.map((value, index) => Math.abs(value - variables.theta.values[index])))).toBeLessThan(1e-6);
  expect(variables.theta.attributes).toEqual({ units: "kelvin" });
  expect([...variables.time.values, ...variables.extra.values]).toEqual([3.5, 1, 2, 3, 4]);
  expect(notes).toEqual(["copied unchanged, not advanced: extra"]);
});

it("stores a model without a layout as state(member, element)", async () => {
  const own = {
    name: "drift",
    size: 2,
    forecast: ({ values }, { hours }) => values.set(values.map((value) => value + hours)),
  };
  const file = {
    dimensions: { case: 2, element: 2 },
    variables: { state: { dimensions: ["case", "element"], values: [1, 2, 3, 4] } },
  };
  await expect(forecast(file, { model: own })).rejects.toThrow(/--member-dim/);
  expect([...(await forecast(file, { model: own, memberDim: "case" })).variables.state.values]).toEqual([
    13, 14, 15, 16,
  ]);
});

it.each([
  [/needs a Gaussian grid/, ({ lat }) => Object.assign(lat, { values: NORTH.map((_, row) => 82.5 - 15 * row) })],
  [/level holds 850/, ({ level }) => Object.assign(level, { values: [850, 250] })],
  [/lon repeats/, ({ lon }) => Object.assign(lon, { values: EAST.with(23, 360) })],
  [/u is in knots/, ({ u }) => Object.assign(u, { attributes: { units: "knots" } })],
  [/v is missing or not finite at 1 of 576 points in member 1/, ({ v }) => v.values.splice(600, 1, Number.NaN)],
  [/needs a variable "v"/, (variables) => Reflect.deleteProperty(variables, "v")],
  [/no coordinate variable/, (variables) => Reflect.deleteProperty(variables, "lat")],
])("refuses a file and writes nothing: %s", async (fault, spoil) => {
  const file = contents(start);
  spoil(file.variables);
  await expect(forecast(file)).rejects.toThrow(fault);
  expect(readdirSync(folder)).toEqual(["in.nc"]);
});

const command = (source, ...flags) =>
  ensda(
    [
      "forecast",
      source,
      "--initial",
      "in.nc",
      "--hours",
      "12",
      "--out",
      "out.nc",
      "--threads",
      "1",
      "--json",
      ...flags,
    ],
    { cwd: folder },
  );

it("the command exits with 3 on a blow-up and 2 on a bad option, leaving no output", async () => {
  writeNetcdf(at("in.nc"), contents(start));
  const [blown, mistyped] = await Promise.all([
    command("two-level", "--set", "stepsPerDay=2", "--set", "dragDays=0.001"),
    command("two-level", "--set", "dragDay=1"),
  ]);
  expect([blown.status, JSON.parse(blown.stdout).status]).toEqual([3, "blew-up"]);
  expect(mistyped).toMatchObject({ status: 2, stderr: expect.stringContaining('"dragDays"') });
  expect(readdirSync(folder)).toEqual(["in.nc"]);
});

it("the command, run as an external model from a config, gives the same bits as the model", async () => {
  writeNetcdf(at("in.nc"), contents(start));
  const program = [process.execPath, join(process.cwd(), "dist/cli.js"), "forecast", "two-level", "--threads", 1];
  const files = ["--initial", "{input}", "--hours", "{hours}", "--out", "{output}"];
  const external = {
    type: "external",
    command: [...program, ...files],
    like: { type: "two-level", truncation: 7 },
    parallel: 2,
  };
  writeFileSync(at("model.json"), JSON.stringify({ model: external }));
  const { stdout, stderr } = await command("model.json");
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toMatchObject({ status: "ok", members: 2, hours: 12 });
  expect([...readNetcdf(at("out.nc")).variables.u.values]).toEqual(contents(expected).variables.u.values);
});
