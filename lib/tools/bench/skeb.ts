import type { Model } from "../../core/components/model.js";
import { startModel } from "../../core/components/start-model.js";
import { createContext } from "../../core/context.js";
import { twoLevel } from "../../models/two-level/two-level.js";
import type { Comparison } from "./benchmark.js";
import { meanSeconds } from "./benchmark.js";
import type { Timer } from "./timer.js";
import { climateMembers } from "./workloads.js";

const MEMBERS = 20;

export const skeb: Comparison = {
  name: "forecast with SKEB",
  baseline: "without",
  // Backscatter may add a quarter.
  target: 0.8,
  async prepare({ quick, signal }) {
    const plain = twoLevel({ spinupDays: 30 });
    const { context, ensemble } = await climateMembers(plain, MEMBERS, signal);
    const { backend } = context;
    let cycle = 0;
    const timer = async (model: Model): Promise<Timer> => {
      const run = await startModel(model, MEMBERS, context);
      const advance = async () =>
        run.forecast(ensemble, { ...createContext(backend, 1, ++cycle, signal), startHours: 0, hours: 12 });
      return () => meanSeconds(quick ? 1 : 5, advance);
    };
    const ours = await timer(twoLevel({ skeb: {} }));
    return { workload: `${MEMBERS} members, T31, 12 h`, ours, baseline: await timer(plain) };
  },
};
