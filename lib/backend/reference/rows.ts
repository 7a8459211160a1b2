import { type Ensemble, memberOf } from "../../core/ensemble.js";

/** Copies one element's value in every member into `row`. */
export function readRow({ members, size, values }: Ensemble, element: number, row: Float64Array): void {
  for (let member = 0; member < members; member++) row[member] = values[member * size + element];
}

/** Turns a row into perturbations and returns its mean. Working from the first member gives equal members exact zeros. */
export function centre(row: Float64Array): number {
  const first = row[0];
  let sum = 0;
  for (let member = 0; member < row.length; member++) {
    row[member] -= first;
    sum += row[member];
  }
  const offset = sum / row.length;
  for (let member = 0; member < row.length; member++) row[member] -= offset;
  return first + offset;
}

/** Fills `row` with one element's perturbations and returns its mean. */
export function readPerturbations(ensemble: Ensemble, element: number, row: Float64Array): number {
  readRow(ensemble, element, row);
  return centre(row);
}

/** Adds factor × row[k] to one element of each member k. */
export function addToElement({ members, size, values }: Ensemble, element: number, factor: number, row: Float64Array) {
  if (factor === 0) return;
  for (let member = 0; member < members; member++) values[member * size + element] += factor * row[member];
}

export function varianceOf(perturbations: Float64Array): number {
  return dot(perturbations, perturbations, perturbations.length) / (perturbations.length - 1);
}

export function dot(left: Float64Array, right: Float64Array, length: number): number {
  let sum = 0;
  for (let index = 0; index < length; index++) sum += left[index] * right[index];
  return sum;
}

export function addScaled(sum: Float64Array, factor: number, added: Float64Array): void {
  for (let index = 0; index < sum.length; index++) sum[index] += factor * added[index];
}

/** a + factor × b. */
export function plus(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const sum = new Float64Array(a.length);
  for (let index = 0; index < a.length; index++) sum[index] = a[index] + factor * b[index];
  return sum;
}

/** A view of each member. */
export function rowsOf(ensemble: Ensemble): Float64Array[] {
  return Array.from({ length: ensemble.members }, (_, member) => memberOf(ensemble, member));
}

/** A copy of each element's value in every member. */
export function columnsOf({ members, size, values }: Ensemble): Float64Array[] {
  return Array.from({ length: size }, (_, at) =>
    new Float64Array(members).map((_, member) => values[member * size + at]),
  );
}

/** Each member's perturbation. */
export function perturbationsOf(ensemble: Ensemble): Float64Array[] {
  const columns = columnsOf(ensemble);
  for (const column of columns) centre(column);
  return rowsOf(ensemble).map((row, member) => row.map((_, element) => columns[element][member]));
}
