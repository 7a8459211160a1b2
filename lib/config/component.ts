import { z } from "zod";
import { type ComponentType, type KindForms, markOf, type WrittenForm } from "../core/components/configurable.js";
import { objectWith, parseOptions } from "../core/options.js";

/** Plain data that names a component by its `type`; the other keys are its options. */
export interface ComponentConfig {
  type: string;
  [option: string]: unknown;
}

/** A schema of options as a config writes them. One that holds no component stays as it is. */
function formOf(schema: z.ZodType, kinds: KindForms): WrittenForm {
  const within = (inner: z.core.$ZodType) => formOf(inner as z.ZodType, kinds);
  const asItIs = { schema, build: (written: unknown) => written };
  const mark = markOf(schema);
  if (mark) return mark(kinds);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    const inner = within(schema.unwrap());
    if (inner.schema === schema.unwrap()) return asItIs;
    // A default is in the form that code gives, so it is left to the constructor.
    return {
      schema: inner.schema.optional(),
      build: (written) => (written === undefined ? written : inner.build(written)),
    };
  }
  if (schema instanceof z.ZodArray) {
    const entry = within(schema.element);
    if (entry.schema === schema.element) return asItIs;
    const build = (written: unknown[]) => Promise.all(written.map((each) => entry.build(each)));
    return { schema: schema.clone({ ...schema.def, element: entry.schema }), build };
  }
  if (schema instanceof z.ZodUnion) {
    const forms = schema.options.map(within);
    if (forms.every((form, index) => form.schema === schema.options[index])) return asItIs;
    const build = (written: unknown) => forms.find((form) => form.schema.safeParse(written).success)?.build(written);
    return { schema: z.union(forms.map((form) => form.schema)), build };
  }
  if (!(schema instanceof z.ZodObject)) return asItIs;
  const forms = Object.keys(schema.shape).map((key) => [key, within(schema.shape[key])] as const);
  const changed = forms.filter(([key, form]) => form.schema !== schema.shape[key]);
  if (changed.length === 0) return asItIs;
  return {
    schema: schema.safeExtend(Object.fromEntries(changed.map(([key, form]) => [key, form.schema]))),
    async build(written: Record<string, unknown>) {
      const options = { ...written };
      for (const [key, form] of changed) options[key] = await form.build(written[key]);
      return options;
    },
  };
}

/** All the types that can stand at one place in a config, such as the filters. */
export class ComponentKind<Component> {
  /** Checks a component's config and fills in its defaults. */
  readonly schema: z.ZodType<ComponentConfig>;

  constructor(
    private readonly types: Readonly<Record<string, ComponentType>>,
    private readonly kinds: KindForms,
    defaultType?: string,
  ) {
    // Lazy, since a kind may hold itself: a treatment's training run has treatments.
    const schema = z.lazy(() => {
      const [first, ...rest] = this.names.map((name) =>
        (formOf(types[name].schema, kinds).schema as z.ZodObject).safeExtend({ type: z.literal(name) }),
      );
      return objectWith<Record<string, unknown>>(`settings with a type: ${this.names.join(", ")}`, "type")
        .pipe(z.discriminatedUnion("type", [first, ...rest]))
        .transform((config) => ({ type: String(config.type), ...config }));
    });
    this.schema = defaultType ? schema.prefault({ type: defaultType }) : schema;
  }

  get names(): string[] {
    return Object.keys(this.types);
  }

  typeOf({ type }: ComponentConfig): ComponentType | undefined {
    return this.types[type];
  }

  /** Undefined where only building it tells. */
  sizeOf(config: ComponentConfig): number | undefined {
    const size = this.types[config.type].sizeOf?.(config, (inner) => this.sizeOf(inner as ComponentConfig));
    return typeof size === "number" ? size : undefined;
  }

  async build({ type, ...written }: ComponentConfig): Promise<Component> {
    const { schema, build } = formOf(this.types[type].schema, this.kinds);
    const options = await build(parseOptions("", schema, written, "ENSDA_INVALID_CONFIG"));
    return this.types[type].make(options) as Component;
  }
}
