import { appendFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { localImports } from "../../lib/config/module-imports.js";
import { ensda } from "../support/command.js";
import { runScript, userFolder } from "../support/user-folder.js";

const COUNTS = { members: 8, cycles: 4, spinup: 0 };
const BUILT_IN = {
  model: { type: "lorenz-96", size: 12 },
  observations: { type: "direct" },
  filter: { type: "etkf" },
  treatments: [{ type: "rtps", alpha: 0.5 }],
  ...COUNTS,
};
const own = (name) => ({ type: "module", path: "parts.ts", export: name });
const OWN = {
  model: own("model"),
  observations: own("network"),
  filter: own("filter"),
  treatments: [{ ...own("relaxation"), options: { alpha: 0.5 } }],
  diagnostics: [own("counter")],
  ...COUNTS,
};

const FILES = {
  "parts.ts": `
    import { etkf, type Model } from "ensda";
    import type { Diagnostic } from "ensda/extend";
    import { rtps } from "ensda/methods";
    import { direct, lorenz96 } from "ensda/models";
    import { size } from "./size.js";
    export { counter } from "./counter";
    export const model: Model = lorenz96({ size });
    export const network = direct();
    export const filter = etkf();
    export const relaxation = ({ alpha }: { alpha: number }) => rtps({ alpha });`,
  "size.ts": 'import { half } from "./half.mjs"; export const size: number = 2 * half;',
  "half.mjs": "export const half = 6;",
  "counter.ts": `
    export const counter = {
      name: "count",
      start() {
        const count: Float64Array = new Float64Array(1);
        const restore = (saved: { count: Float64Array }) => count.set(saved.count);
        return { analysis: () => void count[0]++, summary: () => count[0], save: () => ({ count }), restore };
      },
    };`,
  "own.json": JSON.stringify(OWN),
  "built-in.json": JSON.stringify(BUILT_IN),
};

async function json(cwd, ...args) {
  const { status, stdout, stderr } = await ensda([...args, "--threads", "1", "--json"], { cwd });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe("TypeScript modules in a config", () => {
  test("give the numbers of the components that they wrap, and a resume notices a changed import", async () => {
    const cwd = userFolder(FILES);
    const result = await json(cwd, "run", "own.json", "--out", "run");
    expect(result.analysis).toEqual((await json(cwd, "run", "built-in.json")).analysis);
    expect(result.diagnostics).toEqual({ count: 4 });
    expect(readdirSync(join(cwd, "node_modules"))).toEqual(["ensda"]);
    const imports = await localImports(join(cwd, "parts.ts"));
    expect(imports.map(({ name }) => name).sort()).toEqual(["counter.ts", "half.mjs", "size.ts"]);
    appendFileSync(join(cwd, "size.ts"), "\n// changed");
    const { status, stderr } = await ensda(["run", "own.json", "--out", "run", "--resume"], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining("the contents of size.ts")]);
  });

  test("run in a sweep's workers", async () => {
    const cwd = userFolder(FILES);
    const errors = async (file, key) => {
      const args = ["sweep", file, "--vary", `${key}=0.2,0.6`, "--out", `${file}.sweep`, "--threads", "2", "--json"];
      const { status, stdout, stderr } = await ensda(args, { cwd });
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout).cells.map((cell) => cell.runs[0].analysis.error);
    };
    const found = await errors("own.json", "treatments.0.options.alpha");
    expect(new Set(found).size).toBe(2);
    expect(found).toEqual(await errors("built-in.json", "treatments.0.alpha"));
  });

  test("have a syntax error named by file and line", async () => {
    const cwd = userFolder({ ...FILES, "size.ts": "// one\n// two\nexport const size: = 12;" });
    const { status, stderr } = await ensda(["run", "own.json"], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(/parts\.ts: cannot load the module: [\s\S]*size\.ts:3:/);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test.each([
    ["main.mjs", "(name) => import(name)"],
    ["main.cjs", "require"],
  ])("share one copy of every entry point with %s", async (program, load) => {
    const cwd = userFolder({
      "probe.ts": `
        import { EnsdaError } from "ensda/extend";
        import { lorenz96 } from "ensda";
        export default () => Object.assign(lorenz96(), { seen: [EnsdaError, lorenz96] as unknown[] });`,
    });
    const config = JSON.stringify({ ...BUILT_IN, model: { type: "module", path: "probe.ts" } });
    writeFileSync(
      join(cwd, program),
      `Promise.all(["", "/models", "/methods", "/extend", "/testing"].map((path) => (${load})("ensda" + path))).then(
        async ([ensda, models, methods, extend, testing]) => {
          const { seen } = (await ensda.buildExperiment(${config})).model;
          const pairs = [[seen[0], ensda.EnsdaError], [seen[1], models.lorenz96], [extend.EnsdaError, ensda.EnsdaError],
            [methods.letkf, ensda.letkf], [testing.checkLinearization, ensda.checkLinearization]];
          console.log(pairs.map(([one, other]) => typeof one === "function" && one === other).join());
        });`,
    );
    expect((await runScript(program, cwd)).stdout).toBe("true,true,true,true,true\n");
  });
});
