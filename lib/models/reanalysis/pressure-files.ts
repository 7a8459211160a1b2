import { emptyEnsemble, memberOf } from "../../core/ensemble.js";
import { refuseFile } from "../../core/errors.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { rectilinearLocator } from "../../grids/rectilinear.js";
import { Stencil } from "../../grids/stencil.js";
import { QUANTITIES, QUANTITY_NAMES, type QuantityName } from "./quantities.js";
import { dateOf, readTime, refuseSeries, type StoredSeries, seriesIn } from "./stored-series.js";

/** Where one quantity is at one time. */
interface Entry {
  readonly series: StoredSeries;
  readonly time: number;
  readonly toGrid: SparseMatrix;
}

/** Humidity may stop short of the other fields' top, but not below this level. */
const LOWEST_HUMIDITY_TOP_PASCALS = 30_000;

const label = (quantity: QuantityName) => `${QUANTITIES[quantity].description} (${QUANTITIES[quantity].names[0]})`;

/** Bilinear interpolation from a file's grid to a Gaussian one. */
function matrixTo(grid: SpectralGrid, series: StoredSeries): SparseMatrix {
  const { latitudes, longitudes } = series;
  const locate = rectilinearLocator(latitudes, longitudes, { latitude: longitudes.length, longitude: 1 });
  const stencil = new Stencil();
  const rowStarts = [0];
  for (const latitude of gaussianLatitudes(grid.latitudes).degrees) {
    for (let column = 0; column < grid.longitudes; column++) {
      const longitude = (360 * column) / grid.longitudes;
      if (!locate(latitude, longitude, stencil)) {
        refuseSeries(series, `must be global, but misses latitude ${latitude.toFixed(1)}, longitude ${longitude}`);
      }
      rowStarts.push(stencil.count);
    }
  }
  const [columns, weights] = [Int32Array.from(stencil.points), Float64Array.from(stencil.weights)];
  return { rowStarts: Int32Array.from(rowStarts), columns, weights };
}

/** Files of fields on pressure levels, indexed by quantity and time. None is kept open. */
export class PressureFiles {
  /** The temperature's levels, from the lowest. */
  readonly pascals: readonly number[];
  readonly #entries = new Map(QUANTITY_NAMES.map((quantity) => [quantity, new Map<number, Entry>()]));

  constructor(paths: readonly string[], grid: SpectralGrid) {
    const all = paths.flatMap(seriesIn);
    for (const quantity of QUANTITY_NAMES) {
      if (all.some((series) => series.quantity === quantity)) continue;
      const { description, names, hasLevels } = QUANTITIES[quantity];
      const wanted = `${description}${hasLevels ? " on pressure levels" : ""}, named ${names.join(" or ")}`;
      refuseFile(`reanalysis: none of the ${paths.length} files holds ${wanted}`);
    }
    const temperatures = all.filter(({ quantity }) => quantity === "t");
    this.pascals = [...new Set(temperatures.flatMap(({ pascals }) => pascals))].sort((a, b) => b - a);
    const matrices = new Map<string, SparseMatrix>();
    for (const series of all) {
      const key = `${series.latitudes}/${series.longitudes}`;
      const toGrid = matrices.get(key) ?? matrixTo(grid, series);
      matrices.set(key, toGrid);
      this.#checkLevels(series);
      this.#add(series, toGrid);
    }
  }

  /** Refuses a time that some quantity lacks. `purpose` says what needs it. */
  checkTime(seconds: number, purpose: string): void {
    for (const quantity of QUANTITY_NAMES) this.#entry(quantity, seconds, purpose);
  }

  /** Fields on the model's grid: one for each of `pascals`, or fewer for humidity, or one for the surface. */
  async read(quantity: QuantityName, seconds: number, backend: Backend): Promise<Float64Array[]> {
    const { series, time, toGrid } = this.#entry(quantity, seconds, "the run");
    const members = Math.max(1, series.pascals.length);
    const values = readTime(series, time);
    const fields = emptyEnsemble(members, toGrid.rowStarts.length - 1);
    await backend.ensembles.multiplySparse(toGrid, { members, size: values.length / members, values }, fields);
    const levels = QUANTITIES[quantity].hasLevels ? this.pascals.map((each) => series.pascals.indexOf(each)) : [0];
    return levels.filter((level) => level >= 0).map((level) => memberOf(fields, level));
  }

  #checkLevels(series: StoredSeries): void {
    if (!QUANTITIES[series.quantity].hasLevels) return;
    const top = series.quantity === "q" ? Math.min(LOWEST_HUMIDITY_TOP_PASCALS, ...series.pascals) : 0;
    const absent = this.pascals.find(
      (level, index) => (index === 0 || level >= top) && !series.pascals.includes(level),
    );
    if (absent) refuseSeries(series, `lacks the level ${absent / 100} hPa, at which there are temperatures`);
  }

  #add(series: StoredSeries, toGrid: SparseMatrix): void {
    const entries = this.#entries.get(series.quantity);
    for (const [time, seconds] of series.seconds.entries()) {
      const other = entries?.get(seconds)?.series.path;
      if (other)
        refuseFile(`reanalysis: ${other} and ${series.path} both hold ${label(series.quantity)} at ${dateOf(seconds)}`);
      entries?.set(seconds, { series, time, toGrid });
    }
  }

  #entry(quantity: QuantityName, seconds: number, purpose: string): Entry {
    const entries = this.#entries.get(quantity);
    const entry = entries?.get(seconds);
    if (entry) return entry;
    const times = [...(entries?.keys() ?? [])].sort((a, b) => a - b);
    const nearest = [times.findLast((time) => time < seconds), times.find((time) => time > seconds)];
    const held = nearest.flatMap((time) => (time === undefined ? [] : [dateOf(time)])).join(" and ") || "none";
    return refuseFile(
      `reanalysis: ${purpose} needs ${label(quantity)} at ${dateOf(seconds)}, which no file holds. Nearest: ${held}`,
    );
  }
}
