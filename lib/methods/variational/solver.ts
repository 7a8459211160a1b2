import { meanOf } from "../../core/arithmetic.js";
import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Estimates } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, singleMember } from "../../core/ensemble.js";
import { EnsdaError, refuseLength } from "../../core/errors.js";
import type { LinearMap } from "../../core/linear-map.js";
import { drawNormals } from "../../core/perturbations.js";
import type { VariationalBatch, VariationalSolver } from "./analysis.js";
import { type Convergence, Minimization, type StoppingRule } from "./minimizer.js";
import type { ProblemMaker } from "./problem.js";
import { Workspace } from "./workspace.js";

/** Random departures converge more slowly than real ones, and a trace from an unfinished solve is biased low. */
const INFLUENCE_RULE: StoppingRule = { tolerance: 1e-3, maxIterations: 1000 };

export interface SolverSettings extends StoppingRule {
  readonly outerLoops: number;
}

function checkShape(name: string, batch: Ensemble | undefined, members: number, size: number): void {
  if (!batch || (batch.members === members && batch.size === size)) return;
  refuseLength(`${name}: expected ${members} members × ${size} values, got ${batch.members} × ${batch.size}`);
}

function checkBatch({ states, windowStarts, values, offsets }: VariationalBatch, input: MethodInput): void {
  checkShape("windowStarts", windowStarts, states.members, states.size);
  checkShape("values", values, states.members, input.values.length);
  checkShape("offsets", offsets, states.members, input.values.length);
}

function ownOffsets(states: Ensemble, input: MethodInput): Ensemble | undefined {
  if (states === input.ensemble) return input.companion;
  return states === input.control ? input.controlOffsets : undefined;
}

/** Incremental analysis in control space: x = xᵇ + U v, with the problem linearized afresh in each outer loop. */
export class IncrementalSolver implements VariationalSolver {
  readonly #workspace = new Workspace();
  #turn: Promise<unknown> = Promise.resolve();
  #solved = { cycle: -1, members: [] as Convergence[] };

  constructor(
    readonly root: CovarianceRoot,
    private readonly problemFor: ProblemMaker,
    private readonly settings: SolverSettings,
  ) {}

  solve(given: VariationalBatch, input: MethodInput, context: Context): Promise<void> {
    const batch = { ...given, offsets: given.offsets ?? ownOffsets(given.states, input) };
    return this.#inTurn(async () => {
      checkBatch(batch, input);
      if (this.#solved.cycle !== context.cycle) this.#solved = { cycle: context.cycle, members: [] };
      if (input.values.length > 0) this.#solved.members.push(...(await this.#analyze(batch, input, context)));
    });
  }

  applyInfluence(about: VariationalBatch, departures: Ensemble, input: MethodInput, context: Context) {
    return this.#inTurn(async () => {
      const { members } = departures;
      checkShape("departures", departures, members, input.values.length);
      const influence = emptyEnsemble(members, departures.size);
      if (departures.size === 0) return influence;
      const { root, map } = await this.#linearizeAbout(about, input, context);
      const tolerance = Math.min(this.settings.tolerance, INFLUENCE_RULE.tolerance);
      const maxIterations = Math.max(this.settings.maxIterations, INFLUENCE_RULE.maxIterations);
      const minimization = this.#minimization(members, root, input, { tolerance, maxIterations });
      await minimization.descend(map, this.#workspace.copy("departures", departures), context);
      if (!minimization.members.every(({ converged }) => converged)) {
        const message = `the observation influence did not reach a tolerance of ${tolerance} in ${maxIterations} iterations`;
        throw new EnsdaError("ENSDA_NUMERICAL", message);
      }
      await map.apply(minimization.solution, influence, context);
      return influence;
    });
  }

  observedVariances(about: VariationalBatch, samples: number, input: MethodInput, context: Context) {
    return this.#inTurn(async () => {
      const variances = new Float64Array(input.values.length);
      if (variances.length === 0) return variances;
      const { root, map } = await this.#linearizeAbout(about, input, context);
      const draws = this.#workspace.batch("solution", samples, root.controlSize);
      const observed = this.#workspace.batch("departures", samples, variances.length);
      await map.apply(drawNormals(draws, "observed variances", context), observed, context);
      for (const [index, value] of observed.values.entries()) variances[index % observed.size] += value ** 2 / samples;
      return variances;
    });
  }

  estimates(): Estimates {
    const { members } = this.#solved;
    if (members.length === 0) return {};
    const mean = (key: keyof Convergence) => meanOf(members.map((member) => Number(member[key])));
    return {
      iterations: mean("iterations"),
      initialCost: mean("initialCost"),
      finalCost: mean("finalCost"),
      gradientRatio: mean("gradientRatio"),
      unconverged: members.filter(({ converged }) => !converged).length / members.length,
    };
  }

  /** Calls share one workspace, so any that overlap wait. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work, work);
    this.#turn = result;
    return result;
  }

  async #analyze(batch: VariationalBatch, input: MethodInput, context: Context): Promise<Convergence[]> {
    const { states, root = this.root, values = singleMember(input.values) } = batch;
    const { minimizer } = context.backend;
    const problem = this.problemFor(batch, input, this.#workspace, context);
    const minimization = this.#minimization(states.members, root, input, this.settings);
    const increments = this.#workspace.batch("increments", states.members, states.size);
    for (let loop = 0; loop < this.settings.outerLoops; loop++) {
      const { predictions, map } = await problem.linearize(loop === 0 ? undefined : increments);
      const departures = this.#workspace.zeros("departures", states.members, values.size);
      await minimizer.addScaled(values, 1, departures);
      await minimizer.addScaled(predictions, -1, departures);
      await minimization.descend(this.#fromControl(root, map, states.size), departures, context);
      await root.apply(minimization.solution, increments, context);
    }
    await problem.finish(increments);
    return minimization.members;
  }

  #minimization(members: number, { controlSize }: CovarianceRoot, input: MethodInput, rule: StoppingRule) {
    const inverses = this.#workspace.batch("inverse variances", 1, input.values.length).values;
    for (let index = 0; index < inverses.length; index++) inverses[index] = 1 / input.errorVariances[index];
    return new Minimization({ members, controlSize }, inverses, rule, this.#workspace);
  }

  async #linearizeAbout(about: VariationalBatch, input: MethodInput, context: Context) {
    const { states, windowStarts, root = this.root } = about;
    checkShape("the state to linearize about", states, 1, states.size);
    checkBatch({ states, windowStarts }, input);
    const { map } = await this.problemFor({ states, windowStarts }, input, this.#workspace, context).linearize();
    return { root, map: this.#fromControl(root, map, states.size) };
  }

  /** G: the root, then the map from increments to observations. */
  #fromControl(root: CovarianceRoot, map: LinearMap, stateSize: number): LinearMap {
    const between = ({ members }: Ensemble) => this.#workspace.batch("between", members, stateSize);
    return {
      async apply(controls, observed, context) {
        const increments = between(controls);
        await root.apply(controls, increments, context);
        await map.apply(increments, observed, context);
      },
      async adjoint(observed, controls, context) {
        const sensitivities = between(controls);
        await map.adjoint(observed, sensitivities, context);
        await root.adjoint(sensitivities, controls, context);
      },
    };
  }
}
