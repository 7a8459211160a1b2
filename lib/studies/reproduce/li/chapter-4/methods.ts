/** The methods of Li's (2007) chapter 4 as configs, and what is read from their runs. */
import type { ComponentConfig } from "../../../../config/component.js";
import type { ExperimentConfig } from "../../../../config/config.js";
import { presetConfig } from "../../../../config/presets/presets.js";
import type { ExperimentResult } from "../../../../cycling/run-experiment.js";
import type { Length, Quantity } from "../../entry.js";
import { scoreOf } from "../moist/setup.js";

/** From Li's worst to Li's best. */
export const RANKED = ["Control", "Multiplicative", "Additive", "Simplified DdSM+", "DdSM+", "LDM+"] as const;
/** Bias removal with the control's slight inflation, and no noise. */
export const NOISELESS = ["DdSM", "LDM"] as const;
export const METHODS = [...RANKED, ...NOISELESS] as const;
export type Method = (typeof METHODS)[number];

/** Each method's results, by seed. */
export type Runs = Readonly<Record<Method, readonly ExperimentResult[]>>;

export type Size = Length & { readonly truncation: number; readonly truthTruncation: number };

export const LEAD_HOURS = 48;
/** Three cycles apart, the forecasts start at every time of day in turn. Li does not correct them. */
const FORECASTS = {
  type: "forecast-scores",
  from: "mean",
  leadHours: [LEAD_HOURS],
  everyCycles: 3,
  climateSamples: 0,
  corrected: false,
} as const;

const MULTIPLICATIVE_DELTA = 3;

function treatmentsOf(method: Method): ComponentConfig[] {
  const [control, additive, ddsm, ldm] = ["control", "additive", "ddsm", "ldm"].map(
    (name) => presetConfig(`moist-${name}`).treatments ?? [],
  );
  return {
    Control: control,
    Multiplicative: [{ ...control[0], covarianceFactor: 1 + MULTIPLICATIVE_DELTA }],
    Additive: additive,
    "Simplified DdSM+": [{ ...ddsm[0], simplified: true }, ...ddsm.slice(1)],
    "DdSM+": ddsm,
    "LDM+": ldm,
    DdSM: [ddsm[0], ...control],
    LDM: [ldm[0], ...control],
  }[method];
}

export function configOf(method: Method, { truncation, truthTruncation, spinup, cycles }: Size) {
  const base = presetConfig("moist-control");
  return {
    ...base,
    truth: { type: "moist", ...base.truth, truncation: truthTruncation },
    model: { ...base.model, truncation },
    treatments: treatmentsOf(method),
    spinup,
    cycles,
    diagnostics: ["variable-split", FORECASTS],
  } satisfies ExperimentConfig;
}

/** In the norm, or of one variable, such as "z500hPa". */
export const analysisError = (variable?: string): Quantity =>
  variable ? scoreOf(variable) : ({ analysis }) => analysis.error;

/** The same at 48 h. A mean that lacks the forecasts that blew up would flatter its method, so there is then none. */
export const forecastError =
  (variable?: string): Quantity =>
  ({ diagnostics }) => {
    const scores = diagnostics?.forecastScores;
    const lead = scores?.blewUp === 0 ? scores.leads[0] : undefined;
    return (variable ? lead?.variableSplit?.[variable] : lead)?.error ?? Number.NaN;
  };
