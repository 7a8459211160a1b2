import { type Axis, eastOf, latitudeAxis, longitudeAxis } from "./axis.js";
import { type Locator, SINGLE_PRECISION_DEGREES, type Stencil, WIDEST_CAP_SPACINGS } from "./stencil.js";

/** What one step along each coordinate adds to a point's index. */
export interface Strides {
  readonly latitude: number;
  readonly longitude: number;
}

/**
 * Bilinear in latitude and longitude. Where a global grid stops short of a pole, as a Gaussian one does, the pole takes
 * the mean of the last row, so that it has one value whichever meridian leads to it.
 */
export function rectilinearLocator(latitudes: Float64Array, longitudes: Float64Array, strides: Strides): Locator {
  const rows = latitudeAxis(latitudes);
  const { axis: columns, wraps } = longitudeAxis(longitudes);
  const west = columns.values[0];

  const addRow = (row: number, weight: number, stencil: Stencil): void => {
    const first = row * strides.latitude;
    stencil.add(first + columns.lower * strides.longitude, weight * (1 - columns.fraction));
    stencil.add(first + columns.upper * strides.longitude, weight * columns.fraction);
  };

  const addRowMean = (row: number, weight: number, stencil: Stencil): void => {
    const { values, indices } = columns;
    const count = values.length - 1;
    for (let place = 0; place < count; place++) {
      const before = place === 0 ? values[count - 1] - 360 : values[place - 1];
      const share = (values[place + 1] - before) / 720;
      stencil.add(row * strides.latitude + indices[place] * strides.longitude, weight * share);
    }
  };

  return (latitude, longitude, stencil) => {
    const unwrapped = west + eastOf(west, longitude);
    const isPole = Math.abs(latitude) === 90;
    if (!(columns.find(unwrapped) || columns.find(unwrapped - 360) || (isPole && columns.find(west)))) return false;
    if (rows.find(latitude)) {
      addRow(rows.lower, 1 - rows.fraction, stencil);
      addRow(rows.upper, rows.fraction, stencil);
      return true;
    }
    const cap = wraps ? capHolding(rows, latitude) : undefined;
    if (!cap) return false;
    addRow(cap.row, 1 - cap.towardsPole, stencil);
    addRowMean(cap.row, cap.towardsPole, stencil);
    return true;
  };
}

/** For a latitude beyond the rows: the last row, if the grid goes as near that pole as its spacing allows. */
function capHolding({ values, indices }: Axis, latitude: number): { row: number; towardsPole: number } | undefined {
  if (values.length < 2 || !(Math.abs(latitude) <= 90)) return undefined;
  const [last, inner, pole] = latitude < values[0] ? [0, 1, -90] : [values.length - 1, values.length - 2, 90];
  const widest = WIDEST_CAP_SPACINGS * Math.abs(values[last] - values[inner]) + SINGLE_PRECISION_DEGREES;
  if (Math.abs(pole - values[last]) > widest) return undefined;
  return { row: indices[last], towardsPole: (latitude - values[last]) / (pole - values[last]) };
}
