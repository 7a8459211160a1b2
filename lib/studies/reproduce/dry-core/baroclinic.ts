/** The two tests of Jablonowski & Williamson (2006). */

import { gaussianLatitudes } from "../../../core/gaussian-grid.js";
import type { Chart } from "../../../diagnostics/chart.js";
import { fromZero, lineChart, numbersOf } from "../../../diagnostics/chart.js";
import { layerThicknesses } from "../../../models/moist/levels.js";
import { fieldsOf } from "../../../models/moist/state.js";
import type { Entry, EntryContext, Row } from "../entry.js";
import { latitudesOf, longitudesOf, zonalMeans } from "../figures.js";
import { bounded, numberRow } from "../rows.js";
import { FROM_MEMORY, OUR_EXPECTATION } from "../source.js";
import { type BaroclinicCase, baroclinicCase } from "./baroclinic-state.js";
import { advanceDays, nameOf, type Resolution } from "./runs.js";

const STEADY_METRES_PER_SECOND = 0.05;
const WAVE_DAYS = 9;
const START_HECTOPASCALS = 1000;

/** Root mean squares over the atmosphere's mass, in m/s: of u about its zonal mean, and of that mean's change. */
export function windErrors({ model, state }: BaroclinicCase, start: Float64Array): { eddies: number; drift: number } {
  const { latitudes, longitudes } = model;
  const { u } = fieldsOf(model, state);
  const [now, before] = [u, fieldsOf(model, start).u].map((wind) => zonalMeans(model, wind));
  const [thicknesses, { weights }] = [layerThicknesses(model), gaussianLatitudes(latitudes)];
  const shares = now.map((_, row) => thicknesses[Math.floor(row / latitudes)] * weights[row % latitudes]);
  const departures = u.map((wind, at) => (wind - now[Math.floor(at / longitudes)]) ** 2);
  const rootMean = (squares: number[]) => Math.sqrt(squares.reduce((sum, each, row) => sum + shares[row] * each, 0));
  return {
    eddies: rootMean(zonalMeans(model, departures)),
    drift: rootMean(now.map((mean, row) => (mean - before[row]) ** 2)),
  };
}

/** The errors after each day. */
function steadyRun(context: EntryContext, resolution: Resolution, days: number) {
  return context.stored({ steadyJets: resolution, days }, async () => {
    const run = baroclinicCase({ ...resolution, diffusionHours: false }, 0);
    await advanceDays(context, run.model, run.state, 0);
    const start = run.state.slice();
    const errors: ReturnType<typeof windErrors>[] = [];
    for (let day = 1; day <= days; day++) {
      await advanceDays(context, run.model, run.state, 1);
      errors.push(windErrors(run, start));
    }
    return errors;
  });
}

export const STEADY_ENTRY: Entry = {
  name: "dry-core-steady",
  title: "The Jablonowski–Williamson steady state",
  setup:
    "Jablonowski & Williamson (2006): balanced jets of 35 m/s, with no physics and no diffusion. The errors are root " +
    "mean squares of u in m/s, at their largest over the run. The exact solution has none, and the bound is ours.",
  source: OUR_EXPECTATION,
  seeds: { full: 1, quick: 1 },
  costSeconds: { full: 5, quick: 1 },
  async run(context) {
    const days = context.quick ? 5 : 30;
    const resolutions = [{ truncation: 30 }, { truncation: 30, levels: 24 }];
    const runs: Awaited<ReturnType<typeof steadyRun>>[] = [];
    for (const resolution of resolutions) runs.push(await steadyRun(context, resolution, days));
    const labels = { eddies: "Departure from zonal symmetry", drift: "Change in the zonal mean" };
    const rows = (["eddies", "drift"] as const).flatMap((key) =>
      runs.map((errors, run) => {
        const [label, largest] = [
          `${labels[key]}: ${nameOf(resolutions[run])}`,
          Math.max(...errors.map((each) => each[key])),
        ];
        return bounded(label, [largest], "below", STEADY_METRES_PER_SECOND, { isDeterministic: true });
      }),
    );
    const series = runs.map((errors, run) => ({
      label: nameOf(resolutions[run]),
      x: numbersOf(errors),
      y: errors.map(({ drift }) => drift),
    }));
    const figure = lineChart(labels.drift, "Time (days)", fromZero("Root mean square of u (m/s)"), series);
    return { extent: `${days} days.`, rows, figures: [figure] };
  },
};

