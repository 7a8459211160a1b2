/** Means, spreads and the truth as CF NetCDF. Each time has its own file, so a kill can spoil none that was finished. */

import { join } from "node:path";
import type { BackgroundView, CycleObserver } from "../core/components/diagnostic.js";
import type { Ensemble } from "../core/ensemble.js";
import type { Backend } from "../core/kernels/backend.js";
import { fillMoments } from "../core/moments.js";
import { packageVersion } from "../core/package-root.js";
import { layoutOf, type StateLayout } from "../core/state/layout.js";
import type { Cycle } from "../cycling/cycle.js";
import type { ResolvedExperiment } from "../cycling/experiment.js";
import { replaceAtomically } from "../io/atomic-file.js";
import { netcdfAddon } from "../io/netcdf/addon.js";
import { type Snapshot, type TimeOrigin, writeSnapshot } from "../io/snapshot-file.js";
import { NumberedFiles } from "./numbered-files.js";
import { FILES, RUN_VERSION } from "./stored-json.js";

async function meanAndSpread(stage: string, ensemble: Ensemble, backend: Backend): Promise<Snapshot["states"]> {
  const [mean, variance] = [new Float64Array(ensemble.size), new Float64Array(ensemble.size)];
  await fillMoments(backend, ensemble, mean, variance);
  return [
    { name: `${stage}_mean`, description: `${stage} ensemble mean`, values: mean, kind: "state" },
    { name: `${stage}_spread`, description: `${stage} ensemble spread`, values: variance.map(Math.sqrt), kind: "size" },
  ];
}

export class FieldFiles implements CycleObserver {
  readonly files: NumberedFiles;
  readonly #layout: StateLayout;
  #background: Snapshot["states"] = [];

  /** Refuses at once if NetCDF cannot be written. */
  constructor(
    directory: string,
    private readonly every: number,
    private readonly experiment: ResolvedExperiment,
    private readonly origin?: TimeOrigin,
  ) {
    netcdfAddon();
    this.#layout = layoutOf(experiment.model);
    this.files = new NumberedFiles(join(directory, FILES.fields), "nc");
  }

  isDue(cycle: number): boolean {
    const scored = cycle - this.experiment.spinup;
    return scored > 0 && scored % this.every === 0;
  }

  async background({ cycle, ensemble, backend }: BackgroundView): Promise<void> {
    if (this.isDue(cycle)) this.#background = await meanAndSpread("background", ensemble, backend);
  }

  async write({ cycle, timeHours, ensemble, truth, control, fields }: Cycle): Promise<void> {
    const states = [...this.#background, ...(await meanAndSpread("analysis", ensemble, this.experiment.backend))];
    if (control)
      states.push({ name: "control", description: "control analysis", values: control.state, kind: "state" });
    if (truth) states.push({ name: "truth", description: "truth", values: truth, kind: "state" });
    for (const [name, values] of Object.entries(fields())) {
      if (values.length !== ensemble.size) continue;
      states.push({ name: `estimated_${name.replace(/\W/g, "_")}`, description: `estimated ${name}`, values });
    }
    const attributes = { source: `ensda ${packageVersion()}`, ensda_run_version: String(RUN_VERSION) };
    const snapshot = { cycle, timeHours, origin: this.origin, states, attributes };
    await replaceAtomically(this.files.pathOf(cycle), (path) => writeSnapshot(path, this.#layout, snapshot));
  }
}
