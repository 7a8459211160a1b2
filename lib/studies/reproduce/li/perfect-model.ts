/** Li's (2007) tables 5.1–5.3, and the figures in the text around them. */
import type { ComponentConfig } from "../../../config/component.js";
import type { Entry, Printed } from "../entry.js";
import { printedIn } from "../source.js";
import {
  ADAPTIVE_ERROR,
  adaptive,
  type Case,
  constant,
  type InflationMethod,
  type Limits,
  METHOD_NAMES,
  NO_LIMITS,
  runCases,
} from "./setup.js";

const LIMITS: Limits = { minimum: -0.1, maximum: 0.2 };
const SEEDS = { full: 10, quick: 3 };
const DIVISOR_NOTE =
  "The estimators divide the ensemble's variance by K, not K − 1. That is our inference from Li's figures: the text does not say it.";

const FITTED_DIVISOR = "the divisor K was chosen because it gives Li's values of Δ";

function estimator(method: InflationMethod, limits: Limits): ComponentConfig {
  return { ...adaptive(method, limits), divisor: "K" };
}

/** A case that estimates Δ, within the limits. */
function adapted(label: string, method: InflationMethod, assumedVariance: number, published: Case["published"]): Case {
  return { label, treatments: [estimator(method, LIMITS)], assumedVariance, fitted: FITTED_DIVISOR, published };
}

function inflationAlone(method: InflationMethod, assumedVariance: number, inflation: Printed, rmse: Printed): Case {
  return adapted(`${METHOD_NAMES[method]}, r = ${assumedVariance}`, method, assumedVariance, { inflation, rmse });
}

function withoutLimits(method: InflationMethod, inflation: Printed, rmse: Printed): Case {
  const limited = inflationAlone(method, 0.25, inflation, rmse);
  const treatments = [estimator(method, NO_LIMITS)];
  return { ...limited, source: printedIn("text"), label: `${limited.label}, no limits`, treatments };
}

function both(method: InflationMethod, assumedVariance: number, published: Case["published"]): Case {
  const alone = adapted(`${METHOD_NAMES[method]}, from r = ${assumedVariance}`, method, assumedVariance, published);
  return { ...alone, treatments: [...alone.treatments, ADAPTIVE_ERROR] };
}

const knownError: Entry = {
  name: "li-5.1",
  source: printedIn("table 5.1"),
  title: "Adaptive inflation with the right observation error",
  setup: `Li (2007), table 5.1. LETKF with 10 members and a perfect model. Raw estimates of Δ are held between −0.1 and 0.2. ${DIVISOR_NOTE}`,
  seeds: SEEDS,
  costSeconds: { full: 7, quick: 1 },
  run: (context) =>
    runCases(context, [
      inflationAlone("omb2", 1, "0.044", "0.202"),
      inflationAlone("amb-omb", 1, "0.042", "0.202"),
      {
        label: "Constant Δ = 0.046",
        treatments: [constant(0.046)],
        published: { rmse: "0.201" },
        independent: { rmse: ["0.216", "0.233"] },
      },
    ]),
};

const wrongError: Entry = {
  name: "li-5.2",
  source: printedIn("table 5.2"),
  title: "Adaptive inflation with a wrong observation error",
  setup: `Li (2007), table 5.2. As table 5.1, but the filter is told a variance r in place of the true 1. The rows with no limits on Δ are from the text. ${DIVISOR_NOTE}`,
  seeds: SEEDS,
  costSeconds: { full: 14, quick: 2 },
  run: (context) =>
    runCases(context, [
      inflationAlone("omb2", 0.25, "0.2", "0.264"),
      inflationAlone("amb-omb", 0.25, "0.2", "0.263"),
      inflationAlone("omb2", 4, "0.040", "1.790"),
      inflationAlone("amb-omb", 4, "0.016", "1.439"),
      withoutLimits("omb2", "7.67", "0.80"),
      withoutLimits("amb-omb", "6.83", "0.79"),
    ]),
};

const bothEstimated: Entry = {
  name: "li-5.3",
  source: printedIn("table 5.3"),
  title: "Inflation and observation error estimated together",
  setup: `Li (2007), table 5.3. As table 5.2, with the error variance σ² estimated by OMA·OMB. The row with too little inflation is from the text. ${DIVISOR_NOTE}`,
  seeds: SEEDS,
  costSeconds: { full: 12, quick: 2 },
  run: (context) =>
    runCases(context, [
      both("omb2", 0.25, { errorVariance: "0.999", inflation: "0.044", rmse: "0.204" }),
      both("amb-omb", 0.25, { errorVariance: "1.000", inflation: "0.042", rmse: "0.202" }),
      both("omb2", 4, { errorVariance: "0.998", inflation: "0.042", rmse: "0.202" }),
      both("amb-omb", 4, { errorVariance: "0.999", inflation: "0.043", rmse: "0.203" }),
      {
        label: "Constant Δ = 0.01",
        treatments: [constant(0.01), ADAPTIVE_ERROR],
        published: { errorVariance: "10.33" },
        source: printedIn("text"),
      },
    ]),
};

export const PERFECT_MODEL_ENTRIES: readonly Entry[] = [knownError, wrongError, bothEstimated];
