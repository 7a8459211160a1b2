import { namesAttribute, textAttribute } from "../cf/attributes.js";
import { FLOAT_FILL, isFloating, valueCoding, withWritableFill } from "../cf/values.js";
import type { Attribute, Variable } from "../netcdf/netcdf-file.js";
import { STATISTIC_ATTRIBUTE } from "./choose-variables.js";
import type { StoredField } from "./layout.js";
import type { Selection } from "./selection.js";

export type Statistic = "mean" | "spread" | "increment";

/** The least and greatest of the values to be written. */
export type Range = readonly [number, number];

export interface AnalysedVariable {
  readonly variable: Variable;
  /** Whether the input's stored numbers no longer mean the same, so that masked cells must be decoded to be copied. */
  readonly recoded: boolean;
  /** Stored numbers that would be read as missing. The first, if any, is written for a missing value. */
  readonly markers: readonly number[];
}

const RANGE_ATTRIBUTES = ["valid_range", "valid_min", "valid_max"];
const DESCRIPTIONS: Record<Statistic, string> = {
  mean: "analysis ensemble mean",
  spread: "analysis ensemble standard deviation",
  increment: "analysis mean minus prior mean",
};

/** How an analysed variable is stored, given the range of its values. */
export function analysedVariable({ variable, coding }: StoredField, range: Range, path: string): AnalysedVariable {
  const widened = coding.packed || !isFloating(variable.type);
  const type = widened ? "double" : variable.type;
  const [least, greatest] = type === "float" ? range.map(Math.fround) : range;
  const attributes = new Map(variable.attributes);
  const replace = (name: string, ...value: number[]): void => {
    if (attributes.has(name)) attributes.set(name, { type, value });
  };

  // Readers mask what lies outside the valid range, so the range must take in the analysis.
  const recoded = widened || least < coding.minimum || greatest > coding.maximum;
  if (recoded) {
    const [minimum, maximum] = [Math.min(coding.minimum, least), Math.max(coding.maximum, greatest)];
    replace("valid_range", minimum, maximum);
    replace("valid_min", minimum);
    replace("valid_max", maximum);
  }
  if (widened) {
    for (const name of ["scale_factor", "add_offset", "_Unsigned"]) attributes.delete(name);
    // A packed marker such as -32767 may be a perfectly good unpacked value.
    replace("missing_value", FLOAT_FILL);
    attributes.set("_FillValue", { type, value: [FLOAT_FILL] });
  }
  if (least <= greatest) replace("actual_range", least, greatest);
  const hasRange = RANGE_ATTRIBUTES.some((name) => attributes.has(name));
  if (recoded && hasRange && !attributes.has("_FillValue") && !attributes.has("missing_value")) {
    attributes.set("_FillValue", { type, value: [FLOAT_FILL] });
  }
  const output = withWritableFill({ ...variable, type, attributes });
  return { variable: output, recoded, markers: valueCoding(output, path).missing };
}

/** A statistic of `of`, with no member dimension. Attributes that describe the members' values are left behind. */
export function statisticVariable(selection: Selection, of: Variable, statistic: Statistic, name: string): Variable {
  const attributes = new Map<string, Attribute>([["_FillValue", { type: of.type, value: [FLOAT_FILL] }]]);
  const setText = (attribute: string, value: string | undefined): void => {
    if (value) attributes.set(attribute, { type: "char", value });
  };
  const isKept = (dimension: string): boolean => dimension !== selection.memberDimension;
  const coordinates = namesAttribute(of, "coordinates").filter((one) =>
    selection.file.find(one)?.dimensions.every(isKept),
  );
  setText("long_name", `${textAttribute(of, "long_name") ?? of.name}: ${DESCRIPTIONS[statistic]}`);
  setText("units", textAttribute(of, "units"));
  setText("coordinates", coordinates.join(" "));
  setText("grid_mapping", textAttribute(of, "grid_mapping"));
  setText(STATISTIC_ATTRIBUTE, statistic);
  const chunks = of.chunks?.filter((_, axis) => isKept(of.dimensions[axis]));
  return { ...of, name, dimensions: of.dimensions.filter(isKept), chunks, attributes };
}
