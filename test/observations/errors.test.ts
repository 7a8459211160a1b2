import { expect, it } from "vitest";
import { assimilate, etkf, functionOperator } from "../../lib/index.js";
import { defineMethod, methodOf } from "../../lib/methods/define-method.js";
import { startMethod } from "../../lib/methods/start-method.js";

const task = () => ({
  ensemble: { members: 2, size: 1, values: Float64Array.of(0, 2) },
  observations: { values: [3], errorSds: 2 },
  operator: functionOperator((state) => state),
});

function spy(inputs) {
  return defineMethod({ name: "spy", start: () => ({ analyze: (input) => void inputs.push(input) }) });
}

it("gives a method errors whose variances are the array errorVariances", async () => {
  const inputs = [];
  await assimilate({ ...task(), filter: spy(inputs) });
  expect(inputs[0].errors.variances).toEqual(Float64Array.of(4));
  expect(inputs[0].errors.variances).toBe(inputs[0].errorVariances);
});

it("follows a wrapper that replaces errorVariances", async () => {
  const inputs = [];
  const filter = defineMethod({
    name: "wrapper",
    async start(setup) {
      const inner = await startMethod(methodOf(spy(inputs)), setup);
      return { analyze: (input, context) => inner.analyze({ ...input, errorVariances: Float64Array.of(9) }, context) };
    },
  });
  await assimilate({ ...task(), filter });
  expect(inputs[0].errors.variances).toEqual(Float64Array.of(9));
});

it("takes back a set that it made", async () => {
  const sets = [];
  const keep = (step) => void sets.push(step.observations);
  const [first, second] = [task(), task()];
  await assimilate({
    ...first,
    filter: etkf(),
    treatments: [{ name: "keep", start: () => ({ beforeAnalysis: keep }) }],
  });
  await assimilate({ ...second, filter: etkf(), observations: sets[0] });
  // The gain is 2 / (2 + 4), and the innovation 2.
  expect((second.ensemble.values[0] + second.ensemble.values[1]) / 2).toBeCloseTo(1 + 2 / 3, 12);
});
