/** Names for a key's values on an axis or in a legend, where a component's JSON would not fit. */
import { isSettings } from "../../config/overrides.js";

type Component = Record<string, unknown>;

const plain = (value: unknown): string => (typeof value === "string" ? value : String(JSON.stringify(value)));
const partsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

/** A component's options by dotted path. An inner component's type stands under that component's own name. */
function optionsOf(component: Component, within: readonly string[] = []): [name: string, value: string][] {
  return Object.entries(component).flatMap(([key, value]): [string, string][] => {
    if (isSettings(value)) return optionsOf(value, [...within, key]);
    const path = key === "type" ? within : [...within, key];
    return path.length > 0 ? [[path.join("."), plain(value)]] : [];
  });
}

/** Its type, and the options that tell it from others of that type. */
function componentLabel(component: Component, all: readonly Component[]): string {
  const alike = all.filter(({ type }) => type === component.type).map((other) => new Map(optionsOf(other)));
  const telling = optionsOf(component).filter(
    ([name, value]) => component.type === undefined || alike.some((other) => other.get(name) !== value),
  );
  const options = telling.map((option) => option.join(" ")).join(", ");
  if (component.type === undefined) return options || "defaults";
  return options ? `${component.type} (${options})` : String(component.type);
}

/** Such as "none", "rtps (alpha 0.5)" and "rtps (alpha 0.9) + additive". Values that differ never share a name. */
export function valueLabels(values: readonly unknown[]): string[] {
  const components = values.flatMap(partsOf).filter(isSettings);
  const labels = values.map((value) => {
    const parts = value === null ? [] : partsOf(value);
    if (!parts.every(isSettings)) return plain(value);
    return parts.map((part) => componentLabel(part, components)).join(" + ") || "none";
  });
  return new Set(labels).size === labels.length ? labels : values.map(plain);
}
