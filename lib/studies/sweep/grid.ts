import { type ResolvedConfig, resolveConfig } from "../../config/config.js";
import { withOverride } from "../../config/overrides.js";
import { contentKey } from "../../core/content-key.js";
import { EnsdaError, refuse } from "../../core/errors.js";
import type { SweepResult } from "./sweep-result.js";

export type Settings = Readonly<Record<string, unknown>>;

/** All that describes a sweep's runs, given its base config. */
export type SweepPlan = Pick<SweepResult, "name" | "keys" | "values" | "seeds" | "metric" | "units">;

export const MOST_RUNS = 100_000;
/** Each setting is built and checked before the first run starts. */
const MOST_SETTINGS = 10_000;

/** A sweep that is under way may go on, however many its settings. */
export function checkSize(values: SweepPlan["values"], seeds: number, isUnderWay: boolean): void {
  const refuseSize = (fault: string): never => {
    throw new EnsdaError("ENSDA_TOO_LARGE", `the sweep has ${fault}`);
  };
  const settings = values.reduce((count, { length }) => count * length, 1);
  if (settings * seeds > MOST_RUNS) refuseSize(`${settings * seeds} runs, and the limit is ${MOST_RUNS}`);
  if (settings > MOST_SETTINGS && !isUnderWay)
    refuseSize(`${settings} settings, and the limit is ${MOST_SETTINGS}: take coarser steps, or use tune`);
}

/** Every combination, with the last key changing fastest. */
export function cellsOf({ keys, values }: Pick<SweepPlan, "keys" | "values">): Settings[] {
  return keys.reduce<Settings[]>(
    (cells, key, axis) => cells.flatMap((cell) => values[axis].map((value) => ({ ...cell, [key]: value }))),
    [{}],
  );
}

/** Depends on nothing else in the grid, so that a run keeps its name when values or seeds are added. */
export const runName = (settings: Settings, seed: number): string =>
  `${contentKey(settings).slice(0, 12)}-seed-${seed}`;

export const showValue = (value: unknown): string =>
  typeof value === "object" ? JSON.stringify(value) : String(value);

export const showSettings = (settings: Settings): string =>
  Object.entries(settings)
    .map(([key, value]) => `${key}=${showValue(value)}`)
    .join(" ");

/** Says which run an error is about. */
export function inCell(error: unknown, settings: Settings): unknown {
  if (!(error instanceof EnsdaError) || error.code === "ENSDA_ABORTED" || showSettings(settings) === "") return error;
  return new EnsdaError(error.code, `with ${showSettings(settings)}:\n${error.message}`, { cause: error });
}

export function configWith(base: ResolvedConfig, settings: Settings): ResolvedConfig {
  return resolveConfig(
    Object.entries(settings).reduce<unknown>((config, [key, value]) => withOverride(config, key, value), base),
  );
}

/** The seeds that were listed, or so many from `first` on. */
export function seedList(owner: string, wanted: number | number[], first: number): number[] {
  if (!Array.isArray(wanted)) return Array.from({ length: wanted }, (_, index) => first + index);
  return new Set(wanted).size < wanted.length ? refuse(`${owner}.seeds: a repeated seed is no new trial`) : wanted;
}
