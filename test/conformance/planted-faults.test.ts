/** Each check is shown a sound component, and then the same with one fault. */
import { describe, expect, test } from "vitest";
import { defineMethod, matrix } from "../../lib/extend.js";
import { createBackend, direct, etkf, lorenz96 } from "../../lib/index.js";
import {
  type Conformance,
  checkCovariance,
  checkDiagnostic,
  checkMethod,
  checkModel,
  checkObservations,
  checkTreatment,
} from "../../lib/testing.js";
import { noisyEnsemble } from "../support/arrays.js";

const backend = createBackend({ threads: 1 });
const ring = { backend, model: lorenz96({ size: 6 }), members: 4, initialEnsemble: { aroundTruthSd: 1 } };

const having = (status: string, { findings }: Conformance) =>
  findings.filter((finding) => finding.status === status).map(({ check }) => check);
const change = ({ values }, map) => void values.set(values.map(map));
const fail = () => {
  throw new Error("no luck");
};

/** `check` takes the name of a fault, which is that of the check that must find it, and perhaps a remark. */
function plant(faults: string[], check: (fault: string) => Promise<Conformance>) {
  test("a sound one passes every check", async () => {
    const { passed, findings } = await check("none");
    expect(findings.filter(({ status }) => status !== "passed")).toEqual([]);
    expect(passed).toBe(true);
    expect(new Set(findings.map(({ check }) => check))).toEqual(new Set(faults.map((fault) => fault.split(":")[0])));
  });
  test.each(faults)("%s", async (fault) => {
    const found = await check(fault);
    expect(having("failed", found), JSON.stringify(found)).toContain(fault.split(":")[0]);
    expect(found.passed).toBe(false);
  });
}

const MEMORY_FAULTS = ["runs", "determinism", "separate instances", "save and restore", "save and restore: too little"];

/** Starts counters, on which a component's results depend. */
function counters(fault: string) {
  const common = new Float64Array(1);
  return () => {
    const count = fault === "separate instances" ? common.fill(0) : new Float64Array(1);
    const next = () => (fault === "runs" ? fail() : fault === "determinism" ? Math.random() : 1e-3 * ++count[0]);
    const restore = (saved) => fault === "save and restore" || count.set(saved.count);
    return { next, save: () => ({ count: fault.endsWith("too little") ? new Float64Array(1) : count }), restore };
  };
}

describe("a model", () => {
  const faults = ["runs: NaN", "independent members", "independent members: another's numbers", "overlapping calls"];
  faults.push("no random forcing", "linearization", "inputs unchanged", "stop", "stop: takes all instances down");
  plant([...MEMORY_FAULTS, ...faults], (fault) => {
    const counter = counters(fault);
    const halve = (states) => change(states, (x) => x / 2);
    const plain = { name: "halving", size: 2, forecast: halve };
    const noisy = (states, { random }) => change(states, (x, at) => x / 2 + random("noise", at >> 1).normal());
    let scratch: Float64Array;
    let isOpen = false;
    const start = () => {
      const { next, ...memory } = counter();
      isOpen = true;
      async function forecast(states, context) {
        const drift =
          fault === "runs: NaN" ? Number.NaN : next() + (fault === "independent members" ? states.values[0] : 0);
        const stream = context.random("noise");
        noisy(states, fault.endsWith("numbers") ? { random: () => stream } : context);
        scratch = states.values.slice();
        const own = await scratch;
        change(states, (_, at) => (fault === "overlapping calls" ? scratch : own)[at] + drift * Number(isOpen));
      }
      const stop = () => {
        if (fault === "stop") fail();
        if (fault.endsWith("down")) isOpen = false;
      };
      return { ...memory, forecast, stop };
    };
    const linearize = (states) => {
      halve(states);
      return { tangent: halve, adjoint: fault === "linearization" ? () => undefined : halve };
    };
    const model = {
      ...plain,
      start,
      linearize,
      independentMembers: true,
      concurrent: true,
      deterministic: fault === "no random forcing" ? { ...plain, forecast: noisy } : plain,
      measures: { least: (state) => (fault === "inputs unchanged" ? state : state.slice()).sort()[0] },
    };
    return checkModel(model, { backend, states: matrix(3, 2, (member, at) => member - at) });
  });
});

describe("a method", () => {
  plant([...MEMORY_FAULTS, "inputs unchanged", "inputs unchanged: errors", "no observations"], (fault) => {
    const counter = counters(fault);
    const start = () => {
      const { next, ...memory } = counter();
      const analyze = async (input, context) => {
        await context.backend.filters.etkf(input);
        input.ensemble.values[0] += next();
        if (fault === "inputs unchanged") input.predictions.values[0] = 0;
        if (fault === "no observations") input.ensemble.values[0] += 1 / input.values.length;
        if (fault.endsWith("errors")) input.errorVariances[0] *= 2;
      };
      return { ...memory, analyze };
    };
    return checkMethod(defineMethod({ name: "drifting", start }), ring);
  });
});

