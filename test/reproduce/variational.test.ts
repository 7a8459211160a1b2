import { expect, it } from "vitest";
import { VARIATIONAL_ENTRY } from "../../lib/studies/reproduce/variational.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";

it("compares each method with 3D-Var on the same seed", async () => {
  const scores = (error: number) => ({ analysis: { error }, background: { error: error + 1 } });
  const resultOf = ({ filter, seed }) => {
    const ofSeed = 10 * seed;
    if (filter.type === "hybrid") return { status: "ok", ...scores(ofSeed + 2) };
    return { status: "ok", ...scores(filter.type === "3dvar" ? ofSeed : ofSeed - 1) };
  };
  const runBatch = async (configs) => configs.map(resultOf);
  const { rows } = await VARIATIONAL_ENTRY.run({ quick: false, seeds: [1, 2, 3], runBatch });
  const claims = rows.filter(({ kind }) => kind === "claim").map(judge);
  expect(claims.map(({ ours }) => ours.value)).toEqual([-1, -1, 2, -1, 2]);
  expect(claims.map(({ verdict }) => verdict)).toEqual(["agrees", "agrees", "differs", "agrees", "differs"]);
});
