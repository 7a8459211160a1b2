import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { resolveConfig } from "../../lib/config/config.js";
import { parseAssignment, withOverride } from "../../lib/config/overrides.js";
import { buildExperiment, presetConfig, presetNames, readConfig } from "../../lib/index.js";

const folder = mkdtempSync(join(tmpdir(), "ensda-config-"));
afterAll(() => rmSync(folder, { recursive: true }));

function set(assignment) {
  const { path, value } = parseAssignment(assignment);
  return resolveConfig(withOverride(presetConfig("two-level"), path, value));
}

function read(text) {
  writeFileSync(join(folder, "config.yaml"), text);
  return readConfig(join(folder, "config.yaml"));
}

describe("configs", () => {
  it.each(presetNames())("builds %s, and resolving it twice changes nothing", async (name) => {
    const resolved = resolveConfig(presetConfig(name));
    expect(resolveConfig(JSON.parse(JSON.stringify(resolved)))).toEqual(resolved);
    expect((await buildExperiment(resolved)).filter.name).toBe(resolved.filter.type);
  });

  it("changes, adds and removes list entries by type or position", () => {
    expect(set("treatments.rtps.alpha=0.6").treatments[0].alpha).toBe(0.6);
    expect(set("treatments.1.scale=2").treatments[1].scale).toBe(2);
    expect(set("treatments.2={type: rtpp, alpha: 0.1}").treatments).toHaveLength(3);
    expect(set("treatments.rtps=null").treatments.map(({ type }) => type)).toEqual(["additive"]);
    expect(set("filter.localization=null").filter).toEqual({ type: "ensrf" });
  });

  it.each([
    ["filter.localisation.cutoffKm=1", 'filter.localisation: unknown key. Did you mean "localization"?'],
    ["filter.localization.cutofKm=1", 'filter.localization.cutofKm: unknown key. Did you mean "cutoffKm"?'],
    ["filter.localization.cutoff=1", "filter.localization: expected either cutoffKm"],
    ["filter.type=letfk", 'filter.type: unknown name "letfk". Did you mean "letkf"?'],
    ["filter.type=etkf", "filter.localization: the ETKF is global"],
    ["filter=letkf", "filter: expected settings with a type: ensrf"],
    ["treatments.rtps.alpha=-1", "treatments.0.alpha: expected at least 0, got -1"],
    ["treatments.additive.on=prior", 'treatments.1.on: unknown name "prior"'],
    ["treatments.rpts.alpha=1", 'Did you mean "rtps"?'],
    ["treatments.5.alpha=1", "the list has only 2 entries"],
    ["observations.errorSd=0", "observations.errorSd: expected more than 0, got 0"],
    ["members=2.5", "members: expected a whole number, got 2.5"],
    ["members=many", 'members: expected a finite number, got "many"'],
    ["members.count=3", 'has no setting "count"'],
    ["version=3", "a later format needs a later ensda"],
    ["__proto__.x=1", "not a path of settings"],
    ["members", "expected key=value"],
  ])("explains %s", (assignment, message) => {
    expect(() => set(assignment)).toThrow(message);
  });

  it("lays a file over its preset, and finds files relative to it", async () => {
    const config = await read(
      "preset: two-level\nfilter: { localization: { cutoffKm: 2000 } }\nobservations: { stations: list.txt }",
    );
    expect(config.filter).toEqual({ type: "ensrf", localization: { type: "gaspari-cohn", cutoffKm: 2000 } });
    expect(config.observations.stations).toBe(join(folder, "list.txt"));
    expect((await read("preset: two-level\nfilter: { type: etkf }")).filter).toEqual({ type: "etkf" });
  });

  it.each([
    ["members: 3\nmembers: 4", /unique.*line 2/],
    ["just words", /expected settings/],
    ["a: &a [*a]", /config.yaml/],
    ["preset: two-levels", /Did you mean "two-level"/],
    ["preset: two-level\nmembrs: null", /Did you mean "members"/],
  ])("refuses the file %j", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});