describe("a treatment, in the older shape", () => {
  plant([...MEMORY_FAULTS, "inputs unchanged", "inputs unchanged: predictions", "free forecasts"], (fault) => {
    const counter = counters(fault);
    const start = () => {
      const { next, ...memory } = counter();
      return {
        ...memory,
        afterForecast({ ensemble, observations }) {
          ensemble.values[0] += next();
          if (fault === "inputs unchanged") observations.values[0] = 0;
        },
        afterFreeForecast: () => void (fault === "free forecasts" && next()),
        afterAnalysis: (step) => void (fault.endsWith("predictions") && step.backgroundPredictions.values.fill(0)),
      };
    };
    return checkTreatment({ name: "drifting", start }, ring);
  });
});

describe("a diagnostic", () => {
  plant([...MEMORY_FAULTS, "inputs unchanged", "inputs unchanged: truth"], (fault) => {
    const counter = counters(fault);
    const start = () => {
      const { next, ...memory } = counter();
      let last = 0;
      const analysis = ({ ensemble, truth }) => {
        last = next();
        if (fault.startsWith("inputs")) (fault.endsWith("truth") ? truth : ensemble.values).reverse();
      };
      return { ...memory, analysis, summary: () => ({ last }) };
    };
    return checkDiagnostic({ name: "counting", start }, ring);
  });
});

const MAP_FAULTS = ["runs", "determinism", "inputs unchanged", "independent members", "linearization"];

/** Multiplies by a factor. */
function scaling(fault: string, factor: number) {
  const sweep = (by: number) => (input, output) => {
    if (fault === "runs") fail();
    const offset = fault === "determinism" ? Math.random() : fault === "independent members" ? input.values[0] : 0;
    change(output, (held, at) => by * input.values[at] + offset + (fault === "runs: adds to its output" ? held : 0));
    if (fault === "inputs unchanged") input.values.fill(0);
  };
  return { apply: sweep(factor), adjoint: sweep(fault === "linearization" ? 1.001 * factor : factor) };
}

describe("a network", () => {
  plant(
    [
      ...MAP_FAULTS,
      "description: too few errors",
      "description: no error",
      "new result",
      "new result: the states",
      "observed elements",
    ],
    (fault) => {
      const map = scaling(fault, 1);
      const buffer = new Float64Array(18);
      const operator = (states) => {
        if (fault.endsWith("the states")) return states;
        const values = fault === "new result" ? buffer.subarray(0, states.values.length) : states.values.slice();
        map.apply(states, { values });
        return { ...states, values };
      };
      const observe = () => ({
        operator: Object.assign(operator, { linearize: () => map }),
        errorSds: new Float64Array(fault.endsWith("errors") ? 5 : 6).fill(fault.endsWith("no error") ? 0 : 1),
        observedElements: Int32Array.of(0, 1, 2, 3, 4, fault === "observed elements" ? 4 : 5),
      });
      return checkObservations({ name: "all", everyHours: 6, observe }, { backend, model: ring.model });
    },
  );
});

describe("a covariance", () => {
  plant([...MAP_FAULTS, "runs: adds to its output", "standard deviations"], (fault) => {
    const standardDeviations = new Float64Array(6).fill(2).fill(fault === "standard deviations" ? 4 : 2, 5);
    const start = () => ({ ...scaling(fault, 2), controlSize: 6, standardDeviations });
    return checkCovariance({ name: "white", start }, ring);
  });
});

test("a check that cannot apply is skipped, with the reason", async () => {
  const states = noisyEnsemble(1, 2, 1);
  const bare = await checkModel({ name: "still", size: 1, forecast: () => undefined }, { states });
  expect(having("passed", bare)).toEqual(["runs", "determinism", "separate instances", "save and restore"]);
  expect(bare.findings).toContainEqual({ check: "linearization", status: "skipped", detail: 'it has no "linearize"' });
  const broken = await checkModel({ name: "broken", size: 1, forecast: fail }, { states });
  expect(broken.findings[0]).toEqual({ check: "runs", status: "failed", detail: "no luck" });
  expect(having("passed", broken)).toEqual([]);
  const unsaved = await checkTreatment({ name: "unsaved", start: () => ({ save: fail }) }, ring);
  expect(having("failed", unsaved)).toEqual(["save and restore"]);
  const operator = await checkObservations(({ members, size, values }) => ({
    members,
    size,
    values: values.map(Math.sin),
  }));
  expect(having("skipped", operator)).toEqual(["linearization", "description", "observed elements"]);
  expect(having("skipped", await checkMethod(etkf(), { cycles: 1 }))).toEqual(["save and restore"]);
});

test("bad options and interrupts are errors, not findings", async () => {
  await expect(checkMethod(etkf(), { memebers: 3 } as never)).rejects.toThrow("memebers");
  await expect(checkMethod(etkf(), { filter: etkf() } as never)).rejects.toThrow("first argument");
  await expect(checkTreatment(undefined as never)).rejects.toMatchObject({ name: "EnsdaError" });
  await expect(checkObservations(undefined as never)).rejects.toMatchObject({ name: "EnsdaError" });
  await expect(checkModel({ name: "still", size: 1, forecast: fail })).rejects.toThrow("give them");
  await expect(checkObservations(direct(), { states: noisyEnsemble(1, 2, 3) })).rejects.toThrow("40 values");
  await expect(checkMethod(etkf(), { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "ENSDA_ABORTED" });
});
