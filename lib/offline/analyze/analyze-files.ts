import { refuse, throwIfAborted } from "../../core/errors.js";
import type { BackendName } from "../../core/kernels/backend.js";
import { momentsOf } from "../../core/moments.js";
import { packageVersion } from "../../core/package-root.js";
import type { GriddedField } from "../../core/state/fields.js";
import type { ObservationScore } from "../../diagnostics/departures.js";
import { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { acceptedRows, joinTables } from "../../io/observations/observation-table.js";
import { emptyHeights, hasPressuresOnSigma } from "../../observations/interpolation.js";
import { writeOutcomes } from "../../observations/outcome-file.js";
import { Outcomes } from "../../observations/outcomes.js";
import { inTermsOf, readTables, requireField } from "../../observations/reading.js";
import {
  countObservations,
  describeUnknownVariables,
  type ObservationCounts,
  requireUsableObservations,
  screen,
} from "../../observations/screening.js";
import type { Note } from "../../observations/table-options.js";
import { type Comparison, checkUnits, levelVariancesOf } from "../../observations/units-check.js";
import { type Holding, oneProcess, type Processes } from "./holding.js";
import { type AnalyzeFilesOptions, resolveSettings, type Settings } from "./options.js";
import { readPrior } from "./prior.js";
import { summarize, type VariableSummary } from "./summary.js";
import { placeInTime } from "./timing.js";
import { update } from "./update.js";

export interface AnalyzeFilesResult {
  readonly status: "ok";
  readonly backend: BackendName;
  readonly filter: string;
  readonly members: number;
  /** The values in one member. */
  readonly size: number;
  /** In the file's calendar, where it is known. */
  readonly analysisTime?: string;
  readonly observations: ObservationCounts;
  readonly variables: Readonly<Record<string, VariableSummary>>;
  /** Of the rows that were assimilated, as a run gives it. */
  readonly byType: Readonly<Record<string, ObservationScore>>;
  /** Of those that were only evaluated. Absent if none was. */
  readonly evaluatedByType?: Readonly<Record<string, ObservationScore>>;
  /** Every file that was written. */
  readonly outputs: readonly string[];
  /** What deserves the user's attention, though it did not stop the analysis. */
  readonly notes: readonly string[];
}

/** Refuses, before anything large is read, settings that cannot apply to these fields. */
function checkSettings({ bounds, filter }: Settings, fields: readonly GriddedField[]): void {
  for (const name of Object.keys(bounds)) requireField(fields, name, "bounds");
  if (filter.localization?.verticalTaper && !fields.some(({ vertical }) => vertical)) {
    refuse("a vertical cutoff needs levels, and no analysed variable has any");
  }
}

/** Units come first, or the outlier test would hide a mismatch. */
function screenAll(fields: readonly GriddedField[], comparison: Comparison, settings: Settings, note: Note): void {
  const { table, prior: moments } = comparison;
  const unknown = describeUnknownVariables(table, fields);
  requireUsableObservations(table, unknown);
  if (unknown) note(unknown);
  checkUnits(fields, comparison, settings.checkUnits, note);
  screen(table, moments, settings);
  requireUsableObservations(table);

  // Identical members leave a variance of rounding errors, not always 0.
  const isFlat = (row: number): boolean => Math.sqrt(moments.variance[row]) <= 1e-14 * Math.abs(moments.mean[row]);
  const flat = acceptedRows(table, "assimilate").filter(isFlat).length;
  if (flat > 0) note(`The ensemble has no spread at ${flat} observations, which therefore change nothing.`);
}

/** Call it on the prior. The function that it returns makes the fields from the analysis. */
async function prepareExtraFields({ ensemble }: Holding, { extraFields, backend }: Settings) {
  const priorMean = extraFields.includes("increment") ? (await momentsOf(ensemble, backend)).mean : [];
  return async () => {
    if (extraFields.length === 0) return [];
    const { mean, variance } = await momentsOf(ensemble, backend);
    const makers = {
      mean: () => mean,
      spread: () => variance.map(Math.sqrt),
      increment: () => mean.map((value, element) => value - priorMean[element]),
    };
    return [...new Set(extraFields)].map((suffix) => ({ suffix, values: makers[suffix]() }));
  };
}

function historyOf({ filter, treatments, observations, fourDimensional }: Settings, counts: ObservationCounts): string {
  const { taper, verticalTaper, unit } = filter.localization ?? {};
  const method = [
    fourDimensional ? `4D ${filter.name}` : filter.name,
    taper && `${taper.kind} cutoff ${taper.cutoff} ${unit === "grid" ? "grid points" : "km"}`,
    verticalTaper && `vertical cutoff ${verticalTaper.cutoff}`,
    filter.weightStride && `weight stride ${filter.weightStride}`,
    ...treatments.map(({ name }) => name),
  ];
  const used = `${counts.used} of ${counts.total} observations from ${observations.join(", ")}`;
  return `ensda ${packageVersion()} analyze: ${method.filter(Boolean).join(", ")}; ${used}`;
}

async function analyze(
  files: EnsembleFiles,
  processes: Processes,
  settings: Settings,
  staged: (output: string) => string,
  note: Note,
) {
  const { backend, signal } = settings;
  const read = () => readTables(settings.observations, settings.observationFormat, { signal });
  const table = inTermsOf(files.fields, joinTables(await read()), settings);
  for (const text of table.notes) note(text);
  const { analysisTime, slices } = placeInTime(table, files, settings, note);
  requireUsableObservations(table);

  if (settings.skipEmptyMembers) await files.leaveOutEmptyMembers(signal);
  const logSigma = hasPressuresOnSigma(files.fields, table);
  const holding = await processes.hold(files, table, { ...settings, logSigma });
  const [inputs, heights] = [{ files, holding, table }, emptyHeights(table.count, logSigma)];
  const prior = await readPrior(inputs, heights, slices);
  const { fields } = files;
  for (const text of files.notes) note(text);
  const outcomes = new Outcomes(table);
  await outcomes.record("prior", prior.rows, prior.predictions, backend);
  const levelVariances = levelVariancesOf(fields, table, heights.levels, await holding.firstMember());
  screenAll(fields, { table, prior: outcomes.prior, levelVariances }, settings, note);
  const taken = outcomes.share(
    "assimilate",
    prior.rows,
    settings.filter.localization?.verticalTaper && heights.vertical,
  );

  const makeExtraFields = await prepareExtraFields(holding, settings);
  const clipped = await update(inputs, prior, taken, outcomes, settings);
  const observations = countObservations(table);
  const extras = { fields: await makeExtraFields(), history: historyOf(settings, observations) };
  await holding.write(files.outputPaths(settings.out).map(staged), extras);
  for (const text of files.notes) note(text);
  if (settings.table && processes.writes) await writeOutcomes(staged(settings.table), outcomes, signal);
  throwIfAborted(signal);
  return { analysisTime, observations, ...summarize(fields, outcomes, clipped) };
}

/** One analysis of a NetCDF ensemble. Either every output is written or none is, and no input is ever changed. */
export async function analyzeFiles(options: AnalyzeFilesOptions): Promise<AnalyzeFilesResult> {
  return analyzeOn(oneProcess, resolveSettings(options));
}

export async function analyzeOn(processes: Processes, settings: Settings): Promise<AnalyzeFilesResult> {
  const { memberDim, select, variables, checkMembers, backend, filter } = settings;
  const notes: string[] = [];
  const note: Note = (text) => {
    if (notes.includes(text)) return;
    notes.push(text);
    settings.onNote?.(text);
  };
  throwIfAborted(settings.signal);
  const files = EnsembleFiles.open(settings.ensemble, { memberDim, select, variables, checkMembers }, processes.count);
  checkSettings(settings, files.fields);
  const outputs = [...files.outputPaths(settings.out), ...(settings.table ? [settings.table] : [])];
  const inputs = [...settings.ensemble, ...settings.observations];
  const found = await processes.stage({ outputs, inputs }, (staged) =>
    analyze(files, processes, settings, staged, note),
  );
  const { members, size } = files;
  return { status: "ok", backend: backend.info.name, filter: filter.name, members, size, ...found, outputs, notes };
}
