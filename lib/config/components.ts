/** Every component that a config can name. Its options are those of the library function that makes it. */

import { z } from "zod";
import type { Filter } from "../core/components/filter.js";
import type { Model } from "../core/components/model.js";
import type { ObservationNetwork } from "../core/components/observations.js";
import type { Treatment } from "../core/components/treatment.js";
import type { Localization } from "../core/locations.js";
import { filterSchema, modelSchema, observationsSchema, treatmentSchema } from "../cycling/experiment.js";
import { diagnosticSchema } from "../diagnostics/own-diagnostic.js";
import { readStations } from "../io/stations.js";
import { denkf, stochasticEnkf } from "../methods/filters/gain.js";
import { poorMans, poorMansSchema } from "../methods/filters/poor-mans.js";
import { ensrf, etkf, etkfSchema, letkf, weightStrideSchema } from "../methods/filters/square-root.js";
import { timeLagged, timeLaggedSchema } from "../methods/filters/time-lagged.js";
import { vlkf, vlkfSchema } from "../methods/filters/vlkf.js";
import { externalModel, externalModelSchema } from "../models/external/external-model.js";
import { HOURS_PER_TIME_UNIT as timeUnitHours } from "../models/lorenz/common.js";
import { lorenz63, lorenz63Schema } from "../models/lorenz/lorenz-63.js";
import { lorenz96, lorenz96Schema } from "../models/lorenz/lorenz-96.js";
import { lorenz96SlowFast, lorenz96SlowFastSchema } from "../models/lorenz/slow-fast.js";
import { type MoistOptions, moist, moistOptionsFrom, moistSchema } from "../models/moist/moist.js";
import { soundings, soundingsSchema } from "../models/moist/soundings.js";
import { reanalysis, reanalysisSchema } from "../models/reanalysis/reanalysis.js";
import { heights, heightsSchema } from "../models/two-level/heights.js";
import { twoLevel, twoLevelOptionsFrom, twoLevelSchema } from "../models/two-level/two-level.js";
import { direct, directSchema } from "../observations/direct.js";
import { fileObservations, fileObservationsSchema } from "../observations/file-observations.js";
import type { RecordedObservations } from "../observations/recorded.js";
import { andersonInflation, andersonInflationSchemaWith } from "../treatments/adaptive/anderson.js";
import { adaptiveInflation, adaptiveInflationSchemaWith } from "../treatments/adaptive/inflation.js";
import { adaptiveObservationError, adaptiveObservationErrorSchema } from "../treatments/adaptive/observation-error.js";
import { additive, additiveSchema } from "../treatments/additive.js";
import { augmentedBias, augmentedBiasSchema } from "../treatments/bias/augmented.js";
import { deeDaSilva, deeDaSilvaSchema } from "../treatments/bias/dee-da-silva.js";
import { covarianceSamples, covarianceSamplesSchema } from "../treatments/covariance-samples.js";
import { fileSamples, fileSamplesSchema } from "../treatments/file-samples.js";
import {
  constantInflation,
  constantInflationSchema,
  rtpp,
  rtppSchema,
  rtps,
  rtpsSchema,
} from "../treatments/multiplicative.js";
import { randomRotation, randomRotationSchema } from "../treatments/random-rotation.js";
import {
  modelDifferences,
  type SampleSource,
  sampleSchema,
  truncationError,
  truthDifferences,
} from "../treatments/samples.js";
import { type ComponentConfig, ComponentKind, type ComponentType, componentType } from "./component.js";
import { covarianceSchema, covariances } from "./covariances.js";
import { edaType } from "./eda.js";
import { hybridType } from "./hybrid.js";
import { localizations } from "./localizations.js";
import { rescalingType } from "./rescaling.js";
import { trainedCorrectionType } from "./trained-correction.js";
import { moduleType } from "./user-module.js";
import { variationalFilterTypes } from "./variational-filters.js";

function ringSize(fields: number): ComponentType<Model>["sizeOf"] {
  return ({ size }) => fields * Number(size);
}

const inProcessModelTypes = {
  "two-level": { ...componentType(twoLevelSchema, twoLevel), optionsFrom: twoLevelOptionsFrom },
  moist: { ...componentType(moistSchema, (options) => moist(options as MoistOptions)), optionsFrom: moistOptionsFrom },
  "lorenz-63": { ...componentType(lorenz63Schema, lorenz63), timeUnitHours },
  "lorenz-96": { ...componentType(lorenz96Schema, lorenz96), sizeOf: ringSize(1), timeUnitHours },
  "lorenz-96-slow-fast": {
    ...componentType(lorenz96SlowFastSchema, lorenz96SlowFast),
    sizeOf: ringSize(3),
    timeUnitHours,
  },
  module: moduleType(modelSchema),
};
const inProcessModels = new ComponentKind<Model>(inProcessModelTypes);

