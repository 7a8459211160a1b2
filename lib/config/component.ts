import { z } from "zod";
import { objectWith, parseOptions } from "../core/options.js";
import type { NetcdfFile } from "../io/netcdf/netcdf-file.js";

/** Plain data that names a component by its `type`; the other keys are its options. */
export interface ComponentConfig {
  type: string;
  [option: string]: unknown;
}

/** One type of component: the options that a config may give it, and how it is made from them. */
export interface ComponentType<Component> {
  readonly schema: z.ZodObject;
  build(options: unknown): Promise<Component>;
  /** For a model that is costly to build when large: the length of its state, from checked options. */
  sizeOf?(options: Readonly<Record<string, unknown>>): number | undefined;
  /** For a model: the options that a file of its states implies. */
  optionsFrom?(file: NetcdfFile): object;
  /** For a model: how many members it advances at once, if that is not one a thread. */
  membersAtOnce?(options: Readonly<Record<string, unknown>>): number;
  /** For a model whose rates are not quoted per day. */
  readonly timeUnitHours?: number;
}

export function componentType<Schema extends z.ZodObject, Component>(
  schema: Schema,
  build: (options: z.output<Schema>) => Component | Promise<Component>,
): ComponentType<Component> {
  return { schema, build: async (options) => build(parseOptions("", schema, options, "ENSDA_INVALID_CONFIG")) };
}

/** All the types that can stand at one place in a config, such as the filters. */
export class ComponentKind<Component> {
  /** Checks a component's config and fills in its defaults. */
  readonly schema: z.ZodType<ComponentConfig>;

  constructor(private readonly types: Readonly<Record<string, ComponentType<Component>>>) {
    const [first, ...rest] = Object.entries(types).map(([name, { schema }]) =>
      schema.safeExtend({ type: z.literal(name) }),
    );
    const typed = objectWith<Record<string, unknown>>(`settings with a type: ${Object.keys(types).join(", ")}`, "type");
    this.schema = typed
      .pipe(z.discriminatedUnion("type", [first, ...rest]))
      .transform((config) => ({ type: String(config.type), ...config }));
  }

  get names(): string[] {
    return Object.keys(this.types);
  }

  typeOf({ type }: ComponentConfig): ComponentType<Component> | undefined {
    return this.types[type];
  }

  /** Undefined where only building it tells. */
  sizeOf(config: ComponentConfig): number | undefined {
    return this.types[config.type].sizeOf?.(config);
  }

  build({ type, ...options }: ComponentConfig): Promise<Component> {
    return this.types[type].build(options);
  }
}
