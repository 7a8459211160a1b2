/** X ← β X + (1 − β) W for external perturbations W (Bojarova et al., equation 21), with a β for each element. */

import { z } from "zod";
import { sumOf } from "../../core/arithmetic.js";
import { componentOption, writtenAs } from "../../core/components/configurable.js";
import type { TreatmentSetup } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import { refuse, refuseLength } from "../../core/errors.js";
import { oneOrEachSchema } from "../../core/numbers.js";
import { parseOptions } from "../../core/options.js";
import { pickSamples } from "../../treatments/additive.js";
import { fileSamples, fileSamplesSchema } from "../../treatments/file-samples.js";
import { collectSamples, type SampleSource, samplesSchema } from "../../treatments/samples.js";
import { applyZones, type BlendZone, zoneSchema } from "./zones.js";

export interface BlendOptions {
  /** A source such as `fileSamples()` or `modelDifferences()`, or your own states. Those in use are centred. */
  samples: SampleSource | readonly Float64Array[];
  /** Multiplies the samples. Default 1. */
  scale?: number;
  /** "random" draws K samples at each analysis; "sequence" takes the next K, for ones that belong to their time. */
  order?: "random" | "sequence";
  /** β, the share of the rescaled perturbations: one number, one an element, or a source of one such state. Default 0.8. */
  weight?: number | ArrayLike<number> | SampleSource;
  zones?: readonly BlendZone[];
}

const OWNER = "etkfRescaling.blend";
const weightsSchema = oneOrEachSchema("a weight from 0 to 1", (weight) => weight >= 0 && weight <= 1);
const isSource = (value: unknown): value is SampleSource =>
  typeof value === "object" && value !== null && "collect" in value;

const share = z.number().min(0).max(1);
const writtenWeightSchema = z
  .union([share, z.array(share).min(1), fileSamplesSchema], {
    error: "expected a number from 0 to 1, a list of them, or { path } of a file with one state",
  })
  .default(0.8);

export const blendSchema = z.strictObject({
  samples: componentOption("samples", samplesSchema(OWNER, "fileSamples()")),
  scale: z.number().min(0).default(1),
  order: z.enum(["random", "sequence"]).default("random"),
  weight: writtenAs(
    z
      .unknown()
      .default(0.8)
      .transform((weight) => (isSource(weight) ? weight : parseOptions(`${OWNER}.weight`, weightsSchema, weight))),
    writtenWeightSchema,
    (weight) => (typeof weight === "number" || Array.isArray(weight) ? weight : fileSamples(weight)),
  ),
  zones: z.array(zoneSchema).default([]),
});

type Settings = z.output<typeof blendSchema>;

export interface Blend {
  /** The mean of β over the state. */
  readonly meanWeight: number;
  apply(ensemble: Ensemble, context: Context): Promise<void>;
}

async function weightField({ weight, zones }: Settings, setup: TreatmentSetup): Promise<Float64Array> {
  const { size } = setup;
  const given = isSource(weight)
    ? parseOptions(`${OWNER}.weight`, weightsSchema, (await weight.collect(setup)).values)
    : weight;
  if (given.length !== 1 && given.length !== size) {
    refuseLength(`${OWNER}.weight: expected one value, or one state of ${size}; got ${given.length} values`);
  }
  const weights = sharedEnsemble(1, size).values;
  if (given.length === 1) weights.fill(given[0]);
  else weights.set(given);
  applyZones(weights, zones, setup);
  return weights;
}

/** A copy of the samples with their perturbations times 1 − β, so that an analysis has only to add them. */
async function weightedSamples(source: SampleSource, weights: Float64Array, setup: TreatmentSetup): Promise<Ensemble> {
  const { size, backend } = setup;
  const samples = await collectSamples(OWNER, source, setup);
  const weighted = sharedEnsemble(samples.members, size);
  const complements = weights.map((weight) => 1 - weight);
  await backend.ensembles.copy(samples, weighted);
  await backend.ensembles.scalePerturbations(weighted, complements);
  return weighted;
}

function nextSamples(members: number, available: number, { cycle }: Context): Int32Array {
  const first = (Math.max(cycle, 1) - 1) * members;
  if (first + members <= available) return Int32Array.from({ length: members }, (_, member) => first + member);
  refuse(`${OWNER}: in sequence, cycle ${cycle} needs ${first + members} samples, but there are ${available}`);
}

export async function startBlend(settings: Settings, setup: TreatmentSetup): Promise<Blend> {
  const weights = await weightField(settings, setup);
  const samples = await weightedSamples(settings.samples, weights, setup);
  const pick = settings.order === "random" ? pickSamples : nextSamples;
  return {
    meanWeight: sumOf(weights) / weights.length,
    async apply(ensemble, context) {
      const picks = pick(ensemble.members, samples.members, context);
      await context.backend.ensembles.scalePerturbations(ensemble, weights);
      await context.backend.ensembles.addCentredSamples(ensemble, samples, picks, settings.scale);
    },
  };
}
