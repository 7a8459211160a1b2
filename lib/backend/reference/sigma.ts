import { memberOf } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import { GAS_CONSTANT, GRAVITY } from "../../core/kernels/moist.js";
import type { SigmaInterpolation, SigmaKernels } from "../../core/kernels/sigma.js";
import { Pacer } from "./pacer.js";

/** T ∝ p to this power in an atmosphere that cools by 6.5 K/km. */
const LAPSE_EXPONENT = (GAS_CONSTANT * 0.0065) / GRAVITY;
const TEMPERATURE = 2;

/** `logs` are ln p, falling. */
function valueAt(logs: number[], values: number[], log: number): number {
  const above = logs.findIndex((level) => level < log);
  if (above === 0) return values[0];
  if (above < 0) return values[values.length - 1];
  const share = (log - logs[above]) / (logs[above - 1] - logs[above]);
  return share * values[above - 1] + (1 - share) * values[above];
}

function temperatureAt(logs: number[], temperatures: number[], log: number): number {
  if (log <= logs[0]) return valueAt(logs, temperatures, log);
  return temperatures[0] * Math.exp(LAPSE_EXPONENT * (log - logs[0]));
}

/** Φ at ln p = `log`, less Φ at the lowest level. */
function geopotentialAt(logs: number[], temperatures: number[], log: number): number {
  const at = (place: number) => temperatureAt(logs, temperatures, place);
  if (log >= logs[0]) return (GAS_CONSTANT * (temperatures[0] - at(log))) / LAPSE_EXPONENT;
  const edges = [...logs.filter((level) => level > log), log];
  let sum = 0;
  for (let k = 1; k < edges.length; k++) sum += ((at(edges[k - 1]) + at(edges[k])) / 2) * (edges[k - 1] - edges[k]);
  return GAS_CONSTANT * sum;
}

/** ln p at `rise` above the place where it is `start`, by bisection. */
function logPressureAbove(logs: number[], temperatures: number[], start: number, rise: number): number {
  const wanted = geopotentialAt(logs, temperatures, start) + rise;
  const reach = Math.abs(rise) / (GAS_CONSTANT * Math.min(...temperatures));
  let [low, high] = [start - reach, start + reach];
  while (high - low > 1e-13 * (1 + reach)) {
    const middle = (low + high) / 2;
    if (geopotentialAt(logs, temperatures, middle) > wanted) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function interpolateColumn(levels: SigmaInterpolation, source: Float64Array, target: Float64Array, column: number) {
  const { sourcePascals, sourceSigma, sourceGeopotential, targetSigma, targetGeopotential } = levels;
  const columns = sourceGeopotential.length;
  const profiles = [0, 1, 2, 3].map((field) =>
    Array.from(sourceSigma, (_, level) => source[(field * sourceSigma.length + level) * columns + column]),
  );
  const surface = source[source.length - columns + column];
  const pressures = Array.from(sourceSigma, (sigma, level) => sourcePascals[level] + sigma * surface);
  const falling = pressures.every((pressure, level) => pressure > (pressures[level + 1] ?? 0));
  if (!(surface > 0 && falling)) refuse("source pressures must be positive, and fall with the level");
  const temperatures = profiles[TEMPERATURE];
  if (Math.min(...temperatures) <= 0) refuse("source temperatures must be positive");
  const logs = pressures.map(Math.log);
  const rise = targetGeopotential[column] - sourceGeopotential[column];
  const ground = logPressureAbove(logs, temperatures, Math.log(surface), rise);
  target[target.length - columns + column] = Math.exp(ground);
  profiles.forEach((profile, field) => {
    const at = field === TEMPERATURE ? temperatureAt : valueAt;
    targetSigma.forEach((sigma, level) => {
      target[(field * targetSigma.length + level) * columns + column] = at(logs, profile, ground + Math.log(sigma));
    });
  });
}

function checkLevels(levels: SigmaInterpolation): void {
  check.object("levels", levels);
  check.finiteDoubles("levels.sourcePascals", levels.sourcePascals);
  check.finiteDoubles("levels.sourceSigma", levels.sourceSigma, levels.sourcePascals.length);
  check.finiteDoubles("levels.sourceGeopotential", levels.sourceGeopotential);
  check.finiteDoubles("levels.targetSigma", levels.targetSigma);
  check.finiteDoubles("levels.targetGeopotential", levels.targetGeopotential, levels.sourceGeopotential.length);
  if (levels.sourcePascals.length === 0) refuse("levels.sourcePascals must hold a level");
  if (levels.targetSigma.some((sigma) => sigma <= 0)) refuse("levels.targetSigma must be positive");
}

export const sigmaKernels: SigmaKernels = {
  async interpolate(levels, source, target, signal) {
    checkLevels(levels);
    const columns = levels.sourceGeopotential.length;
    check.finiteEnsemble("source", source, { size: (4 * levels.sourceSigma.length + 1) * columns });
    check.ensemble("target", target, { members: source.members, size: (4 * levels.targetSigma.length + 1) * columns });
    const pacer = new Pacer(signal, { source, target });
    for (let member = 0; member < source.members; member++) {
      for (let column = 0; column < columns; column++) {
        if (pacer.due) await pacer.pause();
        interpolateColumn(levels, memberOf(source, member), memberOf(target, member), column);
      }
    }
  },
};
