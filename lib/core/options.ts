import { inspect } from "node:util";
import { z } from "zod";
import { EnsdaError, type ErrorCode } from "./errors.js";
import { suggestName } from "./nearest-name.js";

const TYPE_WORDS: Readonly<Record<string, string>> = {
  int: "a whole number",
  number: "a finite number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "an object of settings",
};

const MOST_FAULTS_SHOWN = 20;

function show(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "string") return JSON.stringify(value);
  return inspect(value, { depth: 0, maxArrayLength: 3, breakLength: Number.POSITIVE_INFINITY });
}

function unknownChoice(value: unknown, choices: readonly unknown[]): string {
  if (typeof value === "string") return `unknown name ${show(value)}. ${suggestName(value, choices.map(String))}`;
  return `expected one of ${choices.map(String).join(", ")}; got ${show(value)}`;
}

function describeBound(words: string, bound: number | bigint, origin: string, input: unknown): string {
  if (Array.isArray(input)) return `expected ${words} ${bound} entries, got ${input.length}`;
  return `expected ${words} ${bound}${origin === "string" ? " characters" : ""}, got ${show(input)}`;
}

/** Words a fault as what was expected and what was found. A message given in a schema takes precedence. */
function describeFault(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `expected ${TYPE_WORDS[issue.expected] ?? issue.expected}, got ${show(issue.input)}`;
    case "too_small":
      return describeBound(issue.inclusive ? "at least" : "more than", issue.minimum, issue.origin, issue.input);
    case "too_big":
      return describeBound(issue.inclusive ? "at most" : "less than", issue.maximum, issue.origin, issue.input);
    case "invalid_value":
      return unknownChoice(issue.input, issue.values);
    case "unrecognized_keys": {
      const validKeys = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return issue.keys.map((key) => `unknown key. ${suggestName(key, validKeys)}`).join("\n");
    }
    case "invalid_union": {
      if (!(issue.inst instanceof z.ZodDiscriminatedUnion)) return undefined;
      const key = issue.inst.def.discriminator;
      return unknownChoice(Reflect.get(Object(issue.input), key), [...(issue.inst._zod.propValues[key] ?? [])]);
    }
    default:
      return undefined;
  }
}

function faultLines(owner: string, issue: z.core.$ZodIssue): string[] {
  const path = [owner, ...issue.path.map(String)].filter((part) => part !== "");
  if (issue.code !== "unrecognized_keys") return [`${path.join(".") || "config"}: ${issue.message}`];
  return issue.message.split("\n").map((message, index) => `${[...path, issue.keys[index]].join(".")}: ${message}`);
}

/** Checks options against a strict schema. Each fault is reported with its path, starting from `owner`. */
export function parseOptions<Schema extends z.ZodType>(
  owner: string,
  schema: Schema,
  options: unknown,
  code: ErrorCode = "ENSDA_INVALID_ARGUMENT",
): z.output<Schema> {
  const result = schema.safeParse(options, { error: describeFault });
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) => faultLines(owner, issue));
  const rest = faults.length > MOST_FAULTS_SHOWN ? [`and ${faults.length - MOST_FAULTS_SHOWN} more faults`] : [];
  throw new EnsdaError(code, [...faults.slice(0, MOST_FAULTS_SHOWN), ...rest].join("\n"));
}

/** A schema for an object that code supplies, recognised by its members and passed on untouched. */
export function objectWith<Value>(description: string, ...members: (keyof Value & string)[]): z.ZodType<Value> {
  return z.custom<Value>((value) => typeof value === "object" && value !== null && members.every((m) => m in value), {
    error: (issue) => `expected ${description}, got ${show(issue.input)}`,
  });
}

/** Checks each value by the schema that suits it, where a union of them could not say what is wrong. */
export function chosenSchema<Value>(choose: (value: unknown) => z.ZodType<Value>): z.ZodType<Value> {
  return z.unknown().transform((value, { issues }) => {
    const { data, error } = choose(value).safeParse(value, { error: describeFault });
    issues.push(...((error?.issues ?? []) as z.core.$ZodRawIssue[]));
    return data as Value;
  });
}

/** Like `objectWith`, but its members are checked by a schema. */
export function checkedBy<Value>(members: z.ZodType): z.ZodType<Value> {
  return chosenSchema((value) => members.transform(() => value as Value));
}

export const float64ArraySchema = z.custom<Float64Array>((value) => value instanceof Float64Array, {
  error: (issue) => `expected a Float64Array, got ${show(issue.input)}`,
});

export const callbackSchema = <Callback>(error = "expected a function") =>
  z.custom<Callback>((value) => typeof value === "function", { error });

const areFinite = (values: Float64Array) => values.every(Number.isFinite);
export const finiteArraySchema = float64ArraySchema.refine(areFinite, "expected finite values");
