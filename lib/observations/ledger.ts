/** Follows the rows of observation files through a run: screens each cycle's, and remembers what became of each. */

import type { Model } from "../core/components/model.js";
import type { CountedOperator, RecordedBatch } from "../core/components/observations.js";
import type { Ensemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import type { Backend } from "../core/kernels/backend.js";
import { momentsOf } from "../core/moments.js";
import { arrayState } from "../core/saving/component-state.js";
import { type Savable, savable } from "../core/saving/savable.js";
import type { Field } from "../core/state/fields.js";
import { locationsOfModel } from "../grids/model-fields.js";
import {
  acceptedRows,
  groupRows,
  type JoinedTable,
  pickTable,
  REJECTIONS,
  type RejectionReason,
  type Use,
} from "../io/observations/observation-table.js";
import { checkOutputs, withStagedOutputs } from "../io/staged-outputs.js";
import { functionOperator } from "./function-operator.js";
import { emptyHeights, type Heights, type Interpolation, interpolationFor } from "./interpolation.js";
import { writeOutcomes } from "./outcome-file.js";
import { NO_ROW, Outcomes, type Share } from "./outcomes.js";
import { pickElements } from "./predict.js";
import { countObservations, observationSetOf, screen } from "./screening.js";
import { operatorOf, pickWeights, placeAloft } from "./sigma-levels.js";
import { sparseOperator } from "./sparse-operator.js";
import type { TableSettings } from "./table-options.js";
import { checkUnits, levelVariancesOf } from "./units-check.js";

const REASONS = [undefined, ...Object.keys(REJECTIONS)] as (RejectionReason | undefined)[];
/** Of each variable, the earliest so many rows are near enough to the initial ensemble to show their units. */
const MOST_ROWS_FOR_UNITS = 500;

export interface Screened {
  readonly assimilated: Share;
  readonly evaluated: Share;
  /** Takes the finished analysis's predictions of all, and the filter's of its own, which are at their own times. */
  record(all: Ensemble, assimilated: Ensemble): Promise<void>;
}

/** Applies any operator to the ensemble at hand. */
export type Predict = (counted: CountedOperator) => Promise<Ensemble>;

/** The rows of one time and use. A `surface` part predicts the surface pressure under the rows of another. */
interface Part extends Interpolation {
  readonly isSurface?: boolean;
}

export class Ledger {
  /** Those to assimilate. */
  readonly batches: RecordedBatch[] = [];
  /** Those that are only predicted. */
  readonly watched: RecordedBatch[] = [];
  readonly #parts = new Map<RecordedBatch, Part>();
  readonly #heights: Heights;
  readonly #outcomes: Outcomes;

  /** `hours` is by table row. */
  constructor(
    private readonly model: Model,
    private readonly fields: readonly Field[],
    private readonly table: JoinedTable,
    private readonly hours: Float64Array,
    readonly settings: TableSettings & { inputs: readonly string[]; windowHours?: number },
  ) {
    this.#heights = emptyHeights(table.count, true);
    this.#outcomes = new Outcomes(table);
    const all = interpolationFor(fields, table, this.#heights);
    for (const [timeHours, ofTime] of groupRows(all.rows.keys(), (pick) => hours[all.rows[pick]])) {
      for (const [isEvaluated, places] of groupRows(ofTime, (pick) => table.evaluated?.[all.rows[pick]])) {
        const picks = Int32Array.from(places);
        const part = { ...pickWeights(all, picks), rows: picks.map((pick) => all.rows[pick]) };
        const observations = observationSetOf(table, part.rows, this.#vertical, locationsOfModel(model)?.geometry);
        const batch = { timeHours, ...observations, operator: operatorOf(part, model.size) };
        this.#add(isEvaluated ? this.watched : this.batches, batch, part);
        if (part.aloft.size === 0) continue;
        const operator = sparseOperator(part.matrix, model.size);
        this.#add(this.watched, { ...batch, operator }, { ...part, isSurface: true });
      }
    }
  }

  get state(): Savable {
    const { rejected } = this.table;
    // A run that is extended takes rows that were outside its window.
    const codeOf = (reason?: RejectionReason) => (reason === "outside-window" ? 0 : REASONS.indexOf(reason));
    const reasons: Savable = {
      save: () => ({ codes: Float64Array.from(rejected, codeOf) }),
      restore({ codes }) {
        for (const [row, code] of codes.entries()) rejected[row] ??= REASONS[code];
      },
    };
    const { prior, posterior } = this.#outcomes;
    const columns = [prior.mean, prior.variance, posterior.mean, posterior.variance];
    const moments = columns.map((column) => arrayState("the table of observations", column));
    return savable({ ...Object.fromEntries(moments.entries()), reasons });
  }

  /** By reason, so far. */
  get unused(): Record<string, number> {
    return countObservations(this.table).rejected;
  }

  /** For batches that no cycle takes. */
  leaveOut(batch: RecordedBatch): void {
    for (const row of this.#part(batch).rows) this.table.rejected[row] = "outside-window";
  }

  /** Before any cycle: refuses what would fail later, and returns warnings of units. */
  async inspect(predict: Predict, backend: Backend): Promise<string[]> {
    const { fields, hours, settings } = this;
    if (settings.table) await checkOutputs({ outputs: [settings.table], inputs: settings.inputs });
    const { files, variable, evaluated } = this.table;
    const early = acceptedRows(this.table).sort((first, second) => hours[first] - hours[second] || first - second);
    const groups = groupRows(early, (row) => `${files[row]}\n${variable[row]}${evaluated?.[row]}`);
    const sample = [...groups.values()].flatMap((rows) => rows.slice(0, MOST_ROWS_FOR_UNITS));
    const table = pickTable(this.table, Int32Array.from(sample));
    const { count } = table;
    const heights = emptyHeights(count);
    const weights = interpolationFor(fields, table, heights);
    const predictions = await predict({ operator: operatorOf(weights, this.model.size), count });
    if (predictions.members === 1 && settings.outlierThreshold)
      refuse("outlierThreshold: one state has no spread to judge by");
    const { mean, variance } = await momentsOf(predictions, backend);
    const operator = functionOperator((state) => levelVariancesOf(fields, table, heights.levels, state));
    const levelVariances = (await predict({ operator, count })).values;
    const warnings: string[] = [];
    const comparison = { table, prior: { mean, variance: variance.map((each) => each || 0) }, levelVariances };
    checkUnits(fields, comparison, settings.checkUnits ?? false, (text) => warnings.push(text.replace(/\.$/, "")));
    return warnings;
  }

  /** `predictions` are the forecast's of a cycle's batches, one after another. */
  async screen(batches: readonly RecordedBatch[], predictions: Ensemble, backend: Backend): Promise<Screened> {
    const parts = batches.map((batch) => this.#part(batch));
    this.#placeAloft(parts, predictions);
    const outcomes = this.#outcomes;
    const rows = Int32Array.from(
      parts.flatMap((part) => Array.from(part.rows, (row) => (part.isSurface ? NO_ROW : row))),
    );
    await outcomes.record("prior", rows, predictions, backend);
    // In the order of the files, which decides between equals.
    const ordered = rows.filter((row) => row !== NO_ROW).sort();
    const table = pickTable(this.table, ordered);
    screen(table, outcomes.momentsAt("prior", ordered), this.settings);
    for (const [index, row] of ordered.entries()) this.table.rejected[row] = table.rejected[index];

    const shareOf = (use: Use) => outcomes.share(use, rows, this.#vertical, locationsOfModel(this.model)?.geometry);
    const assimilated = shareOf("assimilate");
    const record: Screened["record"] = async (all, filtered) => {
      await outcomes.record("posterior", rows, all, backend);
      await outcomes.record("posterior", assimilated.rows, filtered, backend);
    };
    return { assimilated, evaluated: shareOf("evaluate"), record };
  }

  /** Writes the table of outcomes, if one was asked for. */
  async writeTable(): Promise<void> {
    const { table: path, inputs } = this.settings;
    if (!path) return;
    await withStagedOutputs({ outputs: [path], inputs }, (staged) => writeOutcomes(staged(path), this.#outcomes));
  }

  #add(batches: RecordedBatch[], batch: RecordedBatch, part: Part): void {
    batches.push(batch);
    this.#parts.set(batch, part);
  }

  #part(batch: RecordedBatch): Part {
    return this.#parts.get(batch) as Part;
  }

  /** Observations have heights only where the state has. */
  get #vertical(): Float64Array | undefined {
    return locationsOfModel(this.model)?.vertical && this.#heights.vertical;
  }

  #placeAloft(parts: readonly Part[], predictions: Ensemble): void {
    let start = 0;
    for (const part of parts) {
      const places = part.rows.map((_, index) => start + index);
      if (part.isSurface) placeAloft(part, pickElements(predictions, places), this.table, this.#heights.vertical);
      start += places.length;
    }
  }
}
