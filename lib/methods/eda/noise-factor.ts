/** The XB method's f² = (Var d − σₒ² − Var EDA) / (Var d − σₒ²): Cardinali et al., equation 2.3. */

import type { FilterSetup } from "../../core/components/filter.js";
import type { StateVariable } from "../../core/components/model.js";
import type { ObservationSet } from "../../core/components/observations.js";
import { refuse } from "../../core/errors.js";
import { pointOf } from "../../core/locations.js";
import { suggestName } from "../../core/nearest-name.js";
import type { Savable, SavedState } from "../../core/saving/savable.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { type BackgroundNoiseOptions, NAME } from "./options.js";
import { checkTypeNames } from "./type-names.js";
import { Zones } from "./zones.js";

const RETUNE_HOURS = 72;
/** A smaller sample goes on growing until the next retuning. */
const LEAST_SAMPLE = 20;
const TYPE_PREFIX = "type ";

/** A cell is one type in one zone: five sums over its present sample, then its last f² and that sample's size. */
const [COUNT, INNOVATIONS, SQUARES, ERROR_VARIANCES, ENSEMBLE_VARIANCES, SQUARED_FACTOR, WEIGHT, CELL_LENGTH] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];

/** What one analysis adds to the sample, for each observation. */
export interface InnovationSample extends ObservationSet {
  /** By the control's background. */
  readonly predictions: Float64Array;
  /** Of the members' predictions, before this cycle's noise. */
  readonly ensembleVariances: Float64Array;
}

function squaredFactorOf(cell: Float64Array): number {
  const count = cell[COUNT];
  const innovationVariance = (cell[SQUARES] - cell[INNOVATIONS] ** 2 / count) / (count - 1);
  const backgroundVariance = innovationVariance - cell[ERROR_VARIANCES] / count;
  const missing = backgroundVariance - cell[ENSEMBLE_VARIANCES] / count;
  return missing > 0 ? missing / backgroundVariance : 0;
}

/** Undefined if no cell has been tuned. */
function meanSquaredFactor(cells: readonly Float64Array[]): number | undefined {
  const weight = cells.reduce((sum, cell) => sum + cell[WEIGHT], 0);
  return weight > 0 ? cells.reduce((sum, cell) => sum + cell[WEIGHT] * cell[SQUARED_FACTOR], 0) / weight : undefined;
}

function cyclesBetweenTunings({ retuneCycles, retuneHours }: BackgroundNoiseOptions, intervalHours?: number): number {
  if (retuneCycles !== undefined) return retuneCycles;
  if (!intervalHours) refuse(`${NAME}.backgroundNoise: the analyses are not evenly spaced, so give retuneCycles`);
  return Math.max(1, Math.round((retuneHours ?? RETUNE_HOURS) / intervalHours));
}

/** Learns f for each observation type and zone, and hands it on to the variables that each type informs. */
export class NoiseFactor {
  readonly #zones: Zones;
  readonly #variables: readonly StateVariable[];
  readonly #variablesByType: ReadonlyMap<string, readonly string[]>;
  readonly #periodCycles: number;
  readonly #cycles = Float64Array.of(0);
  /** For each type, its cells, zone after zone. */
  #cells = new Map<string, Float64Array>();
  #field?: Float64Array;

