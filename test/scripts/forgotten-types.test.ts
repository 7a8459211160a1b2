import { join } from "node:path";
import { expect, test } from "vitest";
import { forgottenTypes } from "../../scripts/lib/forgotten-types.mjs";
import { userFolder } from "../support/user-folder.js";

test("the check of exports follows signatures, and not bodies, private members or kernels", () => {
  const folder = userFolder({
    "one.ts": 'export { run, Shown, type Results } from "./parts.js";',
    "two.ts": 'export type { Options as RunOptions } from "./parts.js";',
    "parts.ts": `
      interface Base { deep: Deep }
      type Deep = number;
      type Local = 1; type Secret = 2; type Pooled = 3; type Behind = 4; type Summary = 5;
      interface SpectralKernels { behind: Behind }
      export interface Options extends Base {
        kernels: SpectralKernels;
        /** @internal */
        pooled: Pooled;
      }
      export function run<Given>(options: Options, given: Given): void { const local: Local = 1; }
      export class Shown { #secret?: Secret; private other?: Secret }
      function summarize(): Summary { return 5; }
      const TABLE = { start: summarize };
      export type Results = typeof TABLE;`,
  });
  const found = forgottenTypes([join(folder, "one.ts"), join(folder, "two.ts")]);
  expect(found.map(({ name, mentionedBy }) => `${name} in ${mentionedBy}`).sort()).toEqual([
    "Base in Options",
    "Deep in Base",
    "Summary in summarize",
  ]);
});
