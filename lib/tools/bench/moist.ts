import { sharedEnsemble } from "../../core/ensemble.js";
import { quadraticGrid } from "../../grids/spectral-grid.js";
import { moist as moistModel, moistParameters } from "../../models/moist/moist.js";
import type { Comparison } from "./benchmark.js";
import { type BenchContext, warmSeconds } from "./benchmark.js";
import type { Timer } from "./timer.js";
import { climateMembers } from "./workloads.js";

const LEVELS = 7;
/** u, v, ζ, D, T and q on each level, and the two components of ∇ ln pₛ. */
const SYNTHESES = 6 * LEVELS + 2;
/** On each level the force, the fluxes of T and q, the kinetic energy and the rates of T and q; and that of ln pₛ. */
const ANALYSES = 9 * LEVELS + 1;
const TRANSFORMS = SYNTHESES + ANALYSES;
const HOURS = 6;
const WORKLOAD = `a step at T30 L${LEVELS}`;

/** Times 6-hour forecasts from one state, grid fields to grid fields, and divides by their steps. */
async function stepTimers({ quick, signal }: BenchContext): Promise<{ dry: Timer; moist: Timer }> {
  // Long enough for rain to begin.
  const full = moistModel({ spinupDays: 5 });
  const { context, ensemble: start } = await climateMembers(full, 1, signal);
  const ensemble = sharedEnsemble(1, full.size);
  const parameters = moistParameters(full, "the benchmark");
  const steps = (HOURS * 3600) / parameters.stepSeconds;
  const timer = (physics: typeof parameters.physics): Timer => {
    const advance = () => {
      ensemble.values.set(start.values);
      return context.backend.moist.forecast({ ...parameters, physics }, ensemble, steps, { startHours: 0 }, signal);
    };
    return async () => (await warmSeconds(quick ? 2 : 20, advance)) / steps;
  };
  return { dry: timer({ kind: "none" }), moist: timer(parameters.physics) };
}

export const moist: Comparison[] = [
  {
    name: "moist, dry step",
    baseline: `libsharp, ${TRANSFORMS} transforms`,
    target: 3,
    async prepare(bench) {
      const roundTrip = await bench.libsharp.timer(quadraticGrid(30), 1, bench.quick ? 200 : 2000);
      const { dry } = await stepTimers(bench);
      return { workload: WORKLOAD, ours: dry, baseline: async () => (TRANSFORMS / 2) * (await roundTrip()) };
    },
  },
  {
    name: "moist, with physics",
    baseline: "a dry step",
    target: 0.5,
    async prepare(bench) {
      const timers = await stepTimers(bench);
      return { workload: WORKLOAD, ours: timers.moist, baseline: timers.dry };
    },
  },
];
