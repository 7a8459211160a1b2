import { expect, it } from "vitest";
import { resolveConfig } from "../../lib/config/config.js";
import { createContext } from "../../lib/core/context.js";
import { createBackend } from "../../lib/index.js";
import { MODEL_ERROR_METHODS_ENTRY } from "../../lib/studies/reproduce/li/chapter-4/entry.js";
import { leadingEofs } from "../../lib/studies/reproduce/li/chapter-4/error-patterns.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";

it("tells diurnal EOFs from a semidiurnal and a slow one", async () => {
  const waves = (hours: number) => [
    3 * Math.cos((2 * Math.PI * hours) / 24 + 1),
    Math.cos((2 * Math.PI * hours) / 12),
    Math.sin((2 * Math.PI * hours) / 48),
  ];
  const values = Float64Array.from(Array.from({ length: 8 }, (_, sample) => waves(6 * sample)).flat());
  const context = createContext(createBackend({ name: "reference" }), 1, 0);
  // The weighted variances are 4.5, 3 and 0.5.
  const eofs = await leadingEofs({ members: 8, size: 3, values }, Float64Array.of(1, 3, 1), context);
  const near = (list: number[]) => list.map((value) => expect.closeTo(value, 8));
  expect(eofs.map((eof) => eof.percentOfVariance)).toEqual(near([56.25, 37.5, 6.25]));
  expect(eofs.map((eof) => eof.diurnalPercent)).toEqual(near([100, 0, 0]));
  expect(eofs[0].pattern.map(Math.abs)).toEqual(near([Math.sqrt(4.5), 0, 0]));
});

it("pairs Li's methods by seed, and gives no forecast score to one whose forecasts blew up", async () => {
  const errors = {
    "constant-inflation 1.05": 12,
    "constant-inflation 4": 6,
    additive: 4,
    "simplified,additive": 5,
    "dee-da-silva,additive": 2,
    "low-dimensional-correction,additive": 1,
    "dee-da-silva,constant-inflation 1.05": 8,
    "low-dimensional-correction,constant-inflation 1.05": 3,
  };
  const nameOf = ({ type, simplified, covarianceFactor }) =>
    simplified ? "simplified" : [type, covarianceFactor].join(" ").trim();
  const resultOf = (config) => {
    const relative = errors[resolveConfig(config).treatments.map(nameOf).join()];
    const score = { error: relative * config.seed, spread: 1 };
    const forecastScores = { blewUp: relative === 1 ? 1 : 0, leads: [{ ...score, variableSplit: { q850hPa: score } }] };
    return { status: "ok", analysis: score, background: score, diagnostics: { forecastScores } };
  };
  const { rows, figures } = await MODEL_ERROR_METHODS_ENTRY.run({
    seeds: [1, 2, 3],
    runBatch: async (configs) => configs.map(resultOf),
    stored: async () => ({ mean: [], eofs: [], stateEofs: [] }),
  });
  const ratios = (stage: string) => rows.filter(({ label }) => label.startsWith(`${stage}:`)).map(judge);
  expect(ratios("Analysis").map(({ ours, verdict }) => `${ours.value.toFixed(2)} ${verdict}`)).toEqual([
    "2.00 agrees",
    "1.50 agrees",
    "0.80 differs",
    "2.50 agrees",
    "2.00 agrees",
    "2.00 agrees",
    "0.75 differs",
  ]);
  expect(ratios("48 h").map(({ ours }) => ours.value)[4]).toBeNaN();
  const [multiplicative] = figures.find(({ title }) => title.endsWith("forecast error of humidity")).series;
  expect(multiplicative.y[multiplicative.x.indexOf(850)]).toBe(12_000);
});
