import { setImmediate as nextTurn } from "node:timers/promises";
import { buildExperiment, type ResolvedConfig } from "../../config/config.js";
import { normOf } from "../../core/components/model.js";
import { contentKey } from "../../core/content-key.js";
import { refuseConfig, throwIfAborted } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import { resolveExperiment } from "../../cycling/experiment.js";
import { RunStatistics } from "../../cycling/run-statistics.js";
import { sourceOf } from "../../cycling/sources/source-of.js";
import { localize } from "../../grids/localization/localization.js";
import { locationsOfModel } from "../../grids/model-fields.js";
import { checkOrder } from "../../methods/needs.js";
import { configWith, inCell, type Settings, showSettings } from "./grid.js";

/** What can be checked of a run without computing any of it. */
async function checkExperiment(config: ResolvedConfig, backend: Backend) {
  const experiment = resolveExperiment({ ...(await buildExperiment(config)), backend });
  checkOrder(experiment.treatments);
  new RunStatistics(experiment, sourceOf(experiment));
  const { model, observations, filter } = experiment;
  const hasTruth = "observe" in observations;
  if (hasTruth && filter.localization) {
    const observationLocations = observations.observe(model).locations;
    localize(filter.localization, { stateLocations: locationsOfModel(model), observationLocations });
  }
  return { units: normOf(model).units, hasTruth };
}

/** Gives each cell's config, and builds its experiment, so that a mistake in the last is not found hours after the start. */
export async function checkCells(
  base: ResolvedConfig,
  cells: readonly Settings[],
  backend: Backend,
  signal?: AbortSignal,
) {
  const configs: ResolvedConfig[] = [];
  const seen = new Map<string, Settings>();
  let first: { units: string; hasTruth: boolean } | undefined;
  for (const settings of cells) {
    await nextTurn();
    throwIfAborted(signal);
    try {
      const config = configWith(base, settings);
      const twin = seen.get(contentKey(config));
      if (twin)
        refuseConfig(
          `this is the same experiment as ${showSettings(twin)}: a value is repeated, or a later key replaces it`,
        );
      seen.set(contentKey(config), settings);
      const kind = await checkExperiment(config, backend);
      first ??= kind;
      if (kind.units !== first.units || kind.hasTruth !== first.hasTruth) {
        refuseConfig(`its scores are in other units, or of another kind, than with ${showSettings(cells[0])}`);
      }
      configs.push(config);
    } catch (error) {
      throw inCell(error, settings);
    }
  }
  return { configs, ...(first ?? refuseConfig("a sweep needs at least one cell")) };
}
