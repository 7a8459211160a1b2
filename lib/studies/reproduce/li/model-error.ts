/** Li's (2007) tables 5.4–5.6: the truth has an error in its forcing that the forecast model lacks. */
import type { Entry, Printed } from "../entry.js";
import { printedIn } from "../source.js";
import { ADAPTIVE_ERROR, adaptive, type Case, constant, type Limits, NO_LIMITS, runCases } from "./setup.js";

/** Half the width of the range that Li gives for a perfect model, −0.1 … 0.2, which is centred near its tuned Δ. */
const HALF_RANGE = 0.15;
const SEEDS = { full: 5, quick: 3 };
const BIAS_PER_ALPHA = 1.6;
const NEAR_A = "the limits on Δ were centred on Li's tuned value, after wider ones had failed";
const AS_VARIANCE = "α is read as a variance, against Li's equation 5.2, because that gives the table's errors";

/** One line of a table. Case A has a tuned constant Δ, B estimates Δ, and C estimates Δ and σ². */
interface Line {
  readonly alpha: number;
  readonly tunedDelta: number;
  readonly a: Case["published"];
  readonly b: Case["published"];
  readonly c: Case["published"];
  /** Case A's RMSE from an independent implementation. */
  readonly independent?: Printed;
}

/** Li gives no limits on Δ for these tables, and they matter, so B and C are run both with and without. */
function casesOf({ alpha, tunedDelta, a, b, c, independent }: Line, modelError: Case["modelError"]): Case[] {
  const caseOf = (name: string, treatments: Case["treatments"], published: Case["published"]): Case => {
    return { label: `α = ${alpha}, ${name}`, modelError, treatments, published };
  };
  const estimated = (name: string, limits: Limits): Case[] => [
    caseOf(`B, ${name}`, [adaptive("omb2", limits)], b),
    { ...caseOf(`C, ${name}`, [adaptive("omb2", limits), ADAPTIVE_ERROR], c), assumedVariance: 0.25 },
  ];
  const near = { minimum: tunedDelta - HALF_RANGE, maximum: tunedDelta + HALF_RANGE };
  return [
    { ...caseOf(`A, Δ = ${tunedDelta}`, [constant(tunedDelta)], a), independent: { rmse: independent } },
    ...estimated("near A", near).map((each) => ({ ...each, fitted: NEAR_A })),
    ...estimated("no limits", NO_LIMITS),
  ];
}

const withNoise = (line: Line): Case[] =>
  casesOf(line, { forcingNoiseVariance: line.alpha }).map((each) => ({ fitted: AS_VARIANCE, ...each }));
const withBias = (line: Line): Case[] => casesOf(line, { biasAmplitude: BIAS_PER_ALPHA * line.alpha });

/** A line of table 5.4 or 5.5: A's RMSE; B's Δ and RMSE; and C's σ², Δ and RMSE. */
function line(alpha: number, tunedDelta: number, rmse: Printed, ofB: Printed[], ofC: Printed[], independent?: Printed) {
  const b = { inflation: ofB[0], rmse: ofB[1] };
  const c = { errorVariance: ofC[0], inflation: ofC[1], rmse: ofC[2] };
  return { alpha, tunedDelta, a: { rmse }, b, c, independent };
}

const NOISE_TABLE = [
  line(4, 0.11, "0.260", ["0.108", "0.260"], ["1.003", "0.103", "0.261"], "0.27"),
  line(20, 0.2, "0.348", ["0.205", "0.350"], ["0.998", "0.204", "0.350"], "0.35"),
  line(100, 0.4, "0.471", ["0.398", "0.474"], ["1.028", "0.370", "0.475"]),
];

const BIAS_TABLE = [
  line(1, 0.35, "0.405", ["0.332", "0.408"], ["0.952", "0.379", "0.408"], "0.41"),
  line(3, 0.8, "0.554", ["0.658", "0.570"], ["0.948", "0.718", "0.564"], "0.55"),
  line(5, 1.2, "0.627", ["0.946", "0.638"], ["0.900", "1.075", "0.633"], "0.63"),
];

const SPREAD_TABLE: Line = {
  alpha: 3,
  tunedDelta: 0.8,
  a: { forecastError: "0.669", forecastSpread: "0.813" },
  b: { inflation: "0.658", forecastError: "0.693", forecastSpread: "0.727" },
  c: { errorVariance: "0.948", inflation: "0.718", forecastError: "0.682", forecastSpread: "0.744" },
};

export const MODEL_ERROR_ENTRIES: readonly Entry[] = [
  {
    name: "li-5.4",
    source: printedIn("table 5.4"),
    title: "Random model error",
    setup: `Li (2007), table 5.4. 20 members. The truth's forcing has white noise of variance α, drawn at each step. A: Li's tuned constant Δ. B: Δ by OMB². C: Δ by OMB² and σ² by OMA·OMB, from r = 0.25. Li gives no limits on the raw estimates of Δ, so B and C are run twice. "Near A" holds them within ${HALF_RANGE} of the tuned Δ, which gives away much of the answer.`,
    seeds: SEEDS,
    costSeconds: { full: 30, quick: 8 },
    run: (context) => runCases(context, NOISE_TABLE.flatMap(withNoise)),
  },
  {
    name: "li-5.5",
    source: printedIn("table 5.5"),
    title: "Model bias",
    setup: "Li (2007), table 5.5. As table 5.4, but the truth's forcing has the bias 1.6 α sin(2π(i − 1)/40).",
    seeds: SEEDS,
    costSeconds: { full: 30, quick: 8 },
    run: (context) => runCases(context, BIAS_TABLE.flatMap(withBias)),
  },
  {
    name: "li-5.6",
    source: printedIn("table 5.6"),
    title: "Forecast error and spread under model bias",
    setup: "Li (2007), table 5.6. The runs of table 5.5 with α = 3. The spread is taken after inflation.",
    seeds: SEEDS,
    costSeconds: { full: 10, quick: 3 },
    run: (context) => runCases(context, withBias(SPREAD_TABLE)),
  },
];
