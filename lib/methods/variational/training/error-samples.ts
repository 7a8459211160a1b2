/** Samples that stand for background errors, from runs that are never scored. */

import { z } from "zod";
import { addMultiple } from "../../../core/arithmetic.js";
import type { Filter } from "../../../core/components/filter.js";
import type { Stage, Treatment, TreatmentSetup } from "../../../core/components/treatment.js";
import { scopedContext } from "../../../core/context.js";
import { type Ensemble, memberOf, sharedEnsemble } from "../../../core/ensemble.js";
import { refuse } from "../../../core/errors.js";
import type { Localization } from "../../../core/locations.js";
import { meanOf } from "../../../core/moments.js";
import { parseOptions } from "../../../core/options.js";
import type { ConfigPart } from "../../../core/shared-work.js";
import { ringOf } from "../../../covariance/structure.js";
import { gaspariCohn } from "../../../grids/localization/localization.js";
import { drawFromClimate, forecastFrom } from "../../../models/free-run.js";
import { treatmentSchema } from "../../../treatments/define-treatment.js";
import { rtps } from "../../../treatments/multiplicative.js";
import type { SampleSource } from "../../../treatments/samples.js";
import { filterSchema } from "../../define-method.js";
import { ensrf } from "../../filters/square-root.js";

/** Any source of samples serves. With a `key`, of plain data, the runs of a sweep share what is estimated from it. */
export interface ErrorSamples extends SampleSource {
  readonly key?: unknown;
  readonly dependsOn?: readonly ConfigPart[];
}

export interface TrainingRunOptions {
  /** Default 20. */
  members?: number;
  /** The cycles that are sampled. Default 20 for a large state and 200 for a small one; thrice that for differences. */
  cycles?: number;
  /** Default 25 for a large state and 200 for a small one. */
  spinup?: number;
  /** Default: an EnSRF, with a cutoff of 3500 km on the sphere or 16 points on a ring. */
  filter?: Filter;
  /** Default: RTPS 0.85 for a large state and 0.7 for a small one. */
  treatments?: readonly Treatment[];
}

export interface ForecastDifferenceOptions extends TrainingRunOptions {
  /** The two lead times, which differ by whole cycles. Default 2 and 4 times the time between analyses. */
  shortHours?: number;
  longHours?: number;
}

export const trainingRunSchema = z.strictObject({
  members: z.int().min(2).max(10_000).default(20),
  cycles: z.int().min(2).max(100_000).optional(),
  spinup: z.int().min(0).max(1e9).optional(),
  filter: filterSchema.optional(),
  treatments: z.array(treatmentSchema).optional(),
});

export const forecastDifferencesSchema = trainingRunSchema.extend({
  shortHours: z.number().positive().optional(),
  longHours: z.number().positive().optional(),
});

type TrainingRun = z.output<typeof trainingRunSchema>;

/** A large state costs more a cycle, and gives more to average over in each. */
const isLarge = ({ size }: TreatmentSetup): boolean => size > 1000;
const defaultCycles = (setup: TreatmentSetup): number => (isLarge(setup) ? 20 : 200);
const spinupOf = (run: TrainingRun, setup: TreatmentSetup): number => run.spinup ?? (isLarge(setup) ? 25 : 200);

function defaultLocalization(setup: TreatmentSetup): Localization | undefined {
  if (setup.locations?.geometry.kind === "sphere") return gaspariCohn({ cutoffKm: 3500 });
  const ring = ringOf(setup);
  return ring && gaspariCohn({ cutoff: 16 * ring.spacing });
}

