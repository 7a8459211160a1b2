/** A model's states to and from NetCDF, for scripts and configs. */

import { z } from "zod";
import type { Model } from "../core/components/model.js";
import { checkEnsembleFits, type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";
import { refuseLength } from "../core/errors.js";
import { statesSchema } from "../core/given-ensemble.js";
import { parseOptions } from "../core/options.js";
import { layoutOf, layoutSchema, type StateLayout } from "../core/state/layout.js";
import { NetcdfFile } from "../io/netcdf/netcdf-file.js";
import { withStagedOutputs } from "../io/staged-outputs.js";
import { StateFile, writeStateFile } from "../io/state-file.js";

const shapeSchema = z.object({
  name: z.string().default("the model"),
  size: z.int().min(1),
  layout: layoutSchema.optional(),
});

/** Reads every member of a file in a model's layout. `model` may be just `{ size }` or `{ size, layout }`. */
export async function readStates(path: string, model: { size: number; layout?: StateLayout }): Promise<Ensemble> {
  const shape = parseOptions("readStates.model", shapeSchema, model);
  using file = NetcdfFile.open(path);
  const states = new StateFile(file, layoutOf(shape));
  checkEnsembleFits(states.members, shape.size);
  const ensemble = emptyEnsemble(states.members, shape.size);
  for (let member = 0; member < states.members; member++) states.readMember(member, memberOf(ensemble, member));
  return ensemble;
}

/** The members of a file that must hold `members` of them. Each overwrites the last. */
export function* statesIn(path: string, model: Model, members: number): Generator<Float64Array> {
  using file = NetcdfFile.open(path);
  const states = new StateFile(file, layoutOf(model));
  if (states.members !== members) refuseLength(`${path}: expected ${members} members, got ${states.members}`);
  const state = new Float64Array(model.size);
  for (let member = 0; member < members; member++) {
    states.readMember(member, state);
    yield state;
  }
}

/** Writes an ensemble, by default as `state(member, element)`. The file appears only once it is whole. */
export async function writeStates(path: string, ensemble: Ensemble, layout?: StateLayout): Promise<void> {
  const states = parseOptions("writeStates.ensemble", statesSchema(1), ensemble);
  const stored = layoutOf(
    parseOptions("writeStates", shapeSchema, { name: "the ensemble", size: states.size, layout }),
  );
  await withStagedOutputs({ outputs: [path], inputs: [] }, async (temporaryPathOf) =>
    writeStateFile(temporaryPathOf(path), stored, states),
  );
}
