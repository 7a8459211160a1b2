import { z } from "zod";
import type { Filter } from "../core/components/filter.js";
import { hybrid, hybridWeightsShape } from "../methods/variational/hybrid/hybrid.js";
import { type ComponentKind, componentType } from "./component.js";
import { localizations } from "./localizations.js";
import { variationalFilters } from "./variational-filters.js";

export function hybridType(ensembleFilters: ComponentKind<Filter>) {
  const schema = z.strictObject({
    analysis: variationalFilters.schema,
    perturbations: ensembleFilters.schema,
    localization: localizations.schema.optional(),
    ...hybridWeightsShape,
  });
  return componentType(schema, async ({ analysis, perturbations, localization, ...weights }) =>
    hybrid({
      analysis: await variationalFilters.build(analysis),
      perturbations: await ensembleFilters.build(perturbations),
      localization: localization && (await localizations.build(localization)),
      ...weights,
    }),
  );
}
