import { expect, it } from "vitest";
import { presetConfig } from "../../lib/config/presets/presets.js";
import { TWO_LEVEL_BEST_ENTRY } from "../../lib/studies/reproduce/two-level-best.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";

it("two-level-best differs from two-level only in its filter and treatments", () => {
  const { filter, treatments } = presetConfig("two-level");
  expect({ ...presetConfig("two-level-best"), filter, treatments }).toEqual(presetConfig("two-level"));
});

/** The last row, if two-level scores 8, 10 and 20 on seeds 1 to 3, and two-level-best as given. */
async function gainRow(bestErrors: number[]) {
  const resultOf = ({ filter, seed }) => {
    const error = (filter.type === "ensrf" ? [8, 10, 20] : bestErrors)[seed - 1];
    return { status: "ok", background: { error, spread: 1 } };
  };
  const runBatch = async (configs) => configs.map(resultOf);
  const { rows } = await TWO_LEVEL_BEST_ENTRY.run({ quick: false, seeds: [1, 2, 3], runBatch });
  return rows.at(-1);
}

it("pairs the gain by seed, and asks for more than 5%", async () => {
  const row = await gainRow([7.2, 8.9, 18.2]);
  expect(row.samples).toEqual([10, 11, 9].map((gain) => expect.closeTo(gain, 10)));
  expect(judge(row).verdict).toBe("agrees");
  expect(judge(await gainRow([7.76, 9.69, 19.42])).verdict).toBe("differs");
});
