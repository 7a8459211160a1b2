/** One time of a reanalysis as a state on a model's σ levels and orography. */

import type { Context } from "../../core/context.js";
import { emptyEnsemble, singleMember } from "../../core/ensemble.js";
import { refuseFile } from "../../core/errors.js";
import { GAS_CONSTANT, GRAVITY } from "../../core/kernels/moist.js";
import { joinArrays } from "../../observations/join.js";
import type { PressureFiles } from "./pressure-files.js";
import type { QuantityName } from "./quantities.js";
import { dateOf } from "./stored-series.js";

/** Above its last level, humidity falls as pressure to this power: to a fifth from 300 to 200 hPa. */
const HUMIDITY_EXPONENT = 4;

export interface SigmaLevels {
  readonly sigma: ArrayLike<number>;
  readonly surfaceGeopotential: Float64Array;
}

function extendedHumidity(known: readonly Float64Array[], pascals: readonly number[]): Float64Array[] {
  const top = known.length - 1;
  return pascals.map((pressure, level) => {
    const factor = level > top ? (pressure / pascals[top]) ** HUMIDITY_EXPONENT : 1;
    return known[Math.min(level, top)].map((value) => factor * Math.max(0, value));
  });
}

/** Φ of the reanalysis's own ground: its heights at its surface pressure, curved in ln p as Φ″ = −R T′ demands. */
function groundGeopotential(
  pascals: readonly number[],
  heights: readonly Float64Array[],
  temperatures: readonly Float64Array[],
  surfacePascals: Float64Array,
): Float64Array {
  return surfacePascals.map((surface, column) => {
    let upper = 1;
    while (upper < pascals.length - 1 && pascals[upper] > surface) upper++;
    const lower = upper - 1;
    const depth = Math.log(pascals[lower] / pascals[upper]);
    const share = Math.log(pascals[lower] / surface) / depth;
    const straight = (1 - share) * heights[lower][column] + share * heights[upper][column];
    const cooling = temperatures[lower][column] - temperatures[upper][column];
    return GRAVITY * straight + 0.5 * GAS_CONSTANT * cooling * depth * share * (1 - share);
  });
}

/** Catches heights that are in other units than they say, which no range of single values can. */
function checkHydrostatic(
  pascals: readonly number[],
  heights: readonly Float64Array[],
  temperatures: readonly Float64Array[],
  seconds: number,
): void {
  const total = (field: Float64Array) => field.reduce((sum, value) => sum + value, 0);
  const meanTemperature = (total(temperatures[0]) + total(temperatures[1])) / 2;
  const expected = GAS_CONSTANT * meanTemperature * Math.log(pascals[0] / pascals[1]);
  const ratio = (GRAVITY * (total(heights[1]) - total(heights[0]))) / expected;
  if (Math.abs(ratio - 1) < 0.2) return;
  const fault = `the lowest layer is ${ratio.toPrecision(3)} times as thick as its temperature implies`;
  refuseFile(`reanalysis: at ${dateOf(seconds)} ${fault}: check the heights' units`);
}

export async function readSigmaState(
  files: PressureFiles,
  seconds: number,
  { sigma, surfaceGeopotential }: SigmaLevels,
  { backend, signal }: Context,
): Promise<Float64Array> {
  const { pascals } = files;
  const read = (quantity: QuantityName) => files.read(quantity, seconds, backend);
  const [u, v, t, q] = [await read("u"), await read("v"), await read("t"), await read("q")];
  const [heights, [surfacePascals]] = [await read("height"), await read("ps")];
  checkHydrostatic(pascals, heights, t, seconds);
  const levels = {
    sourcePascals: Float64Array.from(pascals),
    sourceSigma: new Float64Array(pascals.length),
    sourceGeopotential: groundGeopotential(pascals, heights, t, surfacePascals),
    targetSigma: Float64Array.from(sigma),
    targetGeopotential: surfaceGeopotential,
  };
  const source = joinArrays([...u, ...v, ...t, ...extendedHumidity(q, pascals), surfacePascals]);
  const target = emptyEnsemble(1, (4 * sigma.length + 1) * surfaceGeopotential.length);
  await backend.sigma.interpolate(levels, singleMember(source), target, signal);
  return target.values;
}
