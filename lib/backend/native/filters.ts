import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { FilterKernels, LocalizationProblem } from "../../core/kernels/filters.js";
import type { NativeCall } from "./call.js";
import type { Localizations } from "./localizations.js";

const baselines = new WeakMap<FilterKernels, FilterKernels["letkf"]>();
const calls = new WeakMap<FilterKernels, NativeCall>();

export function nativeFilters(call: NativeCall, localizations: Localizations): FilterKernels {
  const localized =
    (kernel: string): FilterKernels["letkf"] =>
    async (problem, localization, signal) => {
      const use = { isSerial: kernel === "filters.ensrf", signal };
      return call(kernel, { problem, localization: await localizations.handleFor(problem, localization, use) }, signal);
    };
  const localizedEnsrf = localized("filters.ensrf");
  const filters: FilterKernels = {
    ensrf: (problem, localization, signal) =>
      localization === undefined
        ? call("filters.ensrf", { problem }, signal)
        : localizedEnsrf(problem, localization, signal),
    etkf: (problem, signal) => call("filters.etkf", { problem }, signal),
    letkf: localized("filters.letkf"),
  };
  baselines.set(filters, localized("filters.letkfLapackBaseline"));
  calls.set(filters, call);
  return filters;
}

/**
 * The tile of each state point. A local filter solves a tile's points together, and their rounding depends on one
 * another. The reference backend takes each point alone.
 */
export async function stateTiles(backend: Backend, localization: LocalizationProblem): Promise<Float64Array> {
  const tiles = new Float64Array(localization.state.count).map((_, point) => point);
  await calls.get(backend.filters)?.("filters.stateTiles", { localization, tiles });
  return tiles;
}

/** For benchmarks: the analysis of `letkf`, on the same neighbour lists, by dsyrk, dsyevd and dgemm at every point. */
export function letkfLapackBaseline({ filters }: Backend): FilterKernels["letkf"] {
  return baselines.get(filters) ?? refuse("the baseline needs a native backend");
}
