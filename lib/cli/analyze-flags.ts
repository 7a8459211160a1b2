/** The flags of `ensda analyze`, and the library options that they stand for. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { filters } from "../config/components.js";
import { parseAssignment } from "../config/overrides.js";
import type { Filter } from "../core/components/filter.js";
import type { Treatment } from "../core/components/treatment.js";
import { refuse } from "../core/errors.js";
import { suggestName } from "../core/nearest-name.js";
import { parseOptions } from "../core/options.js";
import { type AnalyzeFilesOptions, type Bounds, EXTRA_FIELDS, type ExtraField } from "../offline/analyze/options.js";
import { inflationOnce, rtpp, rtps } from "../treatments/multiplicative.js";
import {
  addObservationOptions,
  named,
  type ObservationFlags,
  observationOptionsFrom,
  parsePositive,
  tableOptionsFrom,
} from "./observation-flags.js";
import { parseInteger, parseNames, parseNumber } from "./shared-options.js";

type SameAsOptions = Pick<AnalyzeFilesOptions, "ensemble" | "out" | "memberDim" | "select" | "variables" | "bounds"> &
  Pick<AnalyzeFilesOptions, "windowHours" | "analysisTime">;

export type AnalyzeFlags = SameAsOptions &
  ObservationFlags &
  Partial<Record<ExtraField | "4d", boolean>> & {
    obs: string[];
    filter?: string;
    filterOption?: Record<string, unknown>;
    cutoffKm?: number;
    verticalCutoff?: number;
    rtps?: number;
    rtpp?: number;
    priorInflation?: number;
    posteriorInflation?: number;
    memberCheck: boolean;
    skipEmptyMembers?: boolean;
  };

function parseBounds(text: string): Bounds {
  const ends = text.split(":");
  if (ends.length !== 2) throw new InvalidArgumentError("Expected MIN:MAX, where either may be left out.");
  const [min, max] = ends.map((end) => (end === "" ? undefined : parseNumber(end)));
  return { min, max };
}

function parseSetting(text: string): unknown {
  return parseAssignment(`value=${text}`).value;
}

export function withAnalyzeFlags(command: Command): Command {
  command
    .optionsGroup("Files:")
    .requiredOption("--ensemble <files...>", "a NetCDF file with a member dimension, or one file a member")
    .requiredOption("--obs <files...>", "observations, as CSV or DART obs_seq")
    .requiredOption("--out <path>", "the analysis; with a file a member, a folder or a name holding {name} or {member}")
    .option("--member-dim <name>", "the member dimension, if it is not found")
    .option("--select <dim=index>", "take one index, from 0, of a dimension such as time", named(parseInteger))
    .option("--variables <names...>", "analyse only these, and pass the others through", parseNames)
    .option("--skip-empty-members", "leave out members in which a whole variable is missing")
    .option("--no-member-check", "go on even if a member holds values far beyond the others'")
    .option("--mean", "add the analysis mean of each variable")
    .option("--spread", "add the analysis standard deviation")
    .option("--increment", "add the analysis mean minus the prior mean")
    .optionsGroup("Method:")
    .option("--filter <name>", `${filters.names.join(", ")} (default: letkf with a cutoff, etkf without)`)
    .option("--filter-option <key=value>", "an option of that filter, as in a config", named(parseSetting))
    .option("--cutoff-km <km>", "where the Gaspari-Cohn taper reaches zero (default: no localization)", parsePositive)
    .option("--vertical-cutoff <distance>", "the same in ln(pressure), or another axis's units", parsePositive)
    .addOption(new Option("--rtps <alpha>", "relax to the prior spread").argParser(parseNumber).conflicts("rtpp"))
    .option("--rtpp <alpha>", "relax to the prior perturbations", parseNumber)
    .option("--prior-inflation <factor>", "multiply the prior covariance", parsePositive)
    .option("--posterior-inflation <factor>", "multiply the analysis covariance", parsePositive)
    .option("--bounds <variable=min:max>", "clip the analysis, as in ice=0:1 or q=0:", named(parseBounds))
    .optionsGroup("Time:")
    .option("--window-hours <hours>", "use only a window of this length, centred on the analysis time", parsePositive)
    .option("--4d", "compare each observation with the ensemble at its own time")
    .option("--analysis-time <time>", "the time of an ensemble whose file gives none");
  return addObservationOptions(command).optionsGroup("Options:");
}

async function filterFrom({ filter, filterOption, cutoffKm, verticalCutoff }: AnalyzeFlags): Promise<Filter> {
  const name = filter ?? "letkf";
  if (!filters.names.includes(name)) refuse(`--filter: unknown name "${name}". ${suggestName(name, filters.names)}`);
  if (cutoffKm === undefined && verticalCutoff !== undefined) refuse("--vertical-cutoff needs --cutoff-km");
  const options = { ...filterOption };
  if ("type" in options) refuse("--filter-option: name the type with --filter");
  if (cutoffKm !== undefined) {
    if ("localization" in options) refuse("--cutoff-km and --filter-option localization=… exclude each other");
    if (name === "etkf") refuse("--cutoff-km: the etkf is global, and its localized form is the letkf");
    options.localization = { type: "gaspari-cohn", cutoffKm, verticalCutoff };
  }
  if (name === "letkf" && "weightStride" in options && !("localization" in options)) {
    refuse("--filter-option weightStride needs --cutoff-km: without it every point has the same weights");
  }
  // With no taper, every local analysis of the LETKF is the global one.
  const type = name === "letkf" && !("localization" in options) ? "etkf" : name;
  return filters.build(parseOptions("filter", filters.schema, { ...options, type }));
}

function treatmentsFrom(flags: AnalyzeFlags): Treatment[] {
  const ifGiven = (value: number | undefined, make: (value: number) => Treatment): Treatment[] =>
    value === undefined ? [] : [make(value)];
  return [
    ...ifGiven(flags.priorInflation, (covarianceFactor) => inflationOnce({ covarianceFactor, on: "background" })),
    ...ifGiven(flags.rtps, (alpha) => rtps({ alpha })),
    ...ifGiven(flags.rtpp, (alpha) => rtpp({ alpha })),
    ...ifGiven(flags.posteriorInflation, (covarianceFactor) => inflationOnce({ covarianceFactor, on: "analysis" })),
  ];
}

export async function analyzeOptionsFrom(flags: AnalyzeFlags): Promise<AnalyzeFilesOptions> {
  const { ensemble, out, memberDim, select, variables, bounds, windowHours, analysisTime } = flags;
  return {
    ...{ ensemble, out, memberDim, select, variables, bounds, windowHours, analysisTime },
    ...tableOptionsFrom(flags),
    observations: flags.obs,
    observationFormat: observationOptionsFrom(flags),
    filter: await filterFrom(flags),
    treatments: treatmentsFrom(flags),
    skipEmptyMembers: flags.skipEmptyMembers,
    checkMembers: flags.memberCheck,
    fourDimensional: flags["4d"],
    extraFields: EXTRA_FIELDS.filter((field) => flags[field]),
  };
}
