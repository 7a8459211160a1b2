/** The members and the control as one batch, with the control last. */

import type { MethodInput } from "../../core/components/method-input.js";
import { type Ensemble, memberOf, someMembers } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { fillMembers } from "../../core/perturbations.js";
import type { VariationalBatch } from "../variational/analysis.js";
import type { Workspace } from "../variational/workspace.js";
import { NAME } from "./options.js";

const PARTS = ["states", "windowStarts", "values", "offsets"] as const;

/** Every member has observed values of its own. */
export type Batch = VariationalBatch & { readonly values: Ensemble };

function mapParts(batch: Batch, change: (part: Ensemble, name: string) => Ensemble): Batch {
  const changed = PARTS.map((name) => [name, batch[name] && change(batch[name], name)]);
  return { ...batch, ...Object.fromEntries(changed) };
}

export function membersOf(batch: Batch): Batch {
  return mapParts(batch, (part) => someMembers(part, 0, part.members - 1));
}

export function controlOf(batch: Batch): Batch {
  return mapParts(batch, (part) => someMembers(part, part.members - 1, 1));
}

export function copyOf(batch: Batch, workspace: Workspace): Batch {
  return mapParts(batch, (part, name) => workspace.copy(`kept ${name}`, part));
}

/** Copies, each with the observed values as they are. */
export function gather(input: MethodInput, workspace: Workspace): Batch {
  const { ensemble, control, window, companion, controlOffsets } = input;
  const join = (name: string, members: Ensemble, ofControl: Ensemble | undefined): Ensemble => {
    const joined = workspace.batch(name, members.members + 1, members.size);
    joined.values.set(members.values);
    if (!ofControl) refuse(`${NAME} was not given the control's ${name}`);
    joined.values.set(ofControl.values, members.values.length);
    return joined;
  };
  const values = workspace.batch("values", ensemble.members + 1, input.values.length);
  fillMembers(values, input.values);
  return {
    states: join("states", ensemble, control),
    windowStarts: window && join("window starts", window.starts, window.controlStart),
    offsets: companion && join("offsets", companion, controlOffsets),
    values,
  };
}

/** Hands the analyses back. */
export function scatter(batch: Batch, { ensemble, control, companion, controlOffsets }: MethodInput): void {
  const [members, ofControl] = [membersOf(batch), controlOf(batch)];
  ensemble.values.set(members.states.values);
  control?.values.set(ofControl.states.values);
  if (members.offsets) companion?.values.set(members.offsets.values);
  if (ofControl.offsets) controlOffsets?.values.set(ofControl.offsets.values);
}

/** OBS-OBS: every member takes the control's background, and the trajectory that led to it. */
export function resetToControl({ states, windowStarts, offsets }: VariationalBatch): void {
  for (const part of [states, windowStarts, offsets]) {
    if (part) fillMembers(part, memberOf(part, part.members - 1));
  }
}
