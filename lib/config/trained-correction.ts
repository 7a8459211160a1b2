/** The config of a low-dimensional correction, which names files where the library takes objects. */

import { z } from "zod";
import type { Treatment } from "../core/components/treatment.js";
import { refuseConfig } from "../core/errors.js";
import type { Localization } from "../core/locations.js";
import { readStateSeries } from "../io/state-series.js";
import { readCorrection } from "../treatments/low-dimensional/correction-file.js";
import { trainingSchema } from "../treatments/low-dimensional/train.js";
import {
  analysisIncrements,
  analysisIncrementsSchema,
  natureRun,
  natureRunSchema,
  referenceStates,
  type TrainingSetup,
  type TrainingSource,
} from "../treatments/low-dimensional/training-sources.js";
import { lowDimensionalCorrection } from "../treatments/low-dimensional/treatment.js";
import { ComponentKind, type ComponentType, componentType } from "./component.js";

const referenceFileSchema = z.strictObject({
  file: z.string().min(1),
  intervalHours: z.number().positive().optional(),
  startHours: z.number().optional(),
});

/** The file is read once the model is known, since its layout tells how. */
function referenceFile({ file, ...given }: z.output<typeof referenceFileSchema>) {
  return ({ model }: TrainingSetup): TrainingSource => {
    const { states, intervalHours = given.intervalHours, hourOfDay } = readStateSeries(file, model, 3);
    if (intervalHours === undefined) refuseConfig(`${file} has no dates, so set "intervalHours" beside it`);
    if (intervalHours !== (given.intervalHours ?? intervalHours)) {
      refuseConfig(`${file}: its dates are ${intervalHours} h apart, but intervalHours is ${given.intervalHours}`);
    }
    return referenceStates({ states, intervalHours, startHours: given.startHours ?? hourOfDay });
  };
}

/** `treatments` is asked for late, since a training run has treatments and this is one of them. */
export function trainedCorrectionType(
  localizations: ComponentKind<Localization>,
  treatments: () => ComponentKind<Treatment>,
): ComponentType<Treatment> {
  const sources = new ComponentKind<TrainingSource | ReturnType<typeof referenceFile>>({
    "nature-run": componentType(natureRunSchema, natureRun),
    "reference-states": componentType(referenceFileSchema, referenceFile),
    "analysis-increments": componentType(
      analysisIncrementsSchema.extend({ treatments: z.array(z.lazy(() => treatments().schema)).optional() }),
      async (options) =>
        analysisIncrements({
          ...options,
          treatments:
            options.treatments && (await Promise.all(options.treatments.map((each) => treatments().build(each)))),
        }),
    ),
  });
  const schema = trainingSchema.extend({
    file: z.string().min(1).optional(),
    allowOtherSettings: z.boolean().optional(),
    training: sources.schema.optional(),
    localization: z.union([z.literal("none"), localizations.schema]).optional(),
  });
  return componentType(schema, async ({ file, training, localization, ...options }) =>
    lowDimensionalCorrection({
      ...options,
      correction: file === undefined ? undefined : await readCorrection(file),
      training: training && (await sources.build(training)),
      localization: typeof localization === "object" ? await localizations.build(localization) : localization,
    }),
  );
}
