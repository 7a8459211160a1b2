import type { LinearForecast, Model } from "../../core/components/model.js";
import { sharedEnsemble } from "../../core/ensemble.js";
import { lorenz96 } from "../../models/lorenz/lorenz-96.js";
import { twoLevel } from "../../models/two-level/two-level.js";
import { checkLinearization } from "../conformance/check-linearization.js";
import type { Comparison } from "./benchmark.js";
import { requireAccuracy, Unavailable } from "./timer.js";
import { climateMembers } from "./workloads.js";

interface Workload {
  readonly name: string;
  readonly members: number;
  readonly hours: number;
  readonly repeats: number;
  model(): Model;
}

const WORKLOADS: readonly Workload[] = [
  { name: "two-level T31", members: 10, hours: 12, repeats: 5, model: () => twoLevel({ spinupDays: 30 }) },
  { name: "Lorenz-96", members: 40, hours: 24, repeats: 1000, model: () => lorenz96() },
];

function comparison({ name, members, hours, repeats, model: make }: Workload, sweep: keyof LinearForecast): Comparison {
  return {
    name: `${name} ${sweep}`,
    baseline: "forecast",
    // A linear step may cost three forward ones: a third, rounded up.
    target: 0.34,
    async prepare({ quick, signal }) {
      const model = make();
      const { context, ensemble: states } = await climateMembers(model, members, signal);
      const [period, work] = [{ ...context, startHours: 0, hours }, sharedEnsemble(members, model.size)];
      const state = states.values.slice(0, model.size);
      const check = await checkLinearization({ model, hours, state, backend: context.backend, signal });
      const linear = await model.linearize?.(states, period);
      if (!linear) throw new Unavailable(`${model.name} cannot be linearized`);
      const count = quick ? Math.ceil(repeats / 5) : repeats;
      // Every call starts afresh, since perturbations grow without bound.
      const timer = (run: () => unknown) => async () => {
        let milliseconds = 0;
        for (let repeat = 0; repeat < count; repeat++) {
          work.values.set(states.values);
          const start = performance.now();
          await run();
          milliseconds += performance.now() - start;
        }
        return milliseconds / 1000 / count;
      };
      return {
        workload: `${members} members, ${hours} h`,
        ours: timer(() => linear[sweep](work, period)),
        baseline: timer(() => model.forecast(work, period)),
        verify: () => requireAccuracy(`the adjoint of ${name}`, check.adjointError),
      };
    },
  };
}

export const adjoint: Comparison[] = WORKLOADS.flatMap((workload) => [
  comparison(workload, "tangent"),
  comparison(workload, "adjoint"),
]);
