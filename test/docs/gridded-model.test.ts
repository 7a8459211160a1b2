import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ensda, settings } from "../support/command.js";
import { readNetcdf } from "../support/netcdf.js";
import { expectSameRun } from "../support/run-directories.js";
import { ROOT, userFolder } from "../support/user-folder.js";

const [MODEL, CONFIG] = ["mjs", "yaml"].map((suffix) => join(ROOT, "examples", `gridded-model.${suffix}`));
const SHORT = ["--spinup", "2", "--members", "8", "--threads", "1"];

async function succeed(...args) {
  const { status, stdout, stderr } = await ensda([...args, "--json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

it("is under 60 lines", () => {
  expect(readFileSync(MODEL, "utf8").split("\n").length).toBeLessThan(60);
});

it("resumes from a checkpoint, and has maps in its report", async () => {
  const [whole, resumed] = ["whole", "resumed"].map((name) => join(userFolder(), name));
  const { background, analysis, units } = await succeed("run", CONFIG, ...SHORT, "--cycles", "6", "--out", whole);
  expect(analysis.error).toBeLessThan(background.error);
  expect(units).toBe("ppm");
  await succeed("run", CONFIG, ...SHORT, "--cycles", "3", "--out", resumed);
  await succeed("run", "--resume", "--cycles", "6", "--threads", "1", "--out", resumed);
  expectSameRun(resumed, whole);
  expect(readFileSync(join(whole, "plot-data.json"), "utf8")).toMatch(/"kind":\s*"grid"/);
  await succeed("report", whole);
  expect(readFileSync(join(whole, "report.html"), "utf8")).toMatch(/Background error: tracer[\s\S]*120°W/);
});

it("is swept", async () => {
  const out = join(userFolder(), "sweep");
  const vary = [
    "--vary",
    "observations.errorSd=0.1,5",
    "--jobs",
    "1",
    ...settings("spinup=2", "cycles=4", "members=8"),
  ];
  await succeed("sweep", CONFIG, ...vary, "--out", out);
  const [header, ...rows] = readFileSync(join(out, "results.csv"), "utf8")
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  const [precise, vague] = rows.map((row) => Number(row[header.indexOf("mean")]));
  expect(precise).toBeLessThan(vague);
});

it("takes an observation from a file, and changes only what is within the cutoff", async () => {
  const folder = userFolder({
    "tracer.csv": "time,lat,lon,variable,value,error\n2024-01-01T06:00,45,100,tracer,1,0.001\n",
  });
  const config = {
    model: { type: "module", path: MODEL },
    observations: { type: "file", path: "tracer.csv", start: "2024-01-01T00:00" },
    filter: { type: "letkf", localization: { type: "gaspari-cohn", cutoffKm: 3000 } },
    members: 8,
  };
  writeFileSync(join(folder, "run.json"), JSON.stringify(config));
  await succeed("run", join(folder, "run.json"), "--threads", "1", "--fields-every", "1", "--out", join(folder, "out"));
  const [file] = readdirSync(join(folder, "out", "fields"));
  const { variables } = readNetcdf(join(folder, "out", "fields", file));
  const [before, after] = ["background", "analysis"].map((stage) => variables[`tracer_${stage}_mean`].values);
  const at = (latitude, longitude) => ((85 - latitude) / 10) * 36 + longitude / 10;
  expect(after[at(45, 100)]).toBeCloseTo(1, 3);
  // 2200 km and 3300 km to the south.
  expect(Math.abs(after[at(25, 100)] - before[at(25, 100)])).toBeGreaterThan(1e-6);
  expect(after[at(15, 100)]).toBeCloseTo(before[at(15, 100)], 12);
});
