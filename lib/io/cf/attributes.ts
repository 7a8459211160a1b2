import type { Attributes, Variable } from "../netcdf/netcdf-file.js";

type HasAttributes = Pick<Variable, "attributes">;

/** An attribute as trimmed text, or undefined if it is absent, empty or numeric. */
export function textAttribute(owner: HasAttributes | undefined, name: string): string | undefined {
  const value = owner?.attributes.get(name)?.value;
  if (value === undefined) return undefined;
  const text = typeof value === "string" ? value : typeof value[0] === "string" ? value.join(" ") : "";
  // Fortran and C writers often count padding or the terminator as part of the text.
  return text.replaceAll("\0", "").trim() || undefined;
}

/** The variable names in an attribute such as `coordinates`. */
export function namesAttribute(owner: HasAttributes, name: string): string[] {
  return textAttribute(owner, name)?.split(/[\s,]+/) ?? [];
}

/** An attribute's numbers, also where they were written as text. Other text gives NaN. */
export function numbersAttribute(owner: HasAttributes, name: string): number[] {
  const attribute = owner.attributes.get(name);
  if (attribute === undefined) return [];
  const words = namesAttribute(owner, name);
  if (typeof attribute.value === "string" || words.length > 0) return words.map((word) => Number.parseFloat(word));
  return Array.from<unknown, number>(attribute.value, Number);
}

/** Attributes to write. Absent and empty texts are left out. */
export function textAttributes(texts: Record<string, string | undefined>): Attributes {
  return new Map(
    Object.entries(texts).flatMap(([name, value]) => (value ? [[name, { type: "char", value }] as const] : [])),
  );
}
