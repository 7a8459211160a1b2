import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { LorenzParameters } from "../../core/kernels/lorenz.js";
import { parseOptions } from "../../core/options.js";
import { solveOnRing } from "../../core/ring-solve.js";
import {
  HOURS_PER_TIME_UNIT,
  lorenzDynamics,
  type RingOptions,
  ringFields,
  ringShape,
  steppingShape,
} from "./common.js";

export interface Lorenz96SlowFastOptions extends RingOptions {
  /** η, the share of the advection that the waves carry. Default 0.1. */
  eta?: number;
  /** α², the waves' dispersion. Default 0.25. */
  alphaSquared?: number;
  /** ε, the waves' time scale. Default 0.0025. */
  epsilon?: number;
}

const lorenz96SlowFastSchema = z.strictObject({
  ...ringShape,
  eta: z.number().min(0).max(1).default(0.1),
  alphaSquared: z.number().min(0).max(1e6).default(0.25),
  epsilon: z.number().min(1e-12).default(0.0025),
  ...steppingShape(0.0025),
});

type Settings = z.output<typeof lorenz96SlowFastSchema>;

/** The state with these x whose imbalance, and its rate of change, are zero: h = L⁻¹ x and ḣ = L⁻¹ ẋ. */
function balancedState({ size, forcing, damping, eta, alphaSquared }: Settings, x: Float64Array): Float64Array {
  const balance = (field: Float64Array): Float64Array => solveOnRing(1 + 2 * alphaSquared, alphaSquared, field);
  const at = (field: Float64Array, point: number): number => field[(point + size) % size];
  const h = balance(x);
  const w = x.map((value, j) => (1 - eta) * value + eta * h[j]);
  const xDot = x.map(
    (value, j) => at(x, j - 1) * at(w, j + 1) - at(x, j - 2) * at(w, j - 1) - damping * value + forcing,
  );
  const state = new Float64Array(3 * size);
  for (const [index, field] of [x, h, balance(xDot)].entries()) state.set(field, index * size);
  return state;
}

/** Row j gives xⱼ − hⱼ + α² (hⱼ₋₁ − 2hⱼ + hⱼ₊₁). */
function balanceOperator({ size, alphaSquared }: Settings): SparseMatrix {
  const stencil = [1, alphaSquared, -1 - 2 * alphaSquared, alphaSquared];
  const columns = new Int32Array(stencil.length * size);
  const weights = new Float64Array(columns.length);
  for (let j = 0; j < size; j++) {
    columns.set([j, size + ((j + size - 1) % size), size + j, size + ((j + 1) % size)], stencil.length * j);
    weights.set(stencil, stencil.length * j);
  }
  return { rowStarts: new Int32Array(size + 1).map((_, row) => stencil.length * row), columns, weights };
}

function rootMeanSquareOf({ rowStarts, columns, weights }: SparseMatrix, state: Float64Array): number {
  const rows = rowStarts.length - 1;
  let squares = 0;
  for (let row = 0; row < rows; row++) {
    let sum = 0;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) sum += weights[entry] * state[columns[entry]];
    squares += sum * sum;
  }
  return Math.sqrt(squares / rows);
}

/** Lorenz-96 coupled to fast, undamped waves h (Bergemann & Reich 2010), for the study of balance. */
export function lorenz96SlowFast(options: Lorenz96SlowFastOptions = {}): Model {
  const settings = parseOptions("lorenz96SlowFast", lorenz96SlowFastSchema, options);
  const { size, forcing, spinupDays, ...rest } = settings;
  const parameters: LorenzParameters = { system: "slow-fast", forcing: new Float64Array(size).fill(forcing), ...rest };
  const balance = balanceOperator(settings);
  return {
    ...lorenzDynamics(
      "lorenz-96-slow-fast",
      parameters,
      (random) => balancedState(settings, random.normals(size)),
      spinupDays,
    ),
    ...ringFields(size, ["x", "h", "hDot"]),
    // ḣ is of the order of the imbalance over ε.
    magnitudeLimit: 1e6 / Math.min(1, settings.epsilon),
    measures: { imbalance: (state) => rootMeanSquareOf(balance, state) },
    operators: { balance },
  };
}
configurable(lorenz96SlowFast, "in-process model", "lorenz-96-slow-fast", lorenz96SlowFastSchema, {
  sizeOf: ({ size }) => 3 * Number(size),
  timeUnitHours: HOURS_PER_TIME_UNIT,
});
