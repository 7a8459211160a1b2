import { showSettings } from "./grid.js";
import type { SweepResult } from "./sweep-result.js";

/** One line on the runs that have warnings, which their scores alone would hide. */
export function describeRunWarnings({ cells }: SweepResult): string | undefined {
  const warned = cells.flatMap(({ settings, runs }) =>
    runs.flatMap(({ seed, warnings }) => (warnings ? [{ run: showSettings({ ...settings, seed }), warnings }] : [])),
  );
  if (warned.length === 0) return undefined;
  const [{ run, warnings }] = warned;
  const count = warned.length === 1 ? "One run has warnings" : `${warned.length} runs have warnings. The first`;
  return `${count}, with ${run}: ${warnings.join("; ")}.`;
}
