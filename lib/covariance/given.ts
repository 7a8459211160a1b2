/** A user's own covariance: a matrix, or a square root as two functions. */

import { z } from "zod";
import { dotOf } from "../core/arithmetic.js";
import type { Covariance, CovarianceRoot } from "../core/components/covariance.js";
import type { TreatmentSetup } from "../core/components/treatment.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../core/ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../core/errors.js";
import { numbersSchema } from "../core/numbers.js";
import { parseOptions } from "../core/options.js";
import { denseRoot, rootOfMatrix } from "./dense.js";
import { diagonalOf } from "./matrices.js";
import { LARGEST_DENSE_SIZE } from "./structure.js";

/** Loose enough for code in single precision, and far below what a wrong term gives. */
const TOLERANCE = 1e-6;

export interface MatrixCovarianceOptions {
  /** B, row after row. It must be symmetric and positive semidefinite. */
  matrix: ArrayLike<number>;
}

export interface OperatorCovarianceOptions {
  /** The length of a control vector. */
  controlSize: number;
  /** Fills `state`, which starts at zero, with U × control, where B = U Uᵀ. */
  apply(control: Float64Array, state: Float64Array): void | Promise<void>;
  /** Fills `control`, which starts at zero, with Uᵀ × state. */
  adjoint(state: Float64Array, control: Float64Array): void | Promise<void>;
  /** √diag B. Only needed to give B the variances of an ensemble. */
  standardDeviations?: ArrayLike<number>;
}

type Action = OperatorCovarianceOptions["apply"];

const actionSchema = z.custom<Action>((value) => typeof value === "function", { error: "expected a function" });
const matrixSchema = z.strictObject({ matrix: numbersSchema() });
const operatorSchema = z.strictObject({
  controlSize: z.int().min(1),
  apply: actionSchema,
  adjoint: actionSchema,
  standardDeviations: numbersSchema().optional(),
});

function checkLength(what: string, { length }: Float64Array, expected: number): void {
  if (length !== expected) refuseLength(`covariance: this state needs ${expected} ${what}, not ${length}`);
}

function checkEntries(matrix: Ensemble): void {
  const { size, values } = matrix;
  const variances = diagonalOf(matrix);
  for (const [index, value] of values.entries()) {
    const [row, column] = [Math.floor(index / size), index % size];
    if (variances[row] < 0) refuse(`covariance: the variance of element ${row} is ${variances[row]}`);
    const bound = Math.sqrt(variances[row] * Math.abs(variances[column]));
    if (Math.abs(value) > bound * (1 + TOLERANCE))
      refuse(`covariance: elements ${row} and ${column} have a correlation beyond ±1`);
    if (Math.abs(value - values[column * size + row]) > TOLERANCE * bound) {
      refuse(`covariance: the matrix is not symmetric at row ${row}, column ${column}`);
    }
  }
}

export function matrixCovariance(options: MatrixCovarianceOptions): Covariance {
  const values = parseOptions("matrixCovariance", matrixSchema, options).matrix;
  return {
    name: "matrix",
    async start(setup) {
      const { size } = setup;
      checkLength("entries in the matrix", values, size * size);
      if (size > LARGEST_DENSE_SIZE)
        refuse(`covariance: a matrix holds at most ${LARGEST_DENSE_SIZE} elements: give an operator`);
      const matrix = { members: size, size, values };
      checkEntries(matrix);
      return denseRoot(size, await rootOfMatrix(matrix, "Check its entries", setup));
    },
  };
}

/** The function gets a copy, so that it may work in place on what it is given. */
function batched(name: string, action: Action) {
  return async (input: Ensemble, output: Ensemble, { backend }: Context): Promise<void> => {
    output.values.fill(0);
    for (let member = 0; member < input.members; member++) {
      await action(memberOf(input, member).slice(), memberOf(output, member));
    }
    if ((await backend.ensembles.firstUnboundedMember(output, Number.MAX_VALUE)) < 0) return;
    throw new EnsdaError("ENSDA_NOT_FINITE", `covariance: its "${name}" gave NaN or an infinity`);
  };
}

/** A wrong adjoint would give a wrong analysis and no other sign. */
async function checkAdjoint(root: CovarianceRoot, setup: TreatmentSetup): Promise<void> {
  const random = setup.random("covariance adjoint test");
  const [control, state] = [root.controlSize, setup.size].map((size) => singleMember(random.normals(size)));
  const [image, back] = [emptyEnsemble(1, setup.size), emptyEnsemble(1, root.controlSize)];
  await root.apply(control, image, setup);
  await root.adjoint(state, back, setup);
  if (dotOf(image.values, image.values) === 0)
    refuse('covariance: its "apply" gives only zeros: it must fill its second argument');
  const [forward, backward] = [dotOf(image.values, state.values), dotOf(control.values, back.values)];
  if (Math.abs(forward - backward) <= TOLERANCE * Math.sqrt(dotOf(image.values, image.values) * setup.size)) return;
  refuse(
    `covariance: its "adjoint" is not the transpose of its "apply": (U χ)·x is ${forward}, but χ·(Uᵀ x) is ${backward}`,
  );
}

/** The pair is given the dot-product test as each run starts. */
export function operatorCovariance(options: OperatorCovarianceOptions): Covariance {
  const given = parseOptions("operatorCovariance", operatorSchema, options);
  const { controlSize, standardDeviations } = given;
  if (standardDeviations?.some((deviation) => deviation < 0)) refuse("covariance: a standard deviation is negative");
  const [apply, adjoint] = [batched("apply", given.apply), batched("adjoint", given.adjoint)];
  return {
    name: "operator",
    async start(setup) {
      if (standardDeviations) checkLength("standard deviations", standardDeviations, setup.size);
      const root = { controlSize, standardDeviations, apply, adjoint };
      await checkAdjoint(root, setup);
      return root;
    },
  };
}