const externalType: ComponentType<Model> = {
  ...componentType(externalModelSchema.extend({ like: inProcessModels.schema.optional() }), async (options) =>
    externalModel({ ...options, like: options.like && (await inProcessModels.build(options.like)) }),
  ),
  sizeOf: ({ size, like }) => (like ? inProcessModels.sizeOf(like as ComponentConfig) : (size as number | undefined)),
  membersAtOnce: ({ parallel = 1 }) => Number(parallel),
};

const modelTypes = { ...inProcessModelTypes, external: externalType };
export const models = new ComponentKind<Model>(modelTypes);

/** A reanalysis is made once the forecast model is known, since it takes that model's grid. */
export const truths = new ComponentKind<Model | ((model: Model) => Model)>({
  ...modelTypes,
  reanalysis: componentType(reanalysisSchema, (options) => (model: Model) => reanalysis({ ...options, model })),
});

const stationFileShape = { stations: z.string().min(1).optional() };
const stationsIn = (path: string | undefined) => (path === undefined ? undefined : readStations(path));

export const networks = new ComponentKind<ObservationNetwork | RecordedObservations>({
  heights: componentType(heightsSchema.extend(stationFileShape), async (options) =>
    heights({ ...options, stations: await stationsIn(options.stations) }),
  ),
  soundings: componentType(soundingsSchema.extend(stationFileShape), async (options) =>
    soundings({ ...options, stations: await stationsIn(options.stations) }),
  ),
  direct: componentType(directSchema, direct),
  file: componentType(fileObservationsSchema, fileObservations),
  module: moduleType(observationsSchema),
});

const optionallyLocalized = (filter: (options: { localization?: Localization }) => Filter) =>
  componentType(z.strictObject({ localization: localizations.schema.optional() }), async ({ localization }) =>
    filter({ localization: localization && (await localizations.build(localization)) }),
  );

const baseFilterTypes = {
  ensrf: optionallyLocalized(ensrf),
  etkf: componentType(etkfSchema, () => etkf()),
  letkf: componentType(
    z.strictObject({ localization: localizations.schema, weightStride: weightStrideSchema }),
    async ({ localization, weightStride }) =>
      letkf({ localization: await localizations.build(localization), weightStride }),
  ),
  denkf: optionallyLocalized(denkf),
  "stochastic-enkf": optionallyLocalized(stochasticEnkf),
  vlkf: componentType(vlkfSchema, vlkf),
  "poor-mans": componentType(poorMansSchema, poorMans),
  module: moduleType(filterSchema),
};
const baseFilters = new ComponentKind<Filter>(baseFilterTypes);

const sampleSources = new ComponentKind<SampleSource>({
  "truncation-error": componentType(sampleSchema, truncationError),
  "model-differences": componentType(sampleSchema, modelDifferences),
  "truth-differences": componentType(sampleSchema, truthDifferences),
  covariance: componentType(covarianceSamplesSchema.extend({ covariance: covarianceSchema }), async (options) =>
    covarianceSamples({ ...options, covariance: await covariances.build(options.covariance) }),
  ),
  file: componentType(fileSamplesSchema, fileSamples),
});
const timeLaggedType = componentType(timeLaggedSchema.extend({ base: baseFilters.schema }), async (options) =>
  timeLagged({ ...options, base: await baseFilters.build(options.base) }),
);

export const filters = new ComponentKind<Filter>({
  ...baseFilterTypes,
  ...variationalFilterTypes,
  "etkf-rescaling": rescalingType(sampleSources),
  eda: edaType,
  "time-lagged": timeLaggedType,
  hybrid: hybridType(new ComponentKind<Filter>({ ...baseFilterTypes, "time-lagged": timeLaggedType })),
});

export const ownDiagnostics = new ComponentKind({ module: moduleType(diagnosticSchema) });

export const treatments: ComponentKind<Treatment> = new ComponentKind<Treatment>({
  "constant-inflation": componentType(constantInflationSchema, constantInflation),
  rtpp: componentType(rtppSchema, rtpp),
  rtps: componentType(rtpsSchema, rtps),
  additive: componentType(additiveSchema.extend({ samples: sampleSources.schema }), async (options) =>
    additive({ ...options, samples: await sampleSources.build(options.samples) }),
  ),
  "adaptive-inflation": componentType(
    adaptiveInflationSchemaWith(localizations.schema),
    async ({ localization, ...options }) =>
      adaptiveInflation({ ...options, localization: localization && (await localizations.build(localization)) }),
  ),
  "adaptive-observation-error": componentType(adaptiveObservationErrorSchema, adaptiveObservationError),
  "anderson-inflation": componentType(
    andersonInflationSchemaWith(localizations.schema),
    async ({ localization, ...options }) =>
      andersonInflation({ ...options, localization: localization && (await localizations.build(localization)) }),
  ),
  "dee-da-silva": componentType(deeDaSilvaSchema, deeDaSilva),
  "augmented-bias": componentType(augmentedBiasSchema, augmentedBias),
  "low-dimensional-correction": trainedCorrectionType(localizations, () => treatments),
  "random-rotation": componentType(randomRotationSchema, randomRotation),
  module: moduleType(treatmentSchema),
});
