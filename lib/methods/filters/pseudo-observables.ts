/** The linear operator h of the VLKF, from each way of naming it. */

import { z } from "zod";
import type { FilterSetup } from "../../core/components/filter.js";
import { refuse } from "../../core/errors.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import { suggestName } from "../../core/nearest-name.js";
import { asList } from "./climatology.js";

const OWNER = "vlkf.pseudoObservations";

const LARGEST_INDEX = 2 ** 31 - 1;
const indices = z.preprocess(asList, z.array(z.int().min(0).max(LARGEST_INDEX)));
const numbers = z.preprocess(asList, z.array(z.number()));

export const pseudoObservablesSchema = z.union(
  [z.string(), indices, z.array(numbers), z.strictObject({ rowStarts: indices, columns: indices, weights: numbers })],
  { error: "expected a name, a list of elements, a list of rows, or { rowStarts, columns, weights }" },
);

type Given = z.output<typeof pseudoObservablesSchema>;

const range = (offset: number, length: number) => Array.from({ length }, (_, index) => offset + index);

function selection(elements: readonly number[]): SparseMatrix {
  return typed({ rowStarts: range(0, elements.length + 1), columns: elements, weights: elements.map(() => 1) });
}

/** Compresses rows, which may stop short at their last nonzero. */
export function sparseFromRows(rows: readonly ArrayLike<number>[]): SparseMatrix {
  const rowStarts = [0];
  const columns: number[] = [];
  const weights: number[] = [];
  for (const row of rows) {
    for (let column = 0; column < row.length; column++) {
      if (row[column] === 0) continue;
      columns.push(column);
      weights.push(row[column]);
    }
    rowStarts.push(columns.length);
  }
  return typed({ rowStarts, columns, weights });
}

function typed({ rowStarts, columns, weights }: Record<keyof SparseMatrix, readonly number[]>): SparseMatrix {
  return {
    rowStarts: Int32Array.from(rowStarts),
    columns: Int32Array.from(columns),
    weights: Float64Array.from(weights),
  };
}

function named(name: string, { model, size, observedElements }: FilterSetup): SparseMatrix {
  if (name === "all") return selection(range(0, size));
  if (name === "unobserved") {
    const reason = '"unobserved" needs a network that observes elements directly: give "all", elements or an operator';
    const observed = new Set(observedElements ?? refuse(`${OWNER}: ${reason}`));
    return selection(range(0, size).filter((element) => !observed.has(element)));
  }
  const { operators = {}, variables = [] } = model ?? {};
  if (Object.hasOwn(operators, name)) return operators[name];
  const variable = variables.find((candidate) => candidate.name === name);
  if (variable) return selection(range(variable.offset, variable.size));
  const names = ["unobserved", "all", ...Object.keys(operators), ...variables.map((known) => known.name)];
  return refuse(`${OWNER}: unknown name "${name}". ${suggestName(name, names)}`);
}

function matrixOf(given: Given, setup: FilterSetup): SparseMatrix {
  if (typeof given === "string") return named(given, setup);
  if (!Array.isArray(given)) return typed(given);
  if (given.every((entry) => typeof entry === "number")) {
    if (new Set(given).size < given.length) refuse(`${OWNER}: an element is listed twice`);
    return selection(given);
  }
  const wrong = given.findIndex((row) => row.length !== setup.size);
  if (wrong >= 0) refuse(`${OWNER}.${wrong}: expected a row of ${setup.size} weights, got ${given[wrong].length}`);
  return sparseFromRows(given);
}

export function pseudoObservationOperator(given: Given, setup: FilterSetup): SparseMatrix {
  const matrix = matrixOf(given, setup);
  const { rowStarts, columns, weights } = matrix;
  const rises = rowStarts.every((start, row) => (row === 0 ? start === 0 : start >= rowStarts[row - 1]));
  if (!rises || rowStarts.at(-1) !== columns.length || weights.length !== columns.length) {
    refuse(`${OWNER}: rowStarts must rise from 0 to the number of columns, with one weight for each column`);
  }
  const outside = columns.find((column) => column >= setup.size);
  if (outside !== undefined) refuse(`${OWNER}: element ${outside} is outside a state of ${setup.size}`);
  return matrix;
}