function trainingRun(run: TrainingRun, cycles: number, shows: Stage, setup: TreatmentSetup): AsyncIterable<Ensemble> {
  const rehearse =
    setup.rehearse ??
    refuse("covariance: a training run needs a cycled experiment. Give a single analysis samples or a saved one");
  return rehearse({
    seed: setup.random("covariance training seed").integer(2 ** 31),
    spinup: spinupOf(run, setup),
    cycles,
    members: run.members,
    filter: run.filter ?? ensrf({ localization: defaultLocalization(setup) }),
    treatments: () => [...(run.treatments ?? [rtps({ alpha: isLarge(setup) ? 0.85 : 0.7 })])],
    shows,
    nearTruth: 0.2,
  });
}

function runSamples(name: string, run: TrainingRun, collect: SampleSource["collect"]): ErrorSamples {
  return {
    key: run.filter || run.treatments ? undefined : [name, run],
    dependsOn: ["model", "truth", "observations", "analysisEveryHours", "initialEnsemble"],
    collect,
  };
}

/** The background perturbations of an ensemble filter, run with the experiment's model and network on another truth. */
export function ensembleRun(options: TrainingRunOptions = {}): ErrorSamples {
  const run = parseOptions("ensembleRun", trainingRunSchema, options);
  return runSamples("ensemble run", run, async (setup) => {
    const { members, cycles = defaultCycles(setup) } = run;
    const samples = sharedEnsemble(members * cycles, setup.size);
    // Each cycle's mean takes a degree of freedom, where the fit allows for only one in all.
    const scale = Math.sqrt((samples.members - 1) / (cycles * (members - 1)));
    let cycle = 0;
    for await (const background of trainingRun(run, cycles, "background", setup)) {
      const mean = await meanOf(background, setup);
      const anomalies = background.values.map((value, at) => scale * (value - mean[at % mean.length]));
      samples.values.set(anomalies, anomalies.length * cycle++);
    }
    return samples;
  });
}

/** The NMC method: a long forecast minus a short one for the same time, both from the mean analyses of such a run. */
export function forecastDifferences(options: ForecastDifferenceOptions = {}): ErrorSamples {
  const run = parseOptions("forecastDifferences", forecastDifferencesSchema, options);
  return runSamples("forecast differences", run, async (setup) => {
    const interval = setup.intervalHours ?? refuse("covariance: forecast differences need evenly spaced analyses");
    const model = setup.model?.deterministic ?? setup.model ?? refuse("covariance: forecast differences need a model");
    const { shortHours = 2 * interval, longHours = 2 * shortHours, cycles = 3 * defaultCycles(setup) } = run;
    const lag = Math.round((longHours - shortHours) / interval);
    if (lag < 1 || Math.abs(lag * interval + shortHours - longHours) > 1e-9 * longHours) {
      refuse(
        `covariance: longHours (${longHours}) must exceed shortHours (${shortHours}) by a multiple of ${interval} h`,
      );
    }
    const samples = sharedEnsemble(cycles, setup.size);
    const spinup = spinupOf(run, setup);
    let index = 0;
    const forecast = (analysis: Float64Array, hours: number) => {
      const period = { startHours: (spinup + 1 + index) * interval, hours };
      return forecastFrom(model, analysis, period, scopedContext(setup, `${hours} h forecast ${index}`));
    };
    for await (const analyses of trainingRun(run, cycles + lag, "analysis", setup)) {
      const analysis = await meanOf(analyses, setup);
      if (index < cycles) memberOf(samples, index).set(await forecast(analysis, longHours));
      if (index >= lag) addMultiple(memberOf(samples, index - lag), -1, await forecast(analysis, shortHours));
      index++;
    }
    return samples;
  });
}

/** Independent states of a free run. */
export function climateStates(count?: number): ErrorSamples {
  return {
    key: ["climate", count],
    dependsOn: ["model"],
    async collect(setup) {
      const model = setup.model ?? refuse("covariance: the climate needs a model, and a single analysis has none");
      const samples = sharedEnsemble(count ?? (isLarge(setup) ? 60 : 1000), setup.size);
      await drawFromClimate(model, samples, scopedContext(setup, "climate for the covariance"));
      return samples;
    },
  };
}
