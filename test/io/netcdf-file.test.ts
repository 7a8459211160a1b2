import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { linkSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { openNetcdfAddon } from "../../lib/io/netcdf/addon.js";
import { FORMATS } from "../../lib/io/netcdf/header.js";
import { NetcdfFile } from "../../lib/io/netcdf/netcdf-file.js";
import { withStagedOutputs } from "../../lib/io/staged-outputs.js";
import { readNetcdf, writeNetcdf } from "../support/netcdf.js";

/** In a namespace of its own, a process may mount a small disk that nobody else sees. */
const CAN_MOUNT = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", tmpdir()]).status === 0;
const ADDON = resolve("build/Release/ensda_netcdf.node");
let folder: string;
const at = (name: string) => join(folder, name);
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "ensda netcdf "));
});
afterEach(() => rmSync(folder, { recursive: true }));

const sample = (format) => ({
  format,
  dimensions: { time: 2, x: 3, letters: 4 },
  unlimited: ["time"],
  variables: {
    label: { type: "char", dimensions: ["x", "letters"], values: ["a", "°C", "four"] },
    packed: { type: "short", dimensions: ["time", "x"], values: [1, 2, 3, 4, 5, -9], attributes: { _FillValue: -9 } },
    height: { dimensions: ["time", "x"], values: [0.1, 0.2, 0.3, 0.4, 0.5, Number.NaN], attributes: { units: "m" } },
  },
});

describe.each(FORMATS)("a %s file", (format) => {
  it("gives back what was written, whole or by slab", () => {
    const { variables, ...header } = readNetcdf(writeNetcdf(at("a.nc"), sample(format)));
    expect(header).toMatchObject({ format, dimensions: { time: 2, x: 3 }, unlimited: ["time"] });
    for (const [name, { values, ...rest }] of Object.entries(sample(format).variables)) {
      expect(variables[name]).toMatchObject(rest);
      expect([...variables[name].values]).toEqual(values);
    }
    const file = NetcdfFile.open(at("a.nc"));
    expect([...file.read("height", { start: [0, 1], count: [2, 1] })]).toEqual([0.2, 0.5]);
    expect(() => file.read("height", { start: [0, 2], count: [1, 2] })).toThrow(/height.*bound/);
    expect(() => file.read("height", undefined, new Float64Array(5))).toThrow(/expected 6 values, got 5/);
    expect(() => file.read("hieght")).toThrow(/Did you mean "height"/);
    file.close();
    expect(() => file.read("height")).toThrow(/closed/);
  });

  it("is refused when it is cut short anywhere", () => {
    const bytes = readFileSync(writeNetcdf(at("a.nc"), sample(format)));
    for (const length of [9, 40, bytes.length >> 1, bytes.length - 30, bytes.length - 1]) {
      writeFileSync(at("cut.nc"), bytes.subarray(0, length));
      expect(() => NetcdfFile.open(at("cut.nc"))).toThrow(/cut\.nc.*cut short/);
    }
  });

  const fillDisk = `
      const addon = require(process.argv[1]);
      const variables = [{ name: "a", type: 6, dimensions: ["x"], attributes: [], deflateLevel: 0, chunks: [] }];
      const header = { format: ${FORMATS.indexOf(format) + 1}, dimensions: [{ name: "x", length: 1e5 }], variables, attributes: [] };
      try {
        const file = addon.create(process.argv[2], header);
        try { addon.writeDoubles(file, { variable: 0, start: [0], count: [1e5] }, new Float64Array(1e5)); } finally { addon.close(file); }
      } catch (error) { console.log(error.code, error.message); }`;

  it("reports running out of room, and the process ends normally", () => {
    const limited = ["-c", 'ulimit -f 64; exec "$@"', "sh", process.execPath, "-e", fillDisk, ADDON, at("a.nc")];
    expect(spawnSync("sh", limited, { encoding: "utf8" })).toMatchObject({
      status: 0,
      stdout: "ENSDA_DISK_FULL File too large\n",
      stderr: "",
    });
  });

  it.runIf(CAN_MOUNT).each([0, 64])("lets go of the file on a disk of 64 KiB with %i in use", (usedKib) => {
    const listOpen = `
      const fs = require("node:fs");
      const targetOf = (name) => { try { return fs.readlinkSync("/proc/self/fd/" + name); } catch { return ""; } };
      console.log(fs.readdirSync("/proc/self/fd").map(targetOf).filter((path) => /a\\.nc|abandoned/.test(path)));`;
    const prepare = `mount -t tmpfs -o size=64k tmpfs "$0" && head -c ${1024 * usedKib} /dev/zero > "$0/used" && exec "$@"`;
    const command = [process.execPath, "-e", fillDisk + listOpen, ADDON, at("a.nc")];
    expect(spawnSync("unshare", ["-rm", "sh", "-c", prepare, at(""), ...command], { encoding: "utf8" })).toMatchObject({
      status: 0,
      stdout: "ENSDA_DISK_FULL No space left on device\n[]\n",
    });
  });
});

