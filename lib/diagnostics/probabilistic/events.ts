import { z } from "zod";
import { refuseDiagnostic } from "../../core/components/diagnostic.js";
import type { StatePart } from "../state-parts.js";
import type { ClimateMoments } from "./climatology.js";
import { normalProbability } from "./normal.js";

/** Something that happens or not at each element. Give one threshold. */
export interface ForecastEvent {
  readonly name?: string;
  /** One of the model's `variables`. By default all of them, with equal weight. */
  readonly variable?: string;
  /** In the variable's units. */
  readonly above?: number;
  readonly below?: number;
  /** In standard deviations of each element's climate, from its mean: `belowSd: -1` is a low value. */
  readonly aboveSd?: number;
  readonly belowSd?: number;
}

const THRESHOLDS = ["above", "below", "aboveSd", "belowSd"] as const;
const level = z.number().optional();

export const eventSchema = z
  .strictObject({
    name: z.string().min(1).optional(),
    variable: z.string().min(1).optional(),
    above: level,
    below: level,
    aboveSd: level,
    belowSd: level,
  })
  .refine((event) => THRESHOLDS.filter((key) => event[key] !== undefined).length === 1, {
    error: `expected exactly one of ${THRESHOLDS.join(", ")}`,
  });

/** The events of Cardinali et al. */
export const DEFAULT_EVENTS: readonly ForecastEvent[] = [{ aboveSd: 1 }, { belowSd: -1 }];

export const isAnomaly = ({ above, below }: ForecastEvent): boolean => (above ?? below) === undefined;
export const isAbove = ({ above, aboveSd }: ForecastEvent): boolean => (above ?? aboveSd) !== undefined;
const levelOf = (event: ForecastEvent): number => event.above ?? event.below ?? event.aboveSd ?? event.belowSd ?? 0;

export function eventName(event: ForecastEvent): string {
  const words = [event.variable, isAbove(event) ? ">" : "<", String(levelOf(event)), isAnomaly(event) && "sd"];
  if (isAnomaly(event)) words.splice(1, 0, "anomaly");
  return event.name ?? words.filter(Boolean).join(" ");
}

/** An event at every element of the state. */
export interface EventField {
  readonly isAbove: boolean;
  readonly thresholds: Float64Array;
  /** Zero outside its variable, and for an anomaly where the climate does not vary. */
  readonly weights: Float64Array;
  /** The climate's probability of it, if there is a climate. */
  readonly climateProbabilities?: Float64Array;
}

export function eventField(
  event: ForecastEvent,
  parts: readonly StatePart[],
  size: number,
  { mean, sd }: Partial<ClimateMoments>,
): EventField {
  const thresholds = new Float64Array(size).fill(levelOf(event));
  const weights = new Float64Array(size);
  for (const part of parts) for (const [at, element] of part.elements.entries()) weights[element] += part.weights[at];
  const field = { isAbove: isAbove(event), thresholds, weights };
  if (!mean || !sd) return field;
  if (isAnomaly(event)) {
    thresholds.set(mean.map((value, element) => value + levelOf(event) * sd[element]));
    weights.set(weights.map((weight, element) => (sd[element] > 0 ? weight : 0)));
  }
  const climateProbabilities = thresholds.map((threshold, element) => {
    const margin = (field.isAbove ? 1 : -1) * (mean[element] - threshold);
    return sd[element] > 0 ? normalProbability(margin / sd[element]) : Number(margin > 0);
  });
  return { ...field, climateProbabilities };
}

export function refuseScores(reason: string): never {
  refuseDiagnostic("forecast-scores", reason);
}
