import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { createBackend, externalModel } from "../../lib/index.js";
import { writeNetcdf } from "../support/netcdf.js";

let folder: string;
const at = (name: string) => join(folder, name);
const lines = (name: string) => readFileSync(at(name), "utf8").trim().split("\n");
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "ensda external "));
  mkdirSync(at("scratch"));
});
afterEach(() => {
  expect(readdirSync(at("scratch"))).toEqual([]);
  rmSync(folder, { recursive: true });
});

/** Advances four members with a script whose $1, $2 and $3 are the input, the output and the member. */
async function advance(script, { signal, extra = [], ...options } = {}) {
  const command = ["sh", "-c", script, "sh", "{input}", "{output}", "{member}", ...extra];
  const model = externalModel({ command, size: 1, cwd: folder, scratchFolder: at("scratch"), ...options });
  const ensemble = { members: 4, size: 1, values: Float64Array.of(1, 2, 3, 4) };
  await model.forecast(ensemble, {
    ...createContext(createBackend({ name: "reference" }), 1, 2, signal),
    startHours: 6,
    hours: 1.5,
  });
  return [...ensemble.values];
}

const answer = (name, values) =>
  writeNetcdf(at(name), { dimensions: { element: 1 }, variables: { state: { dimensions: ["element"], values } } });

it("gives each member its own answer, and passes arguments as they are", async () => {
  for (const member of [0, 1, 2, 3]) answer(`${member}.nc`, [member === 3 ? Number.NaN : 10 * member]);
  const extra = ["$HOME; *", "{startHours}+{hours} in {cycle}", "{seed}"];
  const values = await advance('cp $3.nc "$2"; echo "$4|$5|$WORD" > said; echo $6 >> seeds', {
    extra,
    env: { WORD: "w" },
  });
  expect(values).toEqual([0, 10, 20, Number.NaN]);
  expect(lines("said")).toEqual(["$HOME; *|6+1.5 in 2|w"]);
  expect(new Set(lines("seeds")).size).toBe(4);
});

it("runs as many members at once as it is allowed, and no more", async () => {
  const script =
    'echo 1 >> log; until [ $(wc -l < log) -ge 2 ]; do sleep 0.01; done; sleep 0.05; echo -1 >> log; cp "$1" "$2"';
  expect(await advance(script, { parallel: 2, timeoutSeconds: 4 })).toEqual([1, 2, 3, 4]);
  let running = 0;
  expect(Math.max(...lines("log").map((change) => (running += Number(change))))).toBe(2);
});

it.each([
  [
    "[ $3 = 2 ] && { seq 50 >&2; echo CFL >&2; exit 7; }; sleep 60",
    /member 2, from hour 6: sh exited with status 7\n42\n.*CFL$/s,
  ],
  ["true", /exited without writing/],
  ['echo text > "$2"', /not a NetCDF file/],
  ['cp unwritten.nc "$2"', /state is missing/],
])("names the member that fails, and stops the others: %s", async (script, fault) => {
  answer("unwritten.nc");
  await expect(advance(script, { parallel: 4 })).rejects.toThrow(fault);
});

const BEATING_CHILD = "(while :; do echo >> beats; sleep 0.01; done) & wait";

async function expectNoMoreBeats() {
  await setTimeout(30);
  rmSync(at("beats"));
  await setTimeout(100);
  expect(existsSync(at("beats"))).toBe(false);
}

it("ends the program's children too at the timeout", async () => {
  await expect(advance(BEATING_CHILD, { timeoutSeconds: 0.4 })).rejects.toThrow(/member 0.*timeout of 0.4 s/);
  await expectNoMoreBeats();
});

it("ends them when aborted", async () => {
  const controller = new AbortController();
  const running = advance(BEATING_CHILD, { signal: controller.signal });
  await vi.waitUntil(() => existsSync(at("beats")), 4000);
  controller.abort();
  await expect(running).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
  await expectNoMoreBeats();
});

it.each([
  [{ command: ["./absent", "{scratch}"] }, /no such program/],
  [{ command: "model {input} {output}" }, /expected a list/],
  [{ command: ["model", "{input}"] }, /\{output\}/],
  [{ size: undefined }, /exactly one of/],
  [
    { size: undefined, layout: { dimensions: [], variables: [{ name: "a", dimensions: ["x"] }] } },
    /unknown dimension "x"/,
  ],
])("refuses %j", async (options, fault) => {
  await expect(advance("", options)).rejects.toThrow(fault);
});
