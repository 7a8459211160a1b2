/** What treatments have learnt: numbers, or numbers by name, such as by observation type. */
export type Estimates = Record<string, number | Record<string, number>>;

/** What a method asks of a run. Set-up refuses one that cannot give it. */
export interface Needs {
  /** Two members or more. Default true. */
  readonly ensemble?: boolean;
  /**
   * The update depends on the state itself, and not only on the predictions. The method then gets `input.companion` apart,
   * and must update it too. Any other finds it among the elements of `input.ensemble`, and need not know of it.
   */
  readonly state?: boolean;
  /** `input.window` and `input.propagator`. It implies `state`. */
  readonly window?: boolean;
  /** The model's tangent-linear and adjoint. It implies `window`. */
  readonly derivatives?: boolean;
  /** An unperturbed state, cycled beside the members. It implies `state`. */
  readonly control?: boolean;
  /** A cycled run, with `setup.model`. */
  readonly cycles?: boolean;
}
