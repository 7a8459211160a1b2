import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";

const inRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Runs the layering step of `npm run lint` on a lib/ of these files, each of which imports only a type. */
function lint(imports: Record<string, string | undefined>) {
  const cwd = mkdtempSync(join(tmpdir(), "ensda-layering-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, target] of Object.entries(imports)) {
    const path = join(cwd, "lib", `${name}.ts`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      target ? `import type { T as U } from "${target}.js"; export type T = U[];` : "export type T = 1;",
    );
  }
  const steps: string[] = JSON.parse(readFileSync(inRoot("package.json"), "utf8")).scripts.lint.split(" && ");
  const [command, ...args] = steps.flatMap((step) => (step.startsWith("depcruise") ? step.split(" ") : []));
  const config = ["--config", inRoot(".dependency-cruiser.mjs")];
  const { status, stdout } = spawnSync(inRoot(`node_modules/.bin/${command}`), [...args, ...config], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
  });
  return {
    status,
    faults: [...stdout.matchAll(/error ([\w-]+): lib\/(\S+)\.ts/g)].map(([, ...fault]) => fault.join(" ")),
  };
}

const SOUND = {
  index: "./cli/main",
  "cli/main": "../tools/check",
  "tools/check": "../backend/reference/sums",
  "backend/create": "./reference/sums",
  "backend/reference/sums": "../../core/base",
  "core/base": undefined,
};

it("passes a tree that keeps to the layout", () => {
  expect(lint(SOUND)).toEqual({ status: 0, faults: [] });
});

it("names each breach of the layout, and fails", () => {
  const { status, faults } = lint({
    ...SOUND,
    "core/upward": "../backend/create",
    "io/egg": "./hen",
    "io/hen": "./egg",
    "tools/backward": "../cli/main",
    "grids/through-the-entry": "../index",
    "models/borrower": "../backend/reference/sums",
    "misc/stray": undefined,
  });
  expect(status).toBeGreaterThan(0);
  expect(faults.toSorted()).toEqual([
    "core-imports-downwards core/upward",
    "grids-imports-downwards grids/through-the-entry",
    "no-cycle io/egg",
    "no-file-outside-the-layout misc/stray",
    "reference-backend-stays-apart models/borrower",
    "tools-imports-downwards tools/backward",
  ]);
});
