/** A user's diagnostic: what it must be, and its summary, of which nothing is known but that it is plain data. */

import { z } from "zod";
import type { Diagnostic, DiagnosticRun, RunSetup } from "../core/components/diagnostic.js";
import { refuse } from "../core/errors.js";
import { callbackSchema, checkedBy, parseOptions } from "../core/options.js";
import { stateOf } from "../core/saving/component-state.js";
import { blamed, callComponent } from "../core/user-code.js";

const MOST_ROWS = 40;
const DEEPEST = 32;

const method = callbackSchema();

export const diagnosticSchema = checkedBy<Diagnostic>(
  z.object({ name: z.string().min(1), start: method }, { error: "expected a diagnostic, with a name and a start" }),
);

const runSchema = checkedBy<DiagnosticRun<unknown>>(
  z
    .object({
      background: method.optional(),
      analysis: method.optional(),
      summary: method,
      save: method,
      restore: method,
    })
    .refine((run) => run.background ?? run.analysis, { error: 'expected a "background" or an "analysis" function' }),
);

/** A copy that JSON can hold, so that a stored summary is the returned one. Typed arrays become lists. */
function plain(value: unknown, path: string[]): unknown {
  if (path.length > DEEPEST) refuse(`${path[0]} contains itself, or is more than ${DEEPEST} levels deep`);
  if (["number", "string", "boolean", "undefined"].includes(typeof value) || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as unknown[], (entry, index) => plain(entry, [...path, String(index)]));
  }
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (tag !== "Object") refuse(`${path.join(".")}: expected numbers, text, lists or plain objects, got a ${tag}`);
  return Object.fromEntries(Object.entries(Object(value)).map(([key, entry]) => [key, plain(entry, [...path, key])]));
}

export function startOwnDiagnostic(diagnostic: Diagnostic, setup: RunSetup): DiagnosticRun<unknown> {
  const site = { component: `diagnostic "${diagnostic.name}"`, cycle: 0 };
  const { component } = site;
  function attempt<Result>(call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      throw blamed(error, site);
    }
  }
  const run = attempt(() => parseOptions(`${component}: start()`, runSchema, diagnostic.start(setup)));
  const state = stateOf(component, run);
  return {
    background(view) {
      site.cycle = view.cycle;
      return callComponent(component, view, () => run.background?.(view));
    },
    analysis: (view) => callComponent(component, view, () => run.analysis?.(view)),
    save: () => attempt(state.save),
    restore: (saved) => attempt(() => state.restore(saved)),
    summary: () =>
      plain(attempt(() => run.summary()) ?? refuse(`${component}: summary() gave nothing`), [
        `${component}: summary()`,
      ]),
  };
}

/** A summary as a table of two columns: the dotted path of each value, and the value. */
export function summaryRows(summary: unknown, formatNumber: (value: number) => string): string[][] {
  const rowsOf = (value: unknown, path: string[]): string[][] => {
    if (typeof value === "object" && value !== null) {
      return Object.entries(value).flatMap(([key, entry]) => rowsOf(entry, [...path, key]));
    }
    const cell = typeof value === "number" && !Number.isInteger(value) ? formatNumber(value) : String(value ?? "–");
    return [[path.join(".") || "summary", cell]];
  };
  const rows = rowsOf(summary, []);
  const rest = rows.length - MOST_ROWS;
  return rest > 0 ? [...rows.slice(0, MOST_ROWS), [`and ${rest} more, in the JSON summary`, ""]] : rows;
}
