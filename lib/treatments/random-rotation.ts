import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import { hookAt, type Treatment } from "../core/components/treatment.js";
import { parseOptions } from "../core/options.js";
import { defineTreatment } from "./define-treatment.js";

const randomRotationSchema = z.strictObject({});

/** Mixes the analysis members by a uniformly distributed orthogonal matrix that keeps their mean and covariance. */
export function randomRotation(options: Record<string, never> = {}): Treatment {
  parseOptions("randomRotation", randomRotationSchema, options);
  return defineTreatment({
    name: "random-rotation",
    memberOrder: "mixes",
    start: ({ members }) =>
      hookAt("analysis", async ({ ensemble, offsets, carried, random, backend, signal }) => {
        const normals = random("rotation").normals(members * (members - 1));
        await backend.updates.rotatePerturbations(ensemble, normals, signal);
        if (offsets) await backend.updates.rotatePerturbations(offsets, normals, signal);
        for (const each of carried) await backend.updates.rotatePerturbations(each, normals, signal);
      }),
  });
}
configurable(randomRotation, "treatment", "random-rotation", randomRotationSchema);
