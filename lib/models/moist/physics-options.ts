import { z } from "zod";
import type {
  CondensationParameters,
  ConvectionParameters,
  MoistPhysicsParameters,
  RadiationParameters,
  StratosphereParameters,
  SurfaceParameters,
  VerticalDiffusionParameters,
} from "../../core/kernels/moist-physics.js";
import { parseOptions } from "../../core/options.js";

/** Every scheme is on by default. `false` switches one off, and an object changes some of its parameters. */
export interface MoistSchemeOptions {
  /** Default false: the sun shines all day with its daily mean. */
  diurnalCycle?: boolean;
  /** Default true. False holds the sun and the sea at `startDay`. */
  seasonalCycle?: boolean;
  /** Whole days from 1 January to time zero, in a year of 365. Default 0. */
  startDay?: number;
  convection?: boolean | Partial<ConvectionParameters>;
  condensation?: boolean | Partial<CondensationParameters>;
  radiation?: boolean | Partial<RadiationParameters>;
  surface?: boolean | Partial<SurfaceParameters>;
  verticalDiffusion?: boolean | Partial<VerticalDiffusionParameters>;
  stratosphere?: boolean | Partial<StratosphereParameters>;
}

export type MoistPhysicsOptions = MoistSchemeOptions | "held-suarez" | "none";

const share = z.number().min(0).max(1);
const positive = z.number().positive();
const bulkCoefficient = z.number().min(0).max(0.05);
const diffusivity = z.number().min(0).max(1e4);

/** Not a union, whose faults would not name the parameter. */
function scheme<Shape extends z.ZodRawShape>(shape: Shape) {
  const settings = (given: unknown) => {
    if (given === false) return undefined;
    return given === true ? {} : given;
  };
  return z.preprocess(settings, z.strictObject(shape).optional()).prefault(true);
}

const schemesSchema = z
  .strictObject({
    diurnalCycle: z.boolean().default(false),
    seasonalCycle: z.boolean().default(true),
    startDay: z.int().min(0).max(364).default(0),
    convection: scheme({ relaxationHours: positive.default(4), relativeHumidity: positive.max(1).default(0.6) }),
    condensation: scheme({ relaxationHours: positive.default(4), relativeHumidity: positive.max(1).default(0.8) }),
    radiation: scheme({
      solarWattsPerSquareMetre: z.number().min(0).max(2000).default(1361),
      cloudAlbedo: z.number().min(0).max(0.8).default(0.2),
      shortwaveAbsorption: z.number().min(0).max(0.9).default(0.11),
      opticalDepthFactor: z.number().min(0).max(4).default(1),
    }),
    surface: scheme({
      seaEquatorKelvin: z.number().min(270).max(310).default(301),
      seaContrastKelvin: z.number().min(0).max(80).default(50),
      seaDrag: bulkCoefficient.default(0.0009),
      landDrag: bulkCoefficient.default(0.0022),
      seaExchange: bulkCoefficient.default(0.0013),
      landExchange: bulkCoefficient.default(0.0015),
      landWetness: share.default(0.25),
      landAlbedo: share.default(0.2),
    }),
    verticalDiffusion: scheme({
      boundaryLayerSquareMetresPerSecond: diffusivity.default(2),
      unstableSquareMetresPerSecond: diffusivity.default(100),
    }),
    stratosphere: scheme({ dragDays: positive.default(20), relaxationDays: positive.default(20) }),
  })
  .refine(({ diurnalCycle, radiation }) => !diurnalCycle || radiation !== undefined, {
    path: ["diurnalCycle"],
    error: "a diurnal cycle needs radiation, which is switched off",
  });

/** Checks the `physics` option and fills in its defaults. `owner` starts the path of a fault. */
export function physicsParameters(options: unknown = {}, owner = "moist.physics"): MoistPhysicsParameters {
  if (typeof options === "string") return { kind: parseOptions(owner, z.enum(["held-suarez", "none"]), options) };
  return { kind: "full", ...parseOptions(owner, schemesSchema, options) };
}
