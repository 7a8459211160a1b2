import { z } from "zod";
import type { AnalysisView, DiagnosticRun, RunSetup, StageView } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { fillMoments } from "../core/moments.js";
import { fillPairs } from "../core/pairs.js";
import { addedLater, Sums, savable } from "../core/saving/savable.js";
import { callComponent } from "../core/user-code.js";
import { type FreeForecast, roomForForecasts } from "./free-forecast.js";
import { LeadHistory, type LeadScore } from "./lead-history.js";
import { meanFinder } from "./mean-states.js";
import { Climatology } from "./probabilistic/climatology.js";
import { eventSchema, type ForecastEvent, refuseScores } from "./probabilistic/events.js";
import { ProbabilisticScorer } from "./probabilistic/probabilistic-scores.js";
import { ScoredVariables } from "./scored-variables.js";
import { VariableHistory } from "./variable-history.js";

export type { LeadScore };

const STARTS = ["members", "pairs", "mean", "control"] as const;
export type Start = (typeof STARTS)[number];
export type Centre = "control" | "mean";

export interface ForecastScoreOptions {
  /** Rising multiples of the time between analyses. Default: the first ten and, with a truth, 0. */
  readonly leadHours?: readonly number[];
  /** Cycles between launches. Default 5. */
  readonly everyCycles?: number;
  /** What is advanced: every member, a ± pair for each, the analysis mean, or the control. Default "members". */
  readonly from?: Start;
  /** What the pairs are about. Default: the control if the filter keeps one, and otherwise the mean. */
  readonly about?: Centre;
  /** For the Brier and ROC scores. Default: anomalies above and below one standard deviation of the climate. */
  readonly events?: readonly ForecastEvent[];
  /** The climate's equally likely categories, over which ignorance is scored. Default 10. */
  readonly ignoranceCategories?: number;
  /** Independent states of a free run, which give the climatology; 0 for no correlation or skill. Default 100. */
  readonly climateSamples?: number;
  /** Whether a trained correction is taken out after every interval. Default: if the experiment has one. */
  readonly corrected?: boolean;
}

export const forecastScoresShape = {
  leadHours: z
    .array(z.number().min(0))
    .min(1)
    .max(1000)
    .refine((leads) => leads.every((hours, index) => index === 0 || hours > leads[index - 1]), {
      error: "expected rising times",
    })
    .optional(),
  everyCycles: z.int().min(1).optional(),
  from: z.enum(STARTS).optional(),
  about: z.enum(["control", "mean"]).optional(),
  events: z.array(eventSchema).max(100).optional(),
  ignoranceCategories: z.int().min(2).max(1000).optional(),
  climateSamples: z.int().min(0).max(1e6).optional(),
  corrected: z.boolean().optional(),
};

export interface ForecastScores {
  readonly from: Start;
  /** For pairs. */
  readonly about?: Centre;
  readonly against: "truth" | "analysis";
  /** Present if a trained correction was taken out of the forecasts. */
  readonly corrected?: true;
  /** Forecasts that left the model's range. They are missing from the later leads. */
  readonly blewUp: number;
  readonly leads: readonly LeadScore[];
}

const DEFAULTS = { leads: 10, everyCycles: 5, climateSamples: 100 };

/** Each lead as a number of cycles. */
function leadCyclesOf(intervalHours: number, hasTruth: boolean, leadHours?: readonly number[]): number[] {
  if (!leadHours) return Array.from({ length: DEFAULTS.leads + 1 }, (_, cycles) => cycles).slice(hasTruth ? 0 : 1);
  return leadHours.map((hours) => {
    const cycles = Math.round(hours / intervalHours);
    if (Math.abs(hours / intervalHours - cycles) > 1e-9 * cycles)
      refuseScores(`a lead of ${hours} h is not a multiple of the ${intervalHours} h between analyses`);
    if (cycles === 0 && !hasTruth) refuseScores("with no truth, a lead of 0 h would verify an analysis against itself");
    return cycles;
  });
}

function climateSamplesOf({ model, truthModel: source = model }: RunSetup, wanted?: number): number {
  if (source.climate) return wanted ?? DEFAULTS.climateSamples;
  return wanted ? refuseScores(`${source.name} has no "climate" to take "climateSamples" from`) : 0;
}

function membersOfForecast({ members }: RunSetup, from: Start, about?: Centre): number {
  if (about && from !== "pairs") refuseScores('"about" is only for "from: pairs"');
  if (from === "pairs" && members === 1) refuseScores("one state has no perturbations to make pairs of");
  return { members, pairs: 2 * members, mean: 1, control: 1 }[from];
}

