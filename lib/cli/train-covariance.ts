/** The part of `ensda train` that makes a static covariance. */

import { covariances } from "../config/components.js";
import type { Model } from "../core/components/model.js";
import { createContext } from "../core/context.js";
import { refuseConfig } from "../core/errors.js";
import type { Backend } from "../core/kernels/backend.js";
import { encodeCovariance } from "../covariance/covariance-file.js";
import { type CovarianceEstimate, rootOfEstimate } from "../covariance/estimate.js";
import type { Experiment } from "../cycling/experiment.js";
import { trainCovariance } from "../studies/train.js";

/** The covariance of a filter's config, or of the analysis that it wraps. A module's options are its own. */
export function covarianceIn(filter: unknown): unknown {
  if (typeof filter !== "object" || filter === null || Reflect.get(filter, "type") === "module") return undefined;
  return "covariance" in filter ? filter.covariance : Object.values(filter).map(covarianceIn).find(Boolean);
}

async function deviationsByVariable(estimate: CovarianceEstimate, model: Model, backend: Backend) {
  const root = await rootOfEstimate(estimate.structure, estimate, createContext(backend, 0, 0));
  const variables = model.variables ?? [{ name: "state", units: "", offset: 0, size: model.size }];
  return variables.map(({ name, units, offset, size }) => {
    const sorted = Float64Array.from(root.standardDeviations?.subarray(offset, offset + size) ?? []).sort();
    return { name, units, least: sorted[0], median: sorted[size >> 1], greatest: sorted[size - 1] };
  });
}

export async function covarianceTraining(filter: unknown, experiment: Experiment & { backend: Backend }, out: string) {
  const config = covariances.schema.parse(covarianceIn(filter));
  if (config.type !== "trained" && config.type !== "climatological") {
    refuseConfig(`the covariance is of type ${config.type}, and only "trained" and "climatological" can be trained`);
  }
  const estimate = await trainCovariance(experiment, await covariances.build(config));
  const { model, size, samples, structure } = estimate;
  const standardDeviations = await deviationsByVariable(estimate, experiment.model, experiment.backend);
  const rows = standardDeviations.map(({ name, units, least, median, greatest }) => {
    const values = [least, median, greatest].map((value) => ` ${value.toPrecision(3).padStart(9)}`);
    return `  ${name.padEnd(10)}${values.join("")}  ${units}`.trimEnd();
  });
  return {
    bytes: encodeCovariance(estimate),
    summary: { model, size, samples, form: structure.form, standardDeviations },
    text: [
      `Estimated a ${structure.form} covariance for ${model} from ${samples} samples, and wrote ${out}`,
      "Standard deviations:",
      `${"least".padStart(22)}${"median".padStart(10)}${"greatest".padStart(10)}`,
      ...rows,
    ].join("\n"),
  };
}
