import { refuse, throwIfAborted } from "../../core/errors.js";
import type { BackendName } from "../../core/kernels/backend.js";
import { packageVersion } from "../../core/package-root.js";
import type { GriddedField } from "../../core/state/fields.js";
import { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { rejectDuplicates, rejectOutliers, thin } from "../../observations/quality-control.js";
import { type Holding, oneProcess, type Processes } from "./holding.js";
import { writeObservationReport } from "./observation-report.js";
import { acceptedRows, type JoinedTable, loadObservations, requireField } from "./observations.js";
import { type AnalyzeFilesOptions, type Note, resolveSettings, type Settings } from "./options.js";
import { momentsByRow, momentsOf, type Prior, type RowMoments, readPrior } from "./prior.js";
import {
  acceptedRowsByField,
  countObservations,
  describeUnknownVariables,
  fitOf,
  type ObservationCounts,
  requireUsableObservations,
  type VariableSummary,
} from "./summary.js";
import { placeInTime } from "./timing.js";
import { checkUnits } from "./units-check.js";
import { type Update, update } from "./update.js";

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

/** Units come first, or the outlier test would hide a mismatch. Thinning comes last, or it might keep an outlier. */
function screen(
  table: JoinedTable,
  {
    fields,
    firstMember,
    prior,
    moments,
  }: { fields: readonly GriddedField[]; firstMember: Float64Array; prior: Prior; moments: RowMoments },
  settings: Settings,
  note: Note,
): void {
  const unknown = describeUnknownVariables(table, fields);
  requireUsableObservations(table, unknown);
  if (unknown) note(unknown);
  const comparison = { table, prior: moments, elements: prior.elements, state: firstMember };
  checkUnits(acceptedRowsByField(fields, table, prior), comparison, settings.checkUnits, note);

  const { outlierThreshold, thinKm } = settings;
  if (settings.rejectDuplicates) rejectDuplicates(table);
  if (outlierThreshold !== undefined) rejectOutliers(table, moments.mean, moments.variance, outlierThreshold);
  if (thinKm !== undefined) thin(table, thinKm);
  requireUsableObservations(table);

  // Identical members leave a variance of rounding errors, not always 0.
  const isFlat = (row: number): boolean => Math.sqrt(moments.variance[row]) <= 1e-14 * Math.abs(moments.mean[row]);
  const flat = acceptedRows(table).filter(isFlat).length;
  if (flat > 0) note(`The ensemble has no spread at ${flat} observations, which therefore change nothing.`);
}

function summarizeVariables(
  fields: readonly GriddedField[],
  table: JoinedTable,
  prior: Prior,
  moments: RowMoments,
  { posterior, clipped }: Update,
): Record<string, VariableSummary> {
  const rowsByField = acceptedRowsByField(fields, table, prior);
  const summarize = (field: GriddedField): VariableSummary => {
    const rows = rowsByField.get(field);
    const fits = rows && { prior: fitOf(table, rows, moments), posterior: fitOf(table, rows, posterior) };
    return { units: field.units, used: rows?.length ?? 0, ...fits, clipped: clipped.get(field.name) };
  };
  return Object.fromEntries(fields.map((field) => [field.name, summarize(field)]));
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
  const table = await loadObservations(settings, files.fields, note);
  const { analysisTime, slices } = placeInTime(table, files, settings, note);
  requireUsableObservations(table);

  if (settings.skipEmptyMembers) await files.leaveOutEmptyMembers(signal);
  const holding = await processes.hold(files, table, settings);
  const prior = await readPrior(files, holding, table, slices);
  const { fields } = files;
  for (const text of files.notes) note(text);
  const moments = await momentsByRow(prior.predictions, prior.rows, table.count, backend);
  screen(table, { fields, firstMember: await holding.firstMember(), prior, moments }, settings, note);

  const makeExtraFields = await prepareExtraFields(holding, settings);
  const updated = await update(holding, fields, table, prior, settings);
  const observations = countObservations(table);
  const extras = { fields: await makeExtraFields(), history: historyOf(settings, observations) };
  await holding.write(files.outputPaths(settings.out).map(staged), extras);
  for (const text of files.notes) note(text);
  if (settings.table && processes.writes) {
    await writeObservationReport(staged(settings.table), table, { prior: moments, ...updated }, signal);
  }
  throwIfAborted(signal);
  return { analysisTime, observations, variables: summarizeVariables(fields, table, prior, moments, updated) };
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
  try {
    checkSettings(settings, files.fields);
    const outputs = [...files.outputPaths(settings.out), ...(settings.table ? [settings.table] : [])];
    const inputs = [...settings.ensemble, ...settings.observations];
    const found = await processes.stage({ outputs, inputs }, (staged) =>
      analyze(files, processes, settings, staged, note),
    );
    const { members, size } = files;
    return { status: "ok", backend: backend.info.name, filter: filter.name, members, size, ...found, outputs, notes };
  } finally {
    files.close();
  }
}