interface Wave {
  readonly name: string;
  /** The lowest surface pressure after each day, in hPa. */
  readonly lowest: number[];
  readonly latitudes: number[];
  readonly longitudes: number[];
  /** On the last day, in hPa, over the northern hemisphere. */
  readonly pressure: number[];
}

function waveRun(context: EntryContext, resolution: Resolution): Promise<Wave> {
  return context.stored({ baroclinicWave: resolution }, async () => {
    const { model, state } = baroclinicCase(resolution, 1);
    const { ps } = fieldsOf(model, state);
    const lowest: number[] = [];
    for (let day = 1; day <= WAVE_DAYS; day++) {
      await advanceDays(context, model, state, 1);
      lowest.push(ps.reduce((least, each) => Math.min(least, each)) / 100);
    }
    return {
      name: nameOf(resolution),
      lowest,
      latitudes: latitudesOf(model).slice(0, model.latitudes / 2),
      longitudes: longitudesOf(model),
      pressure: Array.from(ps.subarray(0, ps.length / 2), (pascals) => Math.round(pascals) / 100),
    };
  });
}

function pressureFigure({ name, latitudes, longitudes, pressure }: Wave): Chart {
  return {
    kind: "contour",
    title: `Surface pressure on day ${WAVE_DAYS}: ${name}`,
    x: { label: "Longitude (°E)", values: longitudes },
    y: { label: "Latitude (°N)", values: latitudes },
    values: pressure,
    color: { label: "Pressure (hPa)", levels: [935, 945, 955, 965, 975, 985, 995, 1005, 1015, 1025] },
  };
}

function deepeningFigure(waves: readonly Wave[]): Chart {
  const series = waves.map(({ name, lowest }) => ({ label: name, x: numbersOf(lowest), y: lowest }));
  return lineChart("The lowest surface pressure", "Time (days)", "Pressure (hPa)", series);
}

function waveRows(waves: readonly Wave[]): Row[] {
  const finest = waves[waves.length - 1];
  const { name, latitudes, longitudes, pressure } = finest;
  const low = pressure.indexOf(pressure.reduce((least, each) => Math.min(least, each)));
  const highest = pressure.reduce((most, each) => Math.max(most, each));
  const row = (label: string, value: number, target?: string) =>
    numberRow(label, [value], { target, isDeterministic: true });
  const depth = ({ lowest }: Wave) => START_HECTOPASCALS - lowest[WAVE_DAYS - 1];
  return [
    ...waves.map((wave) =>
      row(`Depth of the low (hPa): ${wave.name}`, depth(wave), wave === finest ? "60" : undefined),
    ),
    row(`Height of the high (hPa): ${name}`, highest - START_HECTOPASCALS, "20"),
    row(`Latitude of the low (°N): ${name}`, latitudes[Math.floor(low / longitudes.length)]),
    row(`Longitude of the low (°E): ${name}`, longitudes[low % longitudes.length]),
  ];
}

export const WAVE_ENTRY: Entry = {
  name: "dry-core-wave",
  title: "The Jablonowski–Williamson baroclinic wave",
  setup:
    "Jablonowski & Williamson (2006): the same jets with a bump of 1 m/s, and this model's own diffusion. Surface " +
    "pressure on day 9, as a departure from 1000 hPa. Their finest solutions span about 940 to 1020 hPa, which only " +
    "our finest run is held to. Those two figures are recalled from the paper's maps, and were not checked against it.",
  source: FROM_MEMORY,
  seeds: { full: 1, quick: 1 },
  costSeconds: { full: 45, quick: 4, long: 600 },
  async run(context) {
    const resolutions: Resolution[] = [{ truncation: 30 }, { truncation: 42, levels: 24 }];
    if (!context.quick) resolutions.push({ truncation: 85, levels: 24 });
    if (context.long) resolutions.push({ truncation: 170, levels: 24 });
    const waves: Wave[] = [];
    for (const resolution of resolutions) waves.push(await waveRun(context, resolution));
    return { rows: waveRows(waves), figures: [...waves.map(pressureFigure), deepeningFigure(waves)] };
  },
};
