import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble } from "../core/ensemble.js";
import { Sums } from "../core/saving/savable.js";

/** Row after row. NaN beside a level with no spread. */
export type CorrelationMatrix = readonly (readonly number[])[];

/** Running sums of the products of perturbations at each pair of levels. */
export class LevelCovariances extends Sums {
  constructor(private readonly levels: number) {
    super(levels * levels);
  }

  /** `samples` has a member for each level. */
  async add(samples: Ensemble, { backend, signal }: Context): Promise<void> {
    const products = emptyEnsemble(this.levels, this.levels);
    await backend.modes.innerProducts(samples, samples, products, signal);
    for (const [at, product] of products.values.entries()) this.values[at] += product;
  }
}

/** Of the covariances of several parts of the domain, pooled. */
export function pooledCorrelations(parts: readonly LevelCovariances[]): CorrelationMatrix {
  const levels = Math.sqrt(parts[0].values.length);
  const pooled = (row: number, column: number) =>
    parts.reduce((sum, { values }) => sum + values[row * levels + column], 0);
  const indices = Array.from({ length: levels }, (_, level) => level);
  return indices.map((row) =>
    indices.map((column) => pooled(row, column) / Math.sqrt(pooled(row, row) * pooled(column, column))),
  );
}

/** The correlations of one variable's perturbations between its levels. */
export interface LevelCorrelations {
  readonly name: string;
  readonly levels: readonly string[];
  readonly all: CorrelationMatrix;
  /** `north`, `tropics` and `south`, for a variable on a grid with latitudes. */
  readonly byRegion?: Readonly<Record<string, CorrelationMatrix>>;
  /** For vorticity and divergence: at total wavenumbers 1, 2 and so on. */
  readonly byWavenumber?: readonly CorrelationMatrix[];
}
