/** New CF files of doubles, all of which are at hand. */
import type { LayoutDimension } from "../core/state/layout.js";
import { textAttributes } from "./cf/attributes.js";
import { type Attributes, type Dimension, NetcdfFile, type NetcdfFormat } from "./netcdf/netcdf-file.js";

type Texts = Readonly<Record<string, string | undefined>>;

interface Filled {
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly attributes: Attributes;
  /** All of the values, or those at each index of the first dimension. */
  readonly rows: readonly Float64Array[];
}

export function filled(name: string, dimensions: readonly Dimension[], rows: Float64Array[], texts: Texts): Filled {
  return { name, dimensions, rows, attributes: textAttributes(texts) };
}

export function coordinatesOf(dimensions: readonly LayoutDimension[]): Filled[] {
  return dimensions.flatMap(({ name, length, values, units, standardName }) =>
    values ? filled(name, [{ name, length }], [Float64Array.from(values)], { units, standard_name: standardName }) : [],
  );
}

export function writeFilled(
  path: string,
  format: NetcdfFormat,
  dimensions: readonly Dimension[],
  contents: readonly Filled[],
  texts: Texts,
): void {
  const variables = contents.map(({ name, attributes, dimensions: own }) => {
    return { name, attributes, type: "double" as const, dimensions: own.map((each) => each.name) };
  });
  const attributes = textAttributes({ Conventions: "CF-1.8", ...texts });
  const file = NetcdfFile.create(path, { format, dimensions, variables, attributes });
  try {
    for (const { name, dimensions: own, rows } of contents) {
      const count = own.map(({ length }, axis) => (axis === 0 ? length / rows.length : length));
      for (const [row, values] of rows.entries())
        file.write(name, values, { start: count.map((_, axis) => (axis === 0 ? row : 0)), count });
    }
  } finally {
    file.close();
  }
}
