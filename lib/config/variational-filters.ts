/** The variational methods that a config can name, on their own or within an ensemble method. */
import type { VariationalFilter } from "../methods/variational/analysis.js";
import { fourDVar } from "../methods/variational/four-d-var.js";
import { threeDVar } from "../methods/variational/three-d-var.js";
import { type VariationalOptions, variationalSchema } from "../methods/variational/variational-filter.js";
import { ComponentKind, componentType } from "./component.js";
import { covarianceSchema, covariances } from "./covariances.js";

const typeOf = (filter: (options: VariationalOptions) => VariationalFilter) =>
  componentType(variationalSchema.extend({ covariance: covarianceSchema }), async (options) =>
    filter({ ...options, covariance: await covariances.build(options.covariance) }),
  );

export const variationalFilterTypes = { "3dvar": typeOf(threeDVar), "4dvar": typeOf(fourDVar) };

export const variationalFilters = new ComponentKind<VariationalFilter>(variationalFilterTypes);
