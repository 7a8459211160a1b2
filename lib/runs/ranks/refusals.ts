import type { ResolvedConfig } from "../../config/config.js";
import type { Model } from "../../core/components/model.js";
import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";

const FILTERS = ["ensrf", "letkf"];
/** These take each element alone. */
const TREATMENTS = ["constant-inflation", "rtps", "rtpp", "additive"];
/** These are made one at a time, so that a rank can keep just its part. */
const SAMPLES = ["truncation-error", "model-differences", "truth-differences"];

function requireAmong(kind: string, component: unknown, known: readonly string[]): void {
  const { type } = component as { type: string };
  if (known.includes(type)) return;
  refuse(`--mpi: the ${kind} "${type}" cannot be spread over ranks. These can: ${known.join(", ")}`);
}

/** Refuses, before anything is built, whatever would need the whole ensemble or would give other bits. */
export function checkDistributable(config: ResolvedConfig, backend: Backend): void {
  if (backend.info.name !== "native")
    refuse("--mpi: the reference backend sums over the whole state in one pass: use the native one");
  requireAmong("filter", config.filter, FILTERS);
  if (Number(config.filter.weightStride ?? 1) > 1) refuse("--mpi: weightStride interpolates across the ranks' columns");
  for (const treatment of config.treatments) {
    requireAmong("treatment", treatment, TREATMENTS);
    if (treatment.type !== "additive") continue;
    requireAmong("source of samples", treatment.samples, SAMPLES);
    if (treatment.evolved)
      refuse("--mpi: evolved additive noise forecasts a second ensemble, which is not spread over ranks");
  }
  if (config.diagnostics?.length) refuse("--mpi: diagnostics read the whole ensemble, which no rank holds");
}

/** The built-in models all keep their members apart. A user's must say so: batches would silently change any other. */
export function checkIndependentMembers(config: ResolvedConfig, { name, independentMembers }: Model): void {
  if (config.model.type !== "module" || independentMembers) return;
  refuse(
    `--mpi: ${name} would get its members in batches. If none of them affects another, give it independentMembers: true`,
  );
}
