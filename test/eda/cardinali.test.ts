import { expect, it } from "vitest";
import { resolveConfig } from "../../lib/config/config.js";
import { CARDINALI_ENTRY } from "../../lib/studies/reproduce/cardinali/entry.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";

/** A result whose every figure follows from the configuration's spread, on the paper's scale, and from the seed. */
function resultOf(config) {
  const { filter, model, seed } = resolveConfig(config);
  const plain = filter.backgrounds === "control" ? 0.4 : model.sppt ? 1.25 : 1;
  const size = filter.backgroundNoise ? 1.65 * plain : plain;
  const lead = (leadHours) => ({ leadHours, spreadErrorRatio: { mean: size / 1.25 }, crpsSkill: { mean: 0.5 } });
  return {
    status: "ok",
    background: { error: 1, spread: size * (10 + seed) },
    diagnostics: {
      observationInfluence: { all: { influence: { mean: size / 10 } } },
      varianceConsistency: { high: { vcc: 2 - size }, low: { vcc: size - 2 } },
      forecastScores: { leads: [0, 24, 48].map(lead) },
      normalModes: { background: { byWavenumber: { balanced: [4, 4], eastward: [9, 0], westward: [1, 4] } } },
    },
  };
}

it("cardinali pairs its five configurations by seed, and lets a claim fail", async () => {
  const runBatch = async (configs) => configs.map(resultOf);
  const { rows } = await CARDINALI_ENTRY.run({ quick: true, seeds: [1, 2, 3], runBatch });
  const judged = Object.fromEntries(rows.map((row) => [row.label, judge(row)]));
  expect(judged["Spread: ST + XB / OBS"].ours.value).toBeCloseTo(1.25 * 1.65, 12);
  expect(judged["Balanced spread, %: XB"].ours.value).toBeCloseTo(40, 12);
  const agreeing = [
    "Spread: OBS-OBS / OBS",
    "Spread: XB less ST",
    "Influence: XB less ST",
    "Size of the VCC: XB less ST",
  ];
  expect(agreeing.map((label) => judged[label].verdict)).toEqual(agreeing.map(() => "agrees"));
  // XB's spread is too great here, and ST's just right.
  expect(judged["Unreliability: XB less ST"].verdict).toBe("differs");
});
