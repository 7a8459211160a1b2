import { memberOf } from "../../../core/ensemble.js";
import * as check from "../../../core/kernels/argument-checks.js";
import type { MoistKernels } from "../../../core/kernels/moist.js";
import { Pacer } from "../pacer.js";
import { checkRandomForcing } from "../patterns.js";
import { checkMoistModel } from "./checks.js";
import { randomForcing } from "./forcing.js";
import { toGrid, toSpectral } from "./state.js";
import { MoistStepper } from "./stepper.js";

export const moistKernels: MoistKernels = {
  async forecast(model, ensemble, steps, options, signal) {
    checkMoistModel(model);
    const points = model.latitudes * model.longitudes;
    check.finiteEnsemble("ensemble", ensemble, { size: (4 * model.sigma.length + 1) * points });
    check.integer("steps", steps, 0);
    check.object("options", options);
    check.finiteNumber("options.startHours", options.startHours);
    checkRandomForcing("options", options, model, ensemble.members);
    const { accumulate, startHours } = options;
    const sumsShape = { members: ensemble.members, size: 2 * points + 2 };
    if (accumulate !== undefined) check.ensemble("options.accumulate", accumulate, sumsShape);
    const pacer = new Pacer(signal, { ensemble, accumulate });
    const stepper = new MoistStepper(model);
    await pacer.each(ensemble.members, async (member) => {
      const sums = accumulate ? memberOf(accumulate, member) : new Float64Array(sumsShape.size);
      const run = { startSeconds: 3600 * startHours, forcingAt: randomForcing(model, options, member), sums, pacer };
      let state = toSpectral(stepper.sphere, memberOf(ensemble, member));
      for (let first = 0; first < steps; first += model.segmentSteps) {
        state = await stepper.segment(state, first, Math.min(steps, first + model.segmentSteps), run);
      }
      memberOf(ensemble, member).set(toGrid(stepper.sphere, state));
    });
  },
};
