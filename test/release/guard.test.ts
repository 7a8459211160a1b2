/** The guard itself: it catches each kind of break, and lets additions through. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commandBreaks, helpOf, parseHelp } from "./guard/commands.mjs";
import { configBreaks, configPlace } from "./guard/config.mjs";
import { layoutBreaks, layoutsIn } from "./guard/layouts.mjs";
import { builtPackage, RECORDS, readJson } from "./guard/package.mjs";
import { inScratch } from "./guard/scratch.mjs";
import { typeBreaks } from "./guard/types.mjs";
import { keysOf, missingFrom, valueBreaks } from "./guard/values.mjs";

const built = builtPackage();
const records = join(RECORDS, "0.1.0");

function replaced(text: string, from: string | RegExp, to: string) {
  const result = text.replace(from, to);
  expect(result).not.toBe(text);
  return result;
}

describe("the guard of types", () => {
  const RELEASED = `
    declare class Stream { #private; normal(): number }
    interface Setup { members: number; random(): Stream }
    export interface Model { size: number; start(setup: Setup): void }
    interface Options { model: Model; version?: 1; seed?: number; sites: readonly string[]; on?: "prior" | "posterior" }
    export interface Result { status: "ok" | "lost"; error: number; scores: { spread?: number }[]; format: 1 }
    export declare function run(options: Options, name?: string | number): Promise<Result>;
    export declare function ring(): Model;
    export {};`;

  const breaksAfter = (from: string | RegExp, to: string) =>
    inScratch((folder) => {
      const paths = ["old.d.ts", "new.d.ts"].map((name) => join(folder, name));
      writeFileSync(paths[0], RELEASED);
      writeFileSync(paths[1], replaced(RELEASED, from, to));
      return typeBreaks(...paths, []);
    });

  it.each([
    ["a removed function", "export declare function ring", "declare function ring", "ring: is gone"],
    ["a type no longer exported", "export interface Result", "interface Result", "Result: is gone"],
    ["a narrowed argument", "string | number", "string", "run(name): was number, and is now string"],
    ["an argument now required", "name?:", "name:", "run: needs more arguments"],
    ["a removed optional option", "seed?: number;", "", "run(options).seed: is gone"],
    ["an option now required", "seed?:", "seed:", "run(options).seed"],
    ["a new required option", "seed?:", "size: number; seed?:", "run(options).size: is now required"],
    ["a removed choice", ' | "posterior"', "", "run(options).on"],
    ["a list that must now be mutable", "readonly string", "string", "run(options).sites"],
    ["a result that may now be absent", "error:", "error?:", "run().error"],
    ["a result of another type", "error: number", "error: number | string", "run().error"],
    ["a removed optional result", "spread?:", "width?:", "run().scores.spread: is gone"],
    ["a new duty of users' models", "size: number;", "size: number; name: string;", "Model.name: is now required"],
    ["less for users' models to read", "members: number;", "", "start(setup).members: is gone"],
    ["a removed method of a class", "normal(): number", "", "normal: is gone"],
  ])("catches %s", async (_, from, to, fault) => {
    expect((await breaksAfter(from, to)).join("\n")).toContain(fault);
  });

  it.each([
    ["a new export", "export {};", "export declare function more(): void; export {};"],
    ["a renamed inner type", /Options/g, "Settings"],
    ["a new option", "seed?:", "size?: number; seed?:"],
    ["a later version", /: 1\b/g, ": 1 | 2"],
    ["a new status and result", '"lost";', '"lost" | "stopped"; warnings: string[];'],
    ["more for users' models to read", "members: number;", "members: number; warn(text: string): void;"],
    ["a second shape of model", "model: Model;", "model: Model | { advance(): void };"],
    ["a new overload", "export declare function run", "export declare function run(): void; $&"],
  ])("passes %s", async (_, from, to) => {
    expect(await breaksAfter(from, to)).toEqual([]);
  });
});

describe("the guard of commands", () => {
  it("catches a flag that is removed or narrowed", async () => {
    const help = await helpOf(built, "ensda run");
    const breaksAfter = (from: string | RegExp, to: string) =>
      commandBreaks(parseHelp(help), parseHelp(replaced(help, from, to)));
    expect(breaksAfter(/^ {2}--mpi /m, "  --ranks ")).toEqual(["--mpi: is gone"]);
    expect(breaksAfter(/^ {2}--json /m, "  --json <file> ")).toEqual([
      "--json: its value was none, and is now required",
    ]);
    expect(breaksAfter('"reference"', '"plain"')).toEqual(["--backend: has lost the choice reference"]);
    expect(breaksAfter(/\b60\)/, "30)")).toEqual(["--checkpoint-seconds: its default is no longer 60"]);
    expect(breaksAfter("[preset-or-config]", "<preset-or-config>")).toHaveLength(1);
    expect(breaksAfter(/^ {2}--json /m, "  --quiet  say less\n  -j, --json ")).toEqual([]);
  });
});

describe("the guard of configs", () => {
  const breaksWith = (change) =>
    inScratch((folder) => configBreaks(change(configPlace(built.library, folder)), readJson(records, "config.json")));

  it("catches a removed option and a changed default", async () => {
    const breaks = await breaksWith((place) => async (config) => {
      if (config.filter.weightStride) return { faults: ["unknown key"] };
      return place(config.truth?.type === "lorenz-96" ? { ...config, truth: { forcing: 9, ...config.truth } } : config);
    });
    expect(breaks).toContain("config.filter(letkf).weightStride: 1 is refused (unknown key)");
    expect(breaks).toContain("the default of config.truth(lorenz-96).forcing: was 8, and is now 9");
  });
});

describe("the guard of stored files", () => {
  const file = "runs/anderson/checkpoints/cycle-0000000004.ckpt";

  it("catches a renamed array, unless the version is raised", () => {
    const released = layoutsIn(join(records, "stored", "made"));
    const keys = released[file].keys.map((key) => key.replace("ensemble/values", "members"));
    expect(layoutBreaks(released, { ...released, [file]: { version: 1, keys } })).toEqual([
      `${file} has lost run/ensemble/values[32], but its version is not raised`,
    ]);
    expect(layoutBreaks(released, { ...released, [file]: { version: 2, keys } })).toEqual([]);
  });

  it("catches a key of another name or type, and a number that has moved", () => {
    const keys = keysOf({ cells: [{ error: 1, seed: 1 }] });
    expect(missingFrom(keysOf({ cells: [{ error: "1", seed: 2, more: 1 }] }), keys)).toEqual([
      ".cells[].error: number",
    ]);
    expect(missingFrom(keysOf({ cells: [{ error: 1 }] }), keys)).toContain(".cells[].seed");
    expect(valueBreaks([1, 2], [1 + 1e-7, 2 + 1e-5], { tolerance: 1e-6 })).toEqual([".1: was 2, and is now 2.00001"]);
  });
});
