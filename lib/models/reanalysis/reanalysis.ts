import { z } from "zod";
import type { Model } from "../../core/components/model.js";
import type { Context } from "../../core/context.js";
import { memberOf, singleMember } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import type { MoistParameters } from "../../core/kernels/moist.js";
import { objectWith, parseOptions } from "../../core/options.js";
import { secondsIn } from "../../core/time/calendar.js";
import { parseDateTime } from "../../core/time/date-time.js";
import { moistParameters } from "../moist/moist.js";
import { DAY_SECONDS, DatedArchive, dayOfYear } from "./dated-archive.js";
import { fileListSchema } from "./file-list.js";
import { PressureFiles } from "./pressure-files.js";
import { readSigmaState } from "./sigma-state.js";
import { dateOf } from "./stored-series.js";

export interface ReanalysisOptions {
  /** The experiment's moist model, whose grid, levels and orography the states take. */
  model: Model;
  /** NetCDF files, folders of them, or patterns of their names such as `ncep/*.198[2-7].nc`. */
  files: string | readonly string[];
  /** The date of time 0, at 00 UTC. */
  start: string;
  /** Dates apart from the run's, for treatments that train on the truth and for the initial members. */
  training?: readonly { start: string; end: string }[];
}

/** NaN for what is no date. */
function dateSeconds(text: string): number {
  const date = parseDateTime(text);
  return (date && secondsIn("standard", date)) ?? Number.NaN;
}

const NOT_A_DATE = 'expected a date such as "1987-01-01"';
const dateSchema = z
  .string({ error: NOT_A_DATE })
  .refine((text) => Number.isFinite(dateSeconds(text)), { error: NOT_A_DATE, abort: true });

export const reanalysisSchema = z.strictObject({
  files: fileListSchema,
  start: dateSchema.refine((text) => dateSeconds(text) % DAY_SECONDS === 0, {
    error: "expected 00 UTC, since the model's sun and a trained correction count the time of day from time 0",
  }),
  training: z
    .array(
      z
        .strictObject({ start: dateSchema, end: dateSchema })
        .refine(({ start, end }) => dateSeconds(end) > dateSeconds(start), {
          error: "expected an end after the start",
        }),
    )
    .default([]),
});

const optionsSchema = reanalysisSchema.extend({ model: objectWith<Model>("the moist model", "name", "size") });

/** A model in another season than its truth would give plausible scores of another experiment. */
function checkSeason({ physics }: MoistParameters, start: number): void {
  const day = dayOfYear(start);
  if (physics.kind !== "full" || !physics.seasonalCycle || physics.startDay === day) return;
  const fault = `the model's year starts on day ${physics.startDay}, but ${dateOf(start)} is day ${day}`;
  refuse(`reanalysis.start: ${fault}: set model.physics.startDay to ${day}`);
}

/**
 * A twin experiment's truth, read from NetCDF files on pressure levels as Li (2007, section 4.2.1) reads the NCEP/NCAR
 * reanalysis. Only the files' coordinates are read now, and then one time at a time.
 */
export function reanalysis(options: ReanalysisOptions): Model {
  const { model, ...settings } = parseOptions("reanalysis", optionsSchema, options);
  const parameters = moistParameters(model, "reanalysis");
  const start = dateSeconds(settings.start);
  checkSeason(parameters, start);
  const files = new PressureFiles(settings.files, parameters);
  const read = async (seconds: number, context: Context) => {
    const state = await readSigmaState(files, seconds, parameters, context);
    await model.constrain?.(singleMember(state), context);
    return state;
  };
  const training = settings.training.map((period) => ({
    start: dateSeconds(period.start),
    end: dateSeconds(period.end),
  }));
  const archive = new DatedArchive({ checkTime: files.checkTime.bind(files), read }, start, training);
  // It has the model's states, but none of its ways to advance them.
  const { start: _start, linearize: _linearize, deterministic: _deterministic, climate: _climate, ...states } = model;
  return {
    ...states,
    name: "reanalysis",
    archive,
    async forecast(ensemble, context) {
      const state = await archive.stateAt(context.startHours + context.hours, context);
      for (let member = 0; member < ensemble.members; member++) memberOf(ensemble, member).set(state);
    },
  };
}
