/** Models for configs to name as a user's modules. */

import type { Model } from "../../lib/core/components/model.js";
import type { CustomGeometry } from "../../lib/core/locations.js";
import { type FunctionModelOptions, functionModel } from "../../lib/models/function-model.js";
import { lorenz96 } from "../../lib/models/lorenz/lorenz-96.js";

const { size, locations } = lorenz96();
const climate = { start: () => new Float64Array(size).fill(1), spinupHours: 6, spacingHours: 6 };
const advancedBy = (advance: FunctionModelOptions["advance"]) =>
  functionModel({ name: "own", size, locations, climate, advance });

export const byMember = advancedBy((state, { member, random }) => state.map((x) => 0.9 * x + member + random.normal()));

export const undeclared: Model = { ...byMember, independentMembers: undefined };

const custom = { kind: "custom", dimensions: 1, distance: ([x], [y]) => Math.abs(x - y) } satisfies CustomGeometry;
export const ownDistances: Model = { ...byMember, locations: { ...locations, geometry: custom } };

export const unrepeatable = advancedBy((state) => state.map((x) => x + Math.random()));

export const failing = advancedBy((_, { member }) => {
  if (member === 6) throw new Error("no luck");
});

/** Each member drifts at a rate that wanders. */
export const remembering: Model = {
  ...byMember,
  start({ members }) {
    const rates = new Float64Array(members);
    return {
      forecast({ values }, { random }) {
        for (let member = 0; member < members; member++) rates[member] += random("rate", member).normal();
        values.set(values.map((x, at) => x + rates[Math.floor(at / size)]));
      },
      save: () => ({ rates }),
      restore: (saved) => rates.set(saved.rates),
    };
  },
};
