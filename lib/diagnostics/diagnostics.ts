import { z } from "zod";
import {
  type Diagnostic,
  type DiagnosticRun,
  mapValues,
  type RunSetup,
  refuseDiagnostic,
} from "../core/components/diagnostic.js";
import { refuse } from "../core/errors.js";
import { chosenSchema } from "../core/options.js";
import { savable } from "../core/saving/savable.js";
import { bias } from "./bias.js";
import { crps } from "./crps.js";
import { desroziers } from "./desroziers.js";
import { type EnergyGrowthOptions, energyGrowth, energyGrowthShape } from "./energy-growth.js";
import { ensembleDimension } from "./ensemble-dimension.js";
import { ensembleSpectrum } from "./ensemble-spectrum.js";
import { type ForecastScoreOptions, forecastScores, forecastScoresShape } from "./forecast-scores.js";
import { measures } from "./measures.js";
import { normalModes } from "./normal-modes.js";
import { type InfluenceOptions, influenceShape, observationInfluence } from "./observation-influence.js";
import { diagnosticSchema, startOwnDiagnostic } from "./own-diagnostic.js";
import { rankHistogram } from "./rank-histogram.js";
import { singularVectors } from "./singular-vectors.js";
import { spectra } from "./spectra.js";
import { observedSplit, variableSplit } from "./splits.js";
import { spreadGrowth } from "./spread-growth.js";
import { varianceConsistency } from "./variance-consistency.js";
import { verticalCorrelations } from "./vertical-correlations.js";
import { zonalMean } from "./zonal-mean.js";

/** By the name that asks for each: its key in the result, how it starts, and whether one state is too few. */
const DIAGNOSTICS = {
  "rank-histogram": { key: "rankHistogram", start: rankHistogram, needsSpread: true },
  crps: { key: "crps", start: crps, needsSpread: true },
  "ensemble-dimension": { key: "ensembleDimension", start: ensembleDimension, needsSpread: true },
  "observed-split": { key: "observedSplit", start: observedSplit },
  "variable-split": { key: "variableSplit", start: variableSplit },
  desroziers: { key: "desroziers", start: desroziers },
  measures: { key: "measures", start: measures },
  "spread-growth": { key: "spreadGrowth", start: spreadGrowth, needsSpread: true },
  "singular-vectors": { key: "singularVectors", start: singularVectors, needsSpread: true },
  "ensemble-spectrum": { key: "ensembleSpectrum", start: ensembleSpectrum, needsSpread: true },
  "energy-growth": { key: "energyGrowth", start: energyGrowth, needsSpread: true },
  spectra: { key: "spectra", start: spectra },
  "zonal-mean": { key: "zonalMean", start: zonalMean },
  bias: { key: "bias", start: bias },
  "observation-influence": { key: "observationInfluence", start: observationInfluence },
  "variance-consistency": { key: "varianceConsistency", start: varianceConsistency },
  "normal-modes": { key: "normalModes", start: normalModes },
  "vertical-correlations": { key: "verticalCorrelations", start: verticalCorrelations },
  "forecast-scores": { key: "forecastScores", start: forecastScores },
} as const;

export type Table = typeof DIAGNOSTICS;
export type DiagnosticName = keyof Table;

/** Holds those that were asked for. */
export type DiagnosticResults = {
  readonly [Name in DiagnosticName as Table[Name]["key"]]?: ReturnType<ReturnType<Table[Name]["start"]>["summary"]>;
};

export const DIAGNOSTIC_NAMES = Object.keys(DIAGNOSTICS) as DiagnosticName[];

/** A name, or a diagnostic that has options with some of them. */
export type DiagnosticRequest =
  | DiagnosticName
  | ({ readonly type: "observation-influence" } & InfluenceOptions)
  | ({ readonly type: "forecast-scores" } & ForecastScoreOptions)
  | ({ readonly type: "energy-growth" } & EnergyGrowthOptions);

const WITH_OPTIONS = ["forecast-scores", "energy-growth", "observation-influence"] as const;

const withOptions = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("observation-influence"), ...influenceShape }),
  z.strictObject({ type: z.literal("forecast-scores"), ...forecastScoresShape }),
  z.strictObject({ type: z.literal("energy-growth"), ...energyGrowthShape }),
  z.strictObject({ type: z.enum(DIAGNOSTIC_NAMES).exclude(WITH_OPTIONS) }),
]);

const nameSchema = z.enum(DIAGNOSTIC_NAMES);
const settingsSchema = withOptions.transform((request) => (Object.keys(request).length > 1 ? request : request.type));

/** The schema of a built-in one: a name, or settings, which become a name if they have no options. */
export const requestSchemaFor = (request: unknown) =>
  (typeof request === "object" ? settingsSchema : nameSchema) as z.ZodType<DiagnosticRequest>;

const isOwn = (request: unknown): request is Diagnostic => "name" in Object(request) || "start" in Object(request);

export const diagnosticsSchema = z
  .array(
    chosenSchema<DiagnosticRequest | Diagnostic>((entry) =>
      isOwn(entry) ? diagnosticSchema : requestSchemaFor(entry),
    ),
  )
  .optional();

const isBuiltInKey = (name: string): boolean => Object.values(DIAGNOSTICS).some(({ key }) => key === name);

/** Several diagnostics as one. */
export function startDiagnostics(
  requests: readonly (DiagnosticRequest | Diagnostic)[],
  setup: RunSetup,
): DiagnosticRun<DiagnosticResults> {
  const names = requests.flatMap((request) =>
    isOwn(request) ? [] : typeof request === "object" ? request.type : request,
  );
  for (const name of WITH_OPTIONS) {
    if (names.indexOf(name) !== names.lastIndexOf(name)) refuse(`diagnostics: "${name}" may be asked for only once`);
  }
  const needy = setup.members === 1 && names.find((name) => "needsSpread" in DIAGNOSTICS[name]);
  if (needy) refuseDiagnostic(needy, "one state has no spread");
  const started: Record<string, DiagnosticRun<unknown>> = {};
  for (const request of requests) {
    if (isOwn(request)) {
      const { name } = request;
      if (name in DIAGNOSTICS || isBuiltInKey(name) || name in started)
        refuse(`diagnostics: the name "${name}" is taken`);
      started[name] = startOwnDiagnostic(request, setup);
    } else if (typeof request !== "object") started[DIAGNOSTICS[request].key] = DIAGNOSTICS[request].start(setup);
    else if (request.type === "energy-growth") started.energyGrowth = energyGrowth(setup, request);
    else if (request.type === "observation-influence")
      started.observationInfluence = observationInfluence(setup, request);
    else started.forecastScores = forecastScores(setup, request);
  }
  const list = Object.values(started);
  return {
    ...savable(started),
    async background(view) {
      for (const diagnostic of list) await diagnostic.background?.(view);
    },
    async analysis(view) {
      for (const diagnostic of list) await diagnostic.analysis?.(view);
    },
    summary: () => mapValues(started, (diagnostic) => diagnostic.summary()),
  };
}
