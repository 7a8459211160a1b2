/**
 * How a built-in component comes to be named in configs. Its file calls `configurable`, and a file of config/registry/
 * exports it. Its schema says which options are components, and the config's schema and builder follow from that.
 */

import type { z } from "zod";

/** The places in a config where a component can stand. config/components.ts says which kinds include others. */
export type Kind =
  | "truth"
  | "model"
  | "in-process model"
  | "network"
  | "filter"
  | "ensemble filter"
  | "base filter"
  | "variational filter"
  | "treatment"
  | "localization"
  | "covariance"
  | "samples"
  | "error samples"
  | "model-error samples"
  | "training source";

type Settings = Readonly<Record<string, unknown>>;

/** What commands must know of a type of model before they build one. */
export interface ModelTraits {
  /** If it is costly to build when large: the length of its state, from a checked config. */
  sizeOf?(config: Settings, sizeOfModel: (config: unknown) => number | undefined): unknown;
  /** The options that an open NetCDF file of its states implies. */
  optionsFrom?(file: object): object;
  /** How many members it advances at once, if that is not one a thread. */
  membersAtOnce?(config: Settings): number;
  /** If its rates are not quoted per day. */
  readonly timeUnitHours?: number;
}

/** One type of component: the options that it takes, and the function that makes it from them. */
export interface ComponentType extends ModelTraits {
  readonly schema: z.ZodObject;
  make(options: unknown): unknown;
}

export const registrations = new WeakMap<object, ComponentType & { readonly kind: Kind; readonly type: string }>();

/** `kind` is the narrowest that the component is of, and `type` its name in configs. */
export function configurable(
  make: (options: never) => unknown,
  kind: Kind,
  type: string,
  schema: z.ZodObject,
  traits?: ModelTraits,
): void {
  registrations.set(make, { make, kind, type, schema, ...traits });
}

/** How a config writes an option, and how that becomes what code would have given. */
export interface WrittenForm {
  readonly schema: z.ZodType;
  build(written: unknown): unknown;
}

export type KindForms = (kind: Kind) => WrittenForm;
type Mark = (kinds: KindForms) => WrittenForm;

const marks = new WeakMap<z.core.$ZodType, Mark>();

/** A refinement of a marked schema has its mark. */
export function markOf(schema: z.core.$ZodType): Mark | undefined {
  return marks.get(schema) ?? (schema._zod.parent && markOf(schema._zod.parent));
}

function marked<Schema extends z.ZodType>(schema: Schema, mark: Mark): Schema {
  const copy = schema.clone();
  marks.set(copy, mark);
  return copy;
}

/** An option that code gives as `schema` says, and a config as the settings of a component of this kind. */
export function componentOption<Schema extends z.ZodType>(kind: Kind, schema: Schema): Schema {
  return marked(schema, (kinds) => kinds(kind));
}

/** An option that a config gives in another form than code does, such as a file in place of its contents. */
export function writtenAs<Schema extends z.ZodType, Written>(
  schema: Schema,
  written: z.ZodType<Written>,
  build: (written: Written) => unknown,
): Schema {
  return marked(schema, () => ({ schema: written, build }));
}
