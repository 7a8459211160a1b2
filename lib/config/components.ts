/** Every component that a config can name: whatever the files of registry/ export that is `configurable`. */

import { type ComponentType, type Kind, registrations } from "../core/components/configurable.js";
import { type Covariance, covarianceSchema } from "../core/components/covariance.js";
import type { Diagnostic } from "../core/components/diagnostic.js";
import type { Filter, Treatment } from "../core/components/filter.js";
import type { Model } from "../core/components/model.js";
import { EnsdaError } from "../core/errors.js";
import {
  type Experiment,
  filterSchema,
  modelSchema,
  observationsSchema,
  treatmentSchema,
} from "../cycling/experiment.js";
import { diagnosticSchema } from "../diagnostics/own-diagnostic.js";
import { ComponentKind } from "./component.js";
import * as configOnly from "./registry/config-only.js";
import * as methodExports from "./registry/methods.js";
import * as modelExports from "./registry/models.js";
import { moduleType } from "./user-module.js";

const INCLUDES: Partial<Record<Kind, Kind[]>> = {
  truth: ["model"],
  model: ["in-process model"],
  filter: ["ensemble filter", "variational filter"],
  "ensemble filter": ["base filter"],
  samples: ["model-error samples"],
  "error samples": ["model-error samples"],
};

/** The kinds of which a user's module can give one. */
const MODULES: Partial<Record<Kind, ComponentType>> = {
  "in-process model": moduleType(modelSchema),
  network: moduleType(observationsSchema),
  "base filter": moduleType(filterSchema),
  treatment: moduleType(treatmentSchema),
  covariance: moduleType(covarianceSchema),
};

/** Messages and help list these types first, in this order. Others need no place here, and follow. */
const LISTED_FIRST = `two-level moist lorenz-63 lorenz-96 lorenz-96-slow-fast heights soundings direct ensrf etkf letkf
  denkf stochastic-enkf vlkf poor-mans constant-inflation rtpp rtps additive adaptive-inflation
  adaptive-observation-error anderson-inflation dee-da-silva augmented-bias low-dimensional-correction random-rotation
  ensemble-run forecast-differences ensemble-file truncation-error model-differences truth-differences covariance trained
  climatological file module external 3dvar 4dvar etkf-rescaling eda time-lagged gaspari-cohn gaussian nature-run
  reference-states`.split(/\s+/);

const placeOf = (type: string): number =>
  LISTED_FIRST.includes(type) ? LISTED_FIRST.indexOf(type) : LISTED_FIRST.length;

function typesOf(kind: Kind): [string, ComponentType][] {
  const exported = [modelExports, methodExports, configOnly].flatMap((exports) => Object.values(exports));
  const own = exported.flatMap((value) => registrations.get(value) ?? []).filter((each) => each.kind === kind);
  const types = own.map((each): [string, ComponentType] => [each.type, each]);
  if (MODULES[kind]) types.push(["module", MODULES[kind]]);
  return [...types, ...(INCLUDES[kind] ?? []).flatMap(typesOf)];
}

const kinds = new Map<Kind, ComponentKind<unknown>>();

function kindNamed<Component>(kind: Kind): ComponentKind<Component> {
  if (!kinds.has(kind)) {
    const types = typesOf(kind).sort(([a], [b]) => placeOf(a) - placeOf(b) || (a < b ? -1 : 1));
    const twice = types.find(([type], index) => type === types[index + 1]?.[0]);
    if (twice) throw new EnsdaError("ENSDA_INTERNAL", `two components of the kind "${kind}" are named "${twice[0]}"`);
    kinds.set(
      kind,
      new ComponentKind(Object.fromEntries(types), kindNamed, kind === "covariance" ? "trained" : undefined),
    );
  }
  return kinds.get(kind) as ComponentKind<Component>;
}

export const models = kindNamed<Model>("model");
/** A reanalysis is made once the forecast model is known, since it takes that model's grid. */
export const truths = kindNamed<Model | ((model: Model) => Model)>("truth");
export const networks = kindNamed<Experiment["observations"]>("network");
export const filters = kindNamed<Filter>("filter");
export const treatments = kindNamed<Treatment>("treatment");
export const covariances = kindNamed<Covariance>("covariance");
export const ownDiagnostics = new ComponentKind<Diagnostic>({ module: moduleType(diagnosticSchema) }, kindNamed);
