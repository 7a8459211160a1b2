import type { Savable } from "../saving/savable.js";
import type { ForecastCorrection, JointEstimation, Reporting } from "./abilities.js";
import type { TreatmentSetup } from "./filter.js";
import type { Needs } from "./setup.js";
import type { AfterFilterStep, AnalysisStep, AroundFilterStep, BeforeForecastStep, Stage } from "./treatment-steps.js";

export type { AfterAnalysisStep, Rehearsal, Treatment, TreatmentHooks, TreatmentSetup } from "./filter.js";
export type { Estimates } from "./setup.js";
export type * from "./treatment-steps.js";

/** Inflation, bias correction or error estimation. State belongs in the instance, so that one definition serves many runs. */
export interface TreatmentDefinition {
  readonly name: string;
  readonly needs?: Pick<Needs, "ensemble" | "cycles">;
  /** Whether it mixes the analysis members, or pairs each with its background. Pairing after mixing is refused. */
  readonly memberOrder?: "mixes" | "pairs";
  start(setup: TreatmentSetup): TreatmentInstance | Promise<TreatmentInstance>;
}

/** What a treatment does once the filter has made the analysis. All treatments finish one of these before the next. */
export interface FollowUp {
  /** Sees the filter's own analysis, and changes nothing. Skipped with no observations. */
  learn?(step: AfterFilterStep): void | Promise<void>;
  treat?(): void | Promise<void>;
  finish?(): void | Promise<void>;
}

/** A treatment within one run. Hooks of several treatments are called in the order that they are listed. */
export interface TreatmentInstance extends Partial<Savable>, Reporting, ForecastCorrection, JointEstimation {
  /** Changes what the model starts from, once the analysis has been scored and stored. */
  beforeForecast?(step: BeforeForecastStep): void | Promise<void>;
  /** Changes the background, or the errors of the observations. */
  beforeAnalysis?(step: AnalysisStep): void | Promise<void>;
  /** Reads the background that the filter is about to get. By the follow-up, `step.ensemble` is the analysis. */
  aroundFilter?(step: AroundFilterStep): FollowUp | undefined | Promise<FollowUp | undefined>;
}

export function hookAt(stage: Stage, action: (step: AnalysisStep) => Promise<void>): TreatmentInstance {
  if (stage === "background") return { beforeAnalysis: action };
  return { aroundFilter: (step) => ({ treat: () => action(step) }) };
}