it("copies a slab exactly", () => {
  const length = 2 ** 19 + 1;
  const values = new Float64Array(4 * length).map((_, index) => index);
  const stacked = { a: { type: "int", dimensions: ["t", "y", "x"], values } };
  const source = NetcdfFile.open(
    writeNetcdf(at("a.nc"), { dimensions: { t: 2, y: 2, x: length }, variables: stacked }),
  );
  const variables = [{ ...source.header.variables[0], dimensions: ["y", "x"] }];
  const target = NetcdfFile.create(at("b.nc"), { ...source.header, variables });
  target.copyFrom(source, "a", { start: [1, 0, 0], count: [1, 2, length] });
  expect(target.read("a").every((value, index) => value === 2 * length + index)).toBe(true);
  target.close();
  source.close();
});

it("keeps strings, 64-bit attributes and compression", () => {
  const attributes = { big: { type: "int64", value: 2n ** 62n + 1n }, names: { type: "string", value: ["a", "é"] } };
  const variables = {
    s: { type: "string", dimensions: ["x"], values: ["", "Zürich"] },
    z: { dimensions: ["x"], deflateLevel: 3, chunks: [1] },
  };
  expect(readNetcdf(writeNetcdf(at("a.nc"), { dimensions: { x: 2 }, variables, attributes }))).toMatchObject({
    variables,
    attributes: { big: 2n ** 62n + 1n, names: ["a", "é"] },
  });
});

it("refuses a variable too large to hold, and a value that its type would change", () => {
  const huge = { a: { dimensions: ["x", "y"], chunks: [10, 10] } };
  const path = writeNetcdf(at("a.nc"), { dimensions: { x: 1e6, y: 1e6 }, variables: huge });
  expect(() => readNetcdf(path)).toThrow(expect.objectContaining({ code: "ENSDA_TOO_LARGE" }));
  expect(() => writeNetcdf(at("b.nc"), { dimensions: {}, variables: { a: { type: "int", values: [0.5] } } })).toThrow(
    /0.5 cannot be stored/,
  );
});

it.each([
  ["lat,lon\n", /not a NetCDF file/],
  ["", /empty/],
  ["GRIB....", /GRIB/],
])("says what is wrong with the content %j", (content, fault) => {
  writeFileSync(at("a.nc"), content);
  expect(() => NetcdfFile.open(at("a.nc"))).toThrow(fault);
});

it("refuses a URL, here that of the test's own server", async () => {
  const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}/a.nc`;
  try {
    for (const path of [url, `[log]${url}`]) expect(() => NetcdfFile.open(path)).toThrow(/it is a URL/);
    expect(() => writeNetcdf(url, sample("classic"))).toThrow(/it is a URL/);
  } finally {
    server.close();
  }
});

it("serves several worker threads at once", async () => {
  const program = `
    const { workerData: [path, file], parentPort } = require("node:worker_threads");
    const addon = require(path), values = new Float64Array(3);
    let sum = 0;
    for (let turn = 0; turn < 50; turn++) {
      const dataset = addon.open(file);
      addon.readDoubles(dataset, { variable: 1, start: [0, 0], count: [1, 3] }, values);
      sum += values[2];
      if (turn > 0) addon.close(dataset);
    }
    parentPort.postMessage(sum);`;
  const workerData = [ADDON, writeNetcdf(at("a.nc"), sample("netcdf4"))];
  const workers = [0, 1, 2].map(() => new Worker(program, { eval: true, workerData }));
  const ended = workers.map((worker) => once(worker, "exit"));
  expect((await Promise.all(workers.map((worker) => once(worker, "message")))).flat()).toEqual([150, 150, 150]);
  await Promise.all(ended);
});

it("names the package and the command when the addon is not built", () => {
  expect(() => openNetcdfAddon(at("none.node"))).toThrow(/libnetcdf-dev.*ensda build/);
});

describe("staged outputs", () => {
  it("appear together on success, and a failure leaves what was there", async () => {
    const outputs = [at("a"), at("b")];
    const write = (text, fails) =>
      withStagedOutputs({ outputs, inputs: [] }, async (temporary) => {
        for (const output of outputs) writeFileSync(temporary(output), text);
        if (fails) throw new Error(`bad ${temporary(at("a"))}`);
      });
    await write("first", false);
    await expect(write("second", true)).rejects.toThrow(`bad ${at("a")}`);
    expect(readdirSync(folder).map((name) => readFileSync(at(name), "utf8"))).toEqual(["first", "first"]);
  });

  it.each([
    [["in"], /never overwritten/],
    [["soft"], /never overwritten/],
    [["hard"], /never overwritten/],
    [["a", "a"], /also the output/],
    [["."], /is a folder/],
    [["none/a"], /no folder/],
  ])("refuse %j before any work", async (names, fault) => {
    writeFileSync(at("in"), "");
    symlinkSync(at("in"), at("soft"));
    linkSync(at("in"), at("hard"));
    await expect(
      withStagedOutputs({ outputs: names.map(at), inputs: [at("in")] }, () => expect.unreachable()),
    ).rejects.toThrow(fault);
  });
});
