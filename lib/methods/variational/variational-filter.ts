/** What makes a filter of a variational method. */

import { z } from "zod";
import type { Covariance } from "../../core/components/covariance.js";
import type { Filter, FilterInput, FilterSetup } from "../../core/components/filter.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, memberOf, singleMember } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { objectWith } from "../../core/options.js";
import { unshared } from "../../core/shared-work.js";
import { callComponent } from "../../core/user-code.js";
import type { VariationalBatch, VariationalFilter, VariationalSolver } from "./analysis.js";
import type { ProblemMaker } from "./problem.js";
import { IncrementalSolver } from "./solver.js";
import { Workspace } from "./workspace.js";

export interface VariationalOptions {
  /** The static B: at the analysis time in 3D-Var, and at the start of the window in 4D-Var. */
  covariance: Covariance;
  /** How many times the problem is linearized. Default 1. */
  outerLoops?: number;
  /** An inner loop ends when the gradient has fallen to this share of the background's. Default 0.01. */
  tolerance?: number;
  /** The most in each inner loop. Default 100. */
  maxIterations?: number;
  /** Draws from B in each analysis, to record the variances that it gives the observations. Default 0. */
  varianceSamples?: number;
}

export const variationalSchema = z.strictObject({
  covariance: objectWith<Covariance>("a covariance", "name", "start"),
  outerLoops: z.int().min(1).default(1),
  tolerance: z.number().positive().lt(1).default(0.01),
  maxIterations: z.int().min(1).default(100),
  varianceSamples: z.int().min(0).default(0),
});

interface Method {
  readonly name: string;
  readonly readsWindow: boolean;
  /** Refuses a run that the method cannot analyse. */
  prepare(setup: FilterSetup): ProblemMaker;
}

type Traits = Pick<Filter, "name" | "readsState" | "readsWindow" | "analyzesMembersAlone">;

/** Analyses every member. What it tells diagnostics is about the first. */
function startedFilter(traits: Traits, solver: VariationalSolver, varianceSamples: number): Filter {
  const kept = new Workspace();
  const keepFirst = (name: string, batch: Ensemble) => kept.copy(name, singleMember(memberOf(batch, 0)));
  let last: { about: VariationalBatch; input: FilterInput } | undefined;
  let records = {};
  return {
    ...traits,
    async analyze(input, context) {
      const states = input.ensemble;
      const windowStarts = input.window?.starts;
      const about = {
        states: keepFirst("state", states),
        windowStarts: windowStarts && keepFirst("start", windowStarts),
      };
      await solver.solve({ states, windowStarts }, input, context);
      last = { about, input };
      if (varianceSamples === 0) return;
      records = { backgroundVariances: await solver.observedVariances(about, varianceSamples, input, context) };
    },
    async influence(departures, context) {
      if (!last) refuse(`${traits.name} has no influence before an analysis`);
      return solver.applyInfluence(last.about, departures, last.input, context);
    },
    estimates: () => solver.estimates(),
    records: () => records,
  };
}

export function variationalFilter(method: Method, settings: z.output<typeof variationalSchema>): VariationalFilter {
  const { covariance, varianceSamples } = settings;
  const traits = { name: method.name, readsState: true, readsWindow: method.readsWindow, analyzesMembersAlone: true };
  const startSolver = async (setup: FilterSetup) => {
    const problemFor = method.prepare(setup);
    const root = await callComponent(covariance.name, setup, () => covariance.start(setup));
    return new IncrementalSolver(root, problemFor, settings);
  };
  const start = async (setup: FilterSetup) => startedFilter(traits, await startSolver(setup), varianceSamples);
  const analyze = async (input: FilterInput, context: Context) => {
    const { members, size } = input.ensemble;
    const started = await start({ ...context, members, size, locations: input.stateLocations, shared: unshared });
    await started.analyze(input, context);
  };
  return { ...traits, varianceSamples, startSolver, start, analyze };
}
