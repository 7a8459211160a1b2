import { z } from "zod";
import type {
  Climate,
  DerivedFields,
  DescribedState,
  ForecastContext,
  Model,
  ModelMeasures,
  Spectrum,
  StateVariable,
} from "../core/components/model.js";
import { memberOf } from "../core/ensemble.js";
import { refuse, refuseLength, throwIfAborted } from "../core/errors.js";
import type { SphericalFields } from "../core/kernels/covariance.js";
import type { SparseMatrix } from "../core/kernels/ensembles.js";
import type { StateLocations } from "../core/locations.js";
import { isNumberList } from "../core/numbers.js";
import { float64ArraySchema, objectWith, parseOptions } from "../core/options.js";
import { layoutSchema } from "../core/state/layout.js";
import { blamed, type CallSite, describeCall } from "../core/user-code.js";
import { functionSchema } from "../core/user-derivative.js";
import { describeState, type FieldOptions } from "../grids/describe-state.js";
import type { Advance, AdvanceContext, Advanced } from "./advance.js";
import { functionLinearizer, type StepDerivative } from "./function-derivative.js";
import { normalModesSchema } from "./normal-modes/normal-modes.js";
import { wholeSteps } from "./steps.js";

export type Stated = Omit<DescribedState, "stateFields"> & ModelMeasures & Pick<Model, "climate" | "magnitudeLimit">;
export type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

export interface FunctionModelOptions extends Writable<Stated> {
  /** Default "model". */
  name?: string;
  /** The state, in place of `size`. A `norm` and the like replace those that the fields imply. */
  fields?: readonly FieldOptions[];
  /** Advances one state by `context.hours`. Change it in place, or return the new one. */
  advance(state: Float64Array, context: AdvanceContext): Advanced | Promise<Advanced>;
  /** If `advance` draws random numbers: the same without them, for a control member and for 4D-Var. */
  deterministic?: Advance;
  /** For 4D-Var: takes a perturbation through one call of `advance`. */
  tangent?: StepDerivative;
  /** The transpose of `tangent`: takes a sensitivity back through that call. */
  adjoint?: StepDerivative;
  /** If given, `advance` is called once for each step of this length. */
  stepHours?: number;
}

const functionModelSchema = z.strictObject({
  name: z.string().min(1).default("model"),
  size: z.int().min(1).optional(),
  fields: z.custom<readonly FieldOptions[]>().optional(),
  advance: functionSchema<Advance>("a state"),
  deterministic: functionSchema<Advance>("a state").optional(),
  tangent: functionSchema<StepDerivative>("a state and a perturbation").optional(),
  adjoint: functionSchema<StepDerivative>("a state and a sensitivity").optional(),
  stepHours: z.number().positive().optional(),
  locations: objectWith<StateLocations>("locations, such as cartesianLocations(…)", "geometry", "count").optional(),
  norm: z
    .strictObject({
      weights: float64ArraySchema,
      units: z.string(),
      timeMean: z.enum(["root-of-mean-square", "mean"]).optional(),
    })
    .optional(),
  variables: z.array(objectWith<StateVariable>("a variable", "name", "units", "offset", "size")).optional(),
  layout: layoutSchema.optional(),
  derived: objectWith<DerivedFields>("derived fields", "layout", "variables", "compute").optional(),
  sphericalFields: objectWith<SphericalFields>("a grid and its fields", "grid", "windLevels", "scalars").optional(),
  spectrum: objectWith<Spectrum>("a spectrum", "quantity", "units", "wavenumber", "length", "power").optional(),
  normalModes: normalModesSchema.optional(),
  climate: objectWith<Climate>("a climate", "start", "spinupHours", "spacingHours").optional(),
  magnitudeLimit: z.number().positive().optional(),
  measures: z.record(z.string(), functionSchema<(state: Float64Array) => number>("a state")).optional(),
  operators: z
    .record(z.string(), objectWith<SparseMatrix>("a sparse matrix", "rowStarts", "columns", "weights"))
    .optional(),
});

function adopt(state: Float64Array, returned: unknown, site: CallSite): void {
  if (isNumberList(returned) && returned.length === state.length) {
    state.set(returned);
    return;
  }
  const found = isNumberList(returned) ? `${returned.length} values` : `a value of type ${typeof returned}`;
  refuseLength(`${describeCall(site)}: "advance" must return nothing or ${state.length} values, not ${found}`);
}

/** A model from a function that advances one state. Members are advanced one after another. */
export function functionModel(
  options: FunctionModelOptions | (Omit<FunctionModelOptions, "size"> & { fields: readonly FieldOptions[] }),
): Model {
  const parsed = parseOptions("functionModel", functionModelSchema, options);
  const { advance, deterministic, tangent, adjoint, fields, size, ...stated } = parsed;
  const state = fields ? describeState(fields) : { size: size ?? refuse("functionModel.size: give a size, or fields") };
  if (state.size !== (size ?? state.size)) refuseLength(`functionModel.size: the fields hold ${state.size} values`);
  const model = { ...state, ...stated };
  const { name, stepHours } = model;
  if (!tangent !== !adjoint) refuse("functionModel: expected both tangent and adjoint, or neither");
  const stepsOf = ({ hours }: ForecastContext) => ({
    steps: stepHours === undefined ? Math.sign(hours) : wholeSteps(name, hours, stepHours),
    hours: stepHours ?? hours,
  });

  async function advanceMember(state: Float64Array, index: number, context: ForecastContext, site: CallSite) {
    const { signal, startHours } = context;
    const { steps, hours } = stepsOf(context);
    const random = context.random("advance", index);
    const member = site.member ?? 0;
    for (let step = 0; step < steps; step++) {
      const outcome = advance(state, { startHours: startHours + step * hours, hours, member, random, signal });
      // Awaiting a plain value would cost more than a step of a small model.
      const returned = outcome instanceof Promise ? await outcome : outcome;
      if (returned !== undefined) adopt(state, returned, site);
    }
  }

  return {
    ...model,
    independentMembers: true,
    ...(deterministic && {
      deterministic: functionModel({ ...parsed, size: model.size, advance: deterministic, deterministic: undefined }),
    }),
    ...(tangent &&
      adjoint && {
        linearize: functionLinearizer({ name, advance: deterministic ?? advance, tangent, adjoint, stepsOf }),
      }),
    async forecast(ensemble, context) {
      for (let member = 0; member < ensemble.members; member++) {
        throwIfAborted(context.signal);
        const site =
          ensemble.members > 1 || context.firstMember !== undefined
            ? { component: name, cycle: context.cycle, member: (context.firstMember ?? 0) + member }
            : { component: `the free run of ${name}`, cycle: context.cycle };
        try {
          await advanceMember(memberOf(ensemble, member), member, context, site);
        } catch (error) {
          throwIfAborted(context.signal);
          throw blamed(error, site);
        }
      }
    },
  };
}
