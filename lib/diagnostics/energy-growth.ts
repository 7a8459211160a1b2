/**
 * The fastest growth of energy in the span of the analysis perturbations (Bojarova et al., equation 22): the largest
 * eigenvalue of A^(−1/2) B A^(−1/2), where A = XᵃᵀSXᵃ, B = XᶠᵀSXᶠ and S is the model's norm.
 */

import { dotOf, sumOf } from "../core/arithmetic.js";
import { type DiagnosticRun, type RunSetup, refuseDiagnostic, type StageView } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import type { Context } from "../core/context.js";
import { memberOf } from "../core/ensemble.js";
import { linearAlgebra } from "../core/linear-algebra.js";
import { matrix } from "../core/matrix.js";
import { Sums, savable } from "../core/saving/savable.js";
import { type EnsembleAxes, ensembleAxes } from "../methods/rescaling/axes.js";
import { forecastScoresShape } from "./forecast-scores.js";
import { type FreeForecast, roomForForecasts } from "./free-forecast.js";
import { heldEnsemble } from "./held-ensemble.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

export interface EnergyGrowthOptions {
  /** Rising multiples of the time between analyses. Default: the first four. */
  readonly leadHours?: readonly number[];
  /** Cycles between launches. Default 4. */
  readonly everyCycles?: number;
}

export const energyGrowthShape = {
  leadHours: forecastScoresShape.leadHours,
  everyCycles: forecastScoresShape.everyCycles,
};

/** Time means of the factor by which energy grows, over the forecasts that reached a lead. */
export interface LeadGrowth {
  readonly leadHours: number;
  readonly forecasts: number;
  readonly fastest: MeanWithInterval;
  /** Of the perturbations as they are: the trace of B over that of A. */
  readonly overall: MeanWithInterval;
}

export interface EnergyGrowth {
  /** Forecasts that left the model's range. They are missing from the later leads. */
  readonly blewUp: number;
  readonly leads: readonly LeadGrowth[];
}

const DEFAULTS = { leadCycles: [1, 2, 3, 4], everyCycles: 4 };

const refuse = (reason: string): never => refuseDiagnostic("energy-growth", reason);

/** Directions in which the analysis has no spread are left out. */
export async function fastestGrowth(initial: EnsembleAxes, evolved: EnsembleAxes, context: Context): Promise<number> {
  const directions = initial.eigenvalues.length;
  // The dot products of these rows are A^(−1/2) B A^(−1/2), in the axes of A.
  const rows = matrix(directions, directions, (axis, other) => {
    const energy = initial.eigenvalues[axis];
    return (
      energy && Math.sqrt(evolved.eigenvalues[other] / energy) * dotOf(evolved.vectors[other], initial.vectors[axis])
    );
  });
  return (await linearAlgebra(context).svd(rows)).values[0] ** 2;
}

function leadCyclesOf(intervalHours: number, leadHours?: readonly number[]): number[] {
  if (!leadHours) return DEFAULTS.leadCycles;
  return leadHours.map((hours) => {
    const cycles = Math.round(hours / intervalHours);
    if (cycles > 0 && Math.abs(hours / intervalHours - cycles) <= 1e-9 * cycles) return cycles;
    return refuse(`a lead of ${hours} h is not a positive multiple of the ${intervalHours} h between analyses`);
  });
}

/** A forecast, with the axes of the analysis that it started from. */
function launchSlot(forecast: FreeForecast) {
  const { members } = forecast.ensemble;
  const [energies, vectors] = [new Sums(members - 1), heldEnsemble(members - 1, members)];
  const initial = {
    eigenvalues: energies.values,
    vectors: Array.from(energies.values, (_, axis) => memberOf(vectors, axis)),
  };
  return { ...savable({ forecast, energies, vectors }), forecast, initial };
}

function leadMeans(cycles: number) {
  const [fastest, overall] = [new TimeMean(), new TimeMean()];
  return { ...savable({ fastest, overall }), cycles, fastest, overall };
}

export function energyGrowth(setup: RunSetup, options: EnergyGrowthOptions = {}): DiagnosticRun<EnergyGrowth> {
  const { everyCycles = DEFAULTS.everyCycles } = options;
  const intervalHours = setup.intervalHours ?? refuse('the analyses are not evenly spaced: set "analysisEveryHours"');
  const { weights } = normOf(setup.model);
  const leads = leadCyclesOf(intervalHours, options.leadHours).map(leadMeans);
  const longest = leads[leads.length - 1].cycles;
  const atOnce = Math.ceil(longest / everyCycles);
  const slots = roomForForecasts("energy-growth", setup, atOnce, setup.members).map(launchSlot);
  const [cyclesSeen, blewUp] = [new Sums(1), new Sums(1)];

  async function launch({ forecast, initial }: (typeof slots)[number], view: StageView): Promise<void> {
    const { eigenvalues, vectors } = await ensembleAxes(view.ensemble, weights, view);
    if (eigenvalues[0] === 0) return;
    initial.eigenvalues.set(eigenvalues);
    for (const [axis, vector] of vectors.entries()) initial.vectors[axis].set(vector);
    forecast.launch(view.ensemble.values, view);
  }

  async function follow({ forecast, initial }: (typeof slots)[number], view: StageView): Promise<void> {
    const age = view.cycle - forecast.launchCycle;
    if (!(await forecast.advanceTo(view, intervalHours))) {
      blewUp.values[0]++;
      return forecast.end();
    }
    const lead = leads.find(({ cycles }) => cycles === age);
    if (lead) {
      const evolved = await ensembleAxes(forecast.ensemble, weights, view);
      lead.fastest.add(await fastestGrowth(initial, evolved, view));
      lead.overall.add(sumOf(evolved.eigenvalues) / sumOf(initial.eigenvalues));
    }
    if (age === longest) forecast.end();
  }

  return {
    ...savable({ leads: savable(leads), slots: savable(slots), cyclesSeen, blewUp }),
    async analysis(view) {
      for (const slot of slots) if (slot.forecast.launchCycle > 0) await follow(slot, view);
      const launches = cyclesSeen.values[0]++ / everyCycles;
      if (Number.isInteger(launches)) await launch(slots[launches % atOnce], view);
    },
    summary: () => ({
      blewUp: blewUp.values[0],
      leads: leads.map(({ cycles, fastest, overall }) => ({
        leadHours: Number((cycles * intervalHours).toPrecision(12)),
        forecasts: fastest.count,
        fastest: fastest.summary(0),
        overall: overall.summary(0),
      })),
    }),
  };
}
