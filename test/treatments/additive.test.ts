import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { additive, createBackend, modelDifferences, truncationError, truthDifferences } from "../../lib/index.js";
import { pickSamples } from "../../lib/treatments/additive.js";
import { linearModel } from "../support/experiments.js";

const context = createContext(createBackend({ name: "reference" }), 1, 7);
const startingAt = (value, growth) =>
  linearModel(1, growth, { climate: { start: () => Float64Array.of(value), spinupHours: 1, spacingHours: 1 } });
const setup = {
  ...context,
  members: 2,
  size: 1,
  intervalHours: 1,
  shared: (_, compute) => compute(),
  model: startingAt(1, 3),
  truthModel: startingAt(1, 2),
};

describe("additive inflation", () => {
  it("picks different samples, the same for a member whatever the ensemble size", () => {
    const all = pickSamples(30, 30, context);
    expect(new Set(all).size).toBe(30);
    expect(pickSamples(7, 30, context)).toEqual(all.slice(0, 7));
  });

  it("takes truncation error as the forecast from the truth minus the truth", async () => {
    // The truth runs 2, 4, 8, 16, and the model triples where it should double.
    expect([...(await truncationError({ count: 3 }).collect(setup)).values]).toEqual([6 - 4, 12 - 8, 24 - 16]);
  });

  it("takes model differences from a free run", async () => {
    expect([...(await modelDifferences({ count: 2 }).collect(setup)).values]).toEqual([9 - 3, 27 - 9]);
  });

  it("takes truth differences from a run of the truth, converted to the model", async () => {
    const convertFrom = (_, source, target) => target.values.set(source.values.map((value) => value ** 2));
    const converting = { ...setup, model: { ...setup.model, convertFrom } };
    expect([...(await truthDifferences({ count: 2 }).collect(converting)).values]).toEqual([16 - 4, 64 - 16]);
    await expect(truthDifferences().collect({ ...setup, truthModel: undefined })).rejects.toThrow(
      /needs a truth model/,
    );
  });

  it("adds the user's samples centred and scaled", async () => {
    const hooks = await additive({ samples: [Float64Array.of(1), Float64Array.of(5)], scale: 0.5 }).start(setup);
    const ensemble = { members: 2, size: 1, values: Float64Array.of(10, 10) };
    await hooks.acrossAnalysis({ ...context, ensemble })();
    expect([...ensemble.values.sort()]).toEqual([9, 11]);
  });

  it("refuses ragged, non-finite and wrongly sized samples", async () => {
    expect(() => additive({ samples: [Float64Array.of(1), Float64Array.of(1, 2)] })).toThrow(/samples.1 has 2 values/);
    expect(() => additive({ samples: [Float64Array.of(1), Float64Array.of(Number.NaN)] })).toThrow(/NaN/);
    await expect(additive({ samples: [new Float64Array(2), new Float64Array(2)] }).start(setup)).rejects.toThrow(
      /a state has 1/,
    );
  });
});
