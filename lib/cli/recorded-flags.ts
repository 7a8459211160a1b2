/** The flags with which `ensda run` cycles on files of observations. */

import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { networks } from "../config/components.js";
import { isSettings, type Settings } from "../config/overrides.js";
import { refuse } from "../core/errors.js";
import { isNearTruth } from "../cycling/initial-ensemble.js";
import { CALENDARS, type FileObservationsOptions } from "../observations/file-observations.js";
import {
  addObservationOptions,
  type ObservationFlags,
  observationOptionsFrom,
  parsePositive,
  tableOptionsFrom,
} from "./observation-flags.js";

export type RecordedFlags = ObservationFlags &
  Partial<Pick<FileObservationsOptions, "start" | "calendar" | "slotHours" | "windowHours">> & {
    obs?: string[];
    set?: string[];
  };

export function withRecordedFlags(command: Command): Command {
  command
    .optionsGroup("Real observations:")
    .option("--obs <files...>", "cycle on these, as CSV or DART obs_seq, in place of a network and its truth")
    .option("--start <time>", "the time of the initial ensemble, such as 2024-01-31T12:00")
    .addOption(new Option("--calendar <name>", "the model's calendar (default: standard)").choices(CALENDARS))
    .option("--window-hours <hours>", "analyse at multiples of this (default: the network's interval)", parsePositive)
    .option("--slot-hours <hours>", "move times to multiples of this (default: the model's step)", parsePositive);
  return addObservationOptions(command).optionsGroup("Options:");
}

const given = (settings: object): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));

/** Their scale was tuned for those samples, so no others can stand in. */
const samplesTruth = (treatment: unknown): boolean =>
  isSettings(treatment) &&
  isSettings(treatment.samples) &&
  /^(truncation-error|truth-differences)$/.test(`${treatment.samples.type}`);

const FILE_DEFAULTS = { type: "file", snapToSteps: true, checkUnits: true };

const isTwin = ({ observations }: Settings): boolean => isSettings(observations) && observations.type !== "file";

/** A twin experiment less what belongs to its truth, and its length. Analyses stay as far apart as they were tuned for. */
function withoutTruth(twin: Settings, { windowHours, set = [] }: RecordedFlags): Settings {
  const { truth, initialTruth, cycles, spinup, diagnostics, ...kept } = twin;
  const { observations, initialEnsemble, analysisEveryHours } = twin;
  const everyHours = networks.schema.safeParse(observations).data?.everyHours;
  const setsTimes =
    analysisEveryHours || kept.analysisHours || set.some((text) => /^\s*analysis(Every)?Hours/.test(text));
  return given({
    ...kept,
    treatments: Array.isArray(kept.treatments)
      ? kept.treatments.filter((each) => !samplesTruth(each))
      : kept.treatments,
    analysisEveryHours: windowHours ? undefined : analysisEveryHours,
    initialEnsemble: isSettings(initialEnsemble) && isNearTruth(initialEnsemble) ? undefined : initialEnsemble,
    observations: given({ ...FILE_DEFAULTS, windowHours: setsTimes ? undefined : everyHours }),
  });
}

/** A config, not yet checked, with these flags applied. */
export function onRecordedObservations(base: unknown, flags: RecordedFlags): unknown {
  const { obs: [path, ...files] = [], start, calendar, slotHours, windowHours, table } = flags;
  const format = given(observationOptionsFrom(flags));
  const changes = given({
    ...tableOptionsFrom(flags),
    ...{ start, calendar, slotHours, windowHours },
    path: path && resolve(path),
    files: files.length > 0 ? files.map((file) => resolve(file)) : undefined,
    table: table && resolve(table),
    checkUnits: flags.unitsCheck === false ? false : undefined,
  });
  if (!isSettings(base) || Object.keys({ ...changes, ...format }).length === 0) return base;
  const isRecorded = isSettings(base.observations) && base.observations.type === "file";
  if (!isRecorded && !path)
    refuse("the flags for real observations need --obs FILE: this experiment simulates its own");
  if (!isRecorded && !start) refuse("--obs needs --start, the time of the initial ensemble, such as 2024-01-31T12:00");
  const config = isTwin(base) ? withoutTruth(base, flags) : { observations: FILE_DEFAULTS, ...base };
  const before = config.observations as Settings;
  const formats = Object.keys(format).length > 0 && { format: { ...(before.format as Settings), ...format } };
  return { ...config, observations: given({ ...before, ...(path && { files: undefined }), ...changes, ...formats }) };
}

/** What `onRecordedObservations` took away, where the other flags did not put it back. */
export function describeDropped(
  base: unknown,
  config: { initialEnsemble?: unknown; diagnostics?: unknown },
): string | undefined {
  if (!isSettings(base) || !isTwin(base)) return undefined;
  const start =
    config.initialEnsemble === undefined &&
    "The members start from the model's climate; to give your own, add --set initialEnsemble=FILE.nc.";
  const treatments =
    Array.isArray(base.treatments) &&
    base.treatments.some(samplesTruth) &&
    "Additive inflation that samples the truth's model is left out. In its place, give it samples of type " +
      '"model-differences" and tune its scale afresh, or use "adaptive-inflation".';
  const diagnostics =
    base.diagnostics && !config.diagnostics && "Its diagnostics are left out; ask for them with --diagnostics.";
  return [
    "There is no truth, and the twin experiment's cycles and spin-up do not apply.",
    start,
    treatments,
    diagnostics,
  ]
    .filter(Boolean)
    .join(" ");
}