  constructor(
    options: BackgroundNoiseOptions,
    private readonly setup: FilterSetup,
  ) {
    this.#zones = new Zones(options, setup.locations);
    this.#periodCycles = cyclesBetweenTunings(options, setup.intervalHours);
    this.#variables = setup.model?.variables ?? [{ name: "state", units: "", offset: 0, size: setup.size }];
    this.#variablesByType = new Map(Object.entries(options.variablesByType ?? {}));
    const option = "backgroundNoise.variablesByType";
    const names = this.#variables.map(({ name }) => name);
    const unknown = [...this.#variablesByType.values()].flat().find((name) => !names.includes(name));
    if (unknown !== undefined)
      refuse(`${NAME}.${option}: unknown variable "${unknown}". ${suggestName(unknown, names)}`);
    checkTypeNames(option, [...this.#variablesByType.keys()], setup);
  }

  /** Adds one analysis to the sample, and retunes if it is time. In the first period, that is every cycle. */
  learn(sample: InnovationSample): void {
    const { values, locations, types } = sample;
    if (values.length > 0) this.#zones.check(locations, "observations");
    for (let index = 0; index < values.length; index++) {
      const innovation = values[index] - sample.predictions[index];
      for (const zone of this.#zones.of(locations, index)) {
        const cell = this.#cell(types[index], zone);
        cell[COUNT]++;
        cell[INNOVATIONS] += innovation;
        cell[SQUARES] += innovation ** 2;
        cell[ERROR_VARIANCES] += sample.errorVariances[index];
        cell[ENSEMBLE_VARIANCES] += sample.ensembleVariances[index];
      }
    }
    const cycles = ++this.#cycles[0];
    const endsPeriod = cycles % this.#periodCycles === 0;
    if (endsPeriod || cycles < this.#periodCycles) this.#retune(endsPeriod);
  }

  /** f for each element of the state. One that is in no variable gets no noise. */
  field(): Float64Array {
    if (this.#field) return this.#field;
    const { size, locations } = this.setup;
    const field = new Float64Array(size);
    for (const { name, offset, size: count } of this.#variables) {
      const byZone = this.#factorsOf(name);
      for (let element = offset; element < offset + count; element++) {
        const point = locations ? pointOf(locations, element) : 0;
        field[element] = this.#zones.interpolate(byZone, locations, point);
      }
    }
    this.#field = field;
    return field;
  }

  /** f by variable and zone, such as "u750 tropics". */
  table(): Record<string, number> {
    const entries = this.#variables.flatMap(({ name }) =>
      this.#factorsOf(name).map((factor, zone) => [`${name} ${this.#zones.names[zone]}`.trim(), factor]),
    );
    return Object.fromEntries(entries);
  }

  save(): SavedState {
    return this.#stateOf(this.#cells).save();
  }

  restore(state: SavedState): void {
    const types = Object.keys(state).filter((key) => key.startsWith(TYPE_PREFIX));
    const cells = new Map(types.map((key) => [key.slice(TYPE_PREFIX.length), this.#emptyCells()]));
    this.#stateOf(cells).restore(state);
    this.#cells = cells;
    this.#field = undefined;
  }

  #stateOf(cells: ReadonlyMap<string, Float64Array>): Savable {
    const byType = [...cells].map(([type, values]) => [TYPE_PREFIX + type, values]);
    return savedArrays(NAME, { cycles: this.#cycles, ...Object.fromEntries(byType) });
  }

  #emptyCells(): Float64Array {
    return new Float64Array(this.#zones.names.length * CELL_LENGTH);
  }

  #cell(type: string, zone: number): Float64Array {
    const cells = this.#cells.get(type) ?? this.#emptyCells();
    this.#cells.set(type, cells);
    return cells.subarray(zone * CELL_LENGTH, (zone + 1) * CELL_LENGTH);
  }

  #allCells(types: readonly string[]): Float64Array[] {
    return types.flatMap((type) => this.#zones.names.map((_, zone) => this.#cell(type, zone)));
  }

  #retune(startsNewSample: boolean): void {
    for (const cell of this.#allCells([...this.#cells.keys()])) {
      if (cell[COUNT] < LEAST_SAMPLE) continue;
      cell[SQUARED_FACTOR] = squaredFactorOf(cell);
      cell[WEIGHT] = cell[COUNT];
      if (startsNewSample) cell.fill(0, COUNT, SQUARED_FACTOR);
    }
    this.#field = undefined;
  }

  /** Types are pooled as f², which has no unit. Where a variable has no evidence of its own, it takes the nearest. */
  #factorsOf(variable: string): number[] {
    // Sorted, so that the sums do not depend on the order in which the types were met or restored.
    const types = [...this.#cells.keys()].sort();
    const informing = types.filter((type) => this.#variablesByType.get(type)?.length !== 0);
    const own = informing.filter((type) => (this.#variablesByType.get(type) ?? [type]).includes(variable));
    return this.#zones.names.map((_, zone) => {
      const inZone = (some: readonly string[]) => meanSquaredFactor(some.map((type) => this.#cell(type, zone)));
      const anywhere = (some: readonly string[]) => meanSquaredFactor(this.#allCells(some));
      return Math.sqrt(inZone(own) ?? anywhere(own) ?? inZone(informing) ?? anywhere(informing) ?? 0);
    });
  }
}
