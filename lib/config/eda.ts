import { ensembleOfAnalyses } from "../methods/eda/eda.js";
import { ensembleOfAnalysesSchema } from "../methods/eda/options.js";
import { componentType } from "./component.js";
import { variationalFilters } from "./variational-filters.js";

export const edaType = componentType(
  ensembleOfAnalysesSchema.extend({ analysis: variationalFilters.schema }),
  async (options) => ensembleOfAnalyses({ ...options, analysis: await variationalFilters.build(options.analysis) }),
);