/** Gives the states that a forecast starts from, in an array that the next call overwrites. */
function starter({ model, members }: RunSetup, from: Start, about?: Centre) {
  const meanOf = meanFinder(model.size);
  const pairs = from === "pairs" ? sharedEnsemble(2 * members, model.size) : undefined;
  return async (view: StageView): Promise<Float64Array> => {
    if (from === "members") return view.ensemble.values;
    const wanted = about ?? from;
    // A filter may say only once it has started whether it keeps one.
    if (wanted === "control" && !view.control) refuseScores("the filter keeps no control");
    const centre = wanted !== "mean" && view.control ? view.control.values : await meanOf(view);
    if (!pairs) return centre;
    fillPairs(view.ensemble, centre, centre, pairs);
    await callComponent(model.name, view, () => model.constrain?.(pairs, view));
    return pairs.values;
  };
}

/** None for single forecasts, which give no probabilities. */
function scorerOf({ model }: RunSetup, options: ForecastScoreOptions, members: number, hasClimate: boolean) {
  const { from, events, ignoranceCategories } = options;
  const isPaired = from === "pairs";
  if (members > 1)
    return new ProbabilisticScorer({ model, members, isPaired, hasClimate, events, ignoranceCategories });
  if (events?.length || ignoranceCategories)
    refuseScores('"events" and "ignoranceCategories" need an ensemble of forecasts');
  return undefined;
}

/** Free forecasts from the analyses, advanced beside the run and verified as it reaches their times. */
export function forecastScores(setup: RunSetup, options: ForecastScoreOptions = {}): DiagnosticRun<ForecastScores> {
  const { model, hasTruth } = setup;
  const { everyCycles = DEFAULTS.everyCycles, from = "members", about } = options;
  const members = membersOfForecast(setup, from, about);
  const intervalHours =
    setup.intervalHours ?? refuseScores('the analyses are not evenly spaced: set "analysisEveryHours"');
  const norm = normOf(model);
  const climateSamples = climateSamplesOf(setup, options.climateSamples);
  const scorer = scorerOf(setup, options, members, climateSamples > 1);
  const hasSeveral = model.derived !== undefined || (model.variables?.length ?? 0) > 1;
  const variables = hasSeveral ? new ScoredVariables(model, members) : undefined;
  const leads = leadCyclesOf(intervalHours, hasTruth, options.leadHours).map(
    (cycles) => new LeadHistory(norm, cycles, scorer, variables && new VariableHistory(variables, norm.timeMean)),
  );
  const longest = leads[leads.length - 1].cycles;
  const advanced = (from === "control" && model.deterministic) || model;
  const atOnce = Math.floor(longest / everyCycles) + 1;
  const forecasts = roomForForecasts("forecast-scores", { ...setup, model: advanced }, atOnce, members);
  const climatology = new Climatology(setup, climateSamples);
  const startingStates = starter(setup, from, about);
  const [cyclesSeen, blewUp, sawControl, sawCorrection] = Array.from({ length: 4 }, () => new Sums(1));
  const analysisMeanOf = meanFinder(model.size);
  const [mean, variance] = [sharedEnsemble(1, model.size).values, sharedEnsemble(1, model.size).values];

  async function verify(lead: LeadHistory, ensemble: Ensemble, view: StageView): Promise<void> {
    const { backend } = view;
    await fillMoments(backend, ensemble, mean, variance);
    const target = view.truth ?? (await analysisMeanOf(view));
    await lead.add({ backend, ensemble, mean, variance, target, climate: await climatology.moments() });
    if (variables) lead.variables?.add(await variables.compare(ensemble, target, view));
  }

  async function follow(forecast: FreeForecast, view: AnalysisView): Promise<void> {
    const age = view.cycle - forecast.launchCycle;
    const correct = options.corrected === false ? undefined : view.correctForecast;
    if (correct) sawCorrection.values[0] = 1;
    else if (options.corrected) refuseScores('"corrected" needs a treatment with a trained correction');
    if (age > 0 && !(await forecast.advanceTo(view, intervalHours, correct))) {
      blewUp.values[0]++;
      return forecast.end();
    }
    const lead = leads.find(({ cycles }) => cycles === age);
    if (lead) await verify(lead, forecast.ensemble, view);
    if (age === longest) forecast.end();
  }

  return {
    ...savable({
      leads: savable(leads),
      forecasts: savable(forecasts),
      climatology: climatology.states,
      climateSquares: addedLater(climatology.squares),
      sawControl: addedLater(sawControl),
      sawCorrection: addedLater(sawCorrection),
      cyclesSeen,
      blewUp,
    }),
    async analysis(view) {
      if (view.control) sawControl.values[0] = 1;
      const launch = cyclesSeen.values[0]++ / everyCycles;
      if (Number.isInteger(launch)) forecasts[launch % forecasts.length].launch(await startingStates(view), view);
      for (const forecast of forecasts) if (forecast.launchCycle > 0) await follow(forecast, view);
    },
    summary: () => ({
      from,
      ...(from === "pairs" && { about: about ?? (sawControl.values[0] ? "control" : "mean") }),
      against: hasTruth ? "truth" : "analysis",
      ...(sawCorrection.values[0] === 1 && { corrected: true }),
      blewUp: blewUp.values[0],
      leads: leads.map((lead) => lead.summary(intervalHours)),
    }),
  };
}
