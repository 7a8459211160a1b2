import type { Ensemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { Output } from "./difference.js";

/** The time steps of a call. */
export interface Span<Args> {
  readonly states: Ensemble;
  readonly steps: number;
  /** Beyond this, chaos would make more of rounding than a comparison can bear. */
  readonly mostSteps: number;
  /** The arguments for fewer steps. By default only the count changes, which comes just after the states. */
  withSteps?(steps: number): Args;
}

/** What a kernel writes, in a form that its contract fixes. For most kernels it is the whole rule. */
export type Outputs<Args extends unknown[]> = (...args: Args) => Output[];

/** How to compare one kernel on two backends. What it returns is compared too. */
export interface Rule<Args extends unknown[] = unknown[]> {
  readonly outputs: Outputs<Args>;
  /** For sums of products of the inputs. The scale of each is then the same sum over their magnitudes. */
  readonly isSumOfProducts?: boolean;
  /** For a model's time steps. */
  span?(...args: Args): Span<Args>;
  /** For a kernel that returns kernels, as a linearization does. */
  returns?(...args: Args): Record<string, Pick<Rule<never>, "outputs"> | Outputs<never>>;
}

export type Rules<Kernels> = {
  readonly [Name in keyof Kernels]: Kernels[Name] extends (...args: infer Args) => unknown
    ? Rule<Args> | Outputs<Args>
    : never;
};

/** A kernel with no rule does not compile. */
export type BackendRules = { readonly [Family in Exclude<keyof Backend, "info">]: Rules<Backend[Family]> };
