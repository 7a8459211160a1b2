import type { Localization } from "../core/locations.js";
import {
  box,
  cutoffSchema,
  gaspariCohn,
  gaussian,
  gaussianSchema,
  gridBox,
  gridBoxSchema,
} from "../grids/localization/localization.js";
import { ComponentKind, componentType } from "./component.js";

export const localizations = new ComponentKind<Localization>({
  "gaspari-cohn": componentType(cutoffSchema, gaspariCohn),
  gaussian: componentType(gaussianSchema, gaussian),
  box: componentType(cutoffSchema, box),
  "grid-box": componentType(gridBoxSchema, gridBox),
});
