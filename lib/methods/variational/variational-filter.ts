/** What makes a filter of a variational method. */

import { z } from "zod";
import { componentOption } from "../../core/components/configurable.js";
import { type Covariance, covarianceSchema } from "../../core/components/covariance.js";
import type { FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { Needs } from "../../core/components/setup.js";
import { type Ensemble, someMembers } from "../../core/ensemble.js";
import { objectWith } from "../../core/options.js";
import { callComponent } from "../../core/user-code.js";
import { defineMethod } from "../define-method.js";
import { checkNeeds } from "../needs.js";
import type { VariationalFilter, VariationalSolver } from "./analysis.js";
import { lastAnalysis } from "./last-analysis.js";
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
  covariance: covarianceSchema,
  outerLoops: z.int().min(1).default(1),
  tolerance: z.number().positive().lt(1).default(0.01),
  maxIterations: z.int().min(1).default(100),
  varianceSamples: z.int().min(0).default(0),
});

/** For the option of a method that builds on a variational one, which must have these members. */
export function analysisSchema(...members: ("name" | "startSolver")[]) {
  const schema = objectWith<VariationalFilter>("a variational filter, such as threeDVar()", ...members);
  return componentOption("variational filter", schema);
}

interface Formulation {
  readonly name: string;
  readonly needs: Needs;
  prepare(setup: FilterSetup): ProblemMaker;
}

/** Analyses every member. What it tells diagnostics is about the first. */
function analysisOfEach(name: string, solver: VariationalSolver, varianceSamples: number): MethodInstance {
  const kept = new Workspace();
  const keepFirst = (part: string, batch: Ensemble) => kept.copy(part, someMembers(batch, 0, 1));
  const last = lastAnalysis(name, solver, varianceSamples);
  return {
    ...last.abilities,
    estimates: () => solver.estimates(),
    async analyze(input, context) {
      const states = input.ensemble;
      const windowStarts = input.window?.starts;
      const about = {
        states: keepFirst("state", states),
        windowStarts: windowStarts && keepFirst("start", windowStarts),
      };
      await solver.solve({ states, windowStarts }, input, context);
      await last.note(about, input, context);
    },
  };
}

export function variationalFilter(
  method: Formulation,
  settings: z.output<typeof variationalSchema>,
): VariationalFilter {
  const { covariance, varianceSamples } = settings;
  const { name, needs } = method;
  const startSolver = async (setup: FilterSetup) => {
    checkNeeds(name, needs, setup);
    const root = await callComponent(covariance.name, setup, () => covariance.start(setup));
    return new IncrementalSolver(root, method.prepare(setup), settings);
  };
  const start = async (setup: FilterSetup) => analysisOfEach(name, await startSolver(setup), varianceSamples);
  const filter = defineMethod({ name, needs: { ...needs, state: true, ensemble: false }, start });
  return { ...filter, varianceSamples, startSolver };
}
