import { z } from "zod";
import type { Filter } from "../core/components/filter.js";
import { blendSchema } from "../methods/rescaling/blend.js";
import { etkfRescaling, etkfRescalingSchema } from "../methods/rescaling/etkf-rescaling.js";
import { fileSamples, fileSamplesSchema } from "../treatments/file-samples.js";
import type { SampleSource } from "../treatments/samples.js";
import { type ComponentKind, type ComponentType, componentType } from "./component.js";
import { variationalFilters } from "./variational-filters.js";

const share = z.number().min(0).max(1);
const weightSchema = z.union([share, z.array(share).min(1), fileSamplesSchema], {
  error: "expected a number from 0 to 1, a list of them, or { path } of a file with one state",
});

export function rescalingType(sampleSources: ComponentKind<SampleSource>): ComponentType<Filter> {
  const blend = blendSchema.extend({ samples: sampleSources.schema, weight: weightSchema.default(0.8) });
  const buildBlend = async ({ samples, weight, ...rest }: z.output<typeof blend>) => ({
    ...rest,
    samples: await sampleSources.build(samples),
    weight: typeof weight === "number" || Array.isArray(weight) ? weight : fileSamples(weight),
  });
  const schema = etkfRescalingSchema.extend({ analysis: variationalFilters.schema, blend: blend.optional() });
  return componentType(schema, async (options) =>
    etkfRescaling({
      ...options,
      analysis: await variationalFilters.build(options.analysis),
      blend: options.blend && (await buildBlend(options.blend)),
    }),
  );
}
