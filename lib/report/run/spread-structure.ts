import { capitalized } from "../../core/words.js";
import { type Chart, lineChart } from "../../diagnostics/chart.js";
import type { CorrelationMatrix, LevelCorrelations } from "../../diagnostics/level-covariances.js";
import type { ModeEnergies, NormalModeSpread } from "../../diagnostics/normal-modes.js";
import type { VerticalCorrelations } from "../../diagnostics/vertical-correlations.js";
import type { Section } from "../page.js";
import { CELLS, STAGES } from "./labels.js";

const WAVES = [
  { wave: "balanced", label: "Balanced" },
  { wave: "eastward", label: "Eastward IG" },
  { wave: "westward", label: "Westward IG" },
  { wave: "kelvin", label: "Kelvin (part of eastward)" },
] as const;
const ENERGY = "Energy (m²/s²)";

function wavenumberCharts(stage: string, { byWavenumber }: ModeEnergies): Chart[] {
  const { balanced, eastward, westward } = byWavenumber;
  const x = { label: "Zonal wavenumber" };
  // The Kelvin wave starts at wavenumber 1.
  const series = (value: (energy: number, at: number) => number) =>
    WAVES.map(({ wave, label }) => ({
      label,
      x: [...balanced.keys()],
      y: byWavenumber[wave].map((energy, at) => (wave === "kelvin" && at === 0 ? Number.NaN : value(energy, at))),
      dashed: wave === "kelvin",
    }));
  const shares = series((energy, at) => (100 * energy) / (balanced[at] + eastward[at] + westward[at]));
  const energies = series((energy) => energy);
  return [
    lineChart(`${stage}: energy`, x, { label: ENERGY, log: true }, energies),
    lineChart(`${stage}: shares`, x, { label: "Share (%)", domain: [0, 100] }, shares),
  ];
}

function verticalModeChart(stage: string, modes: NormalModeSpread["analysis"]["byVerticalMode"]): Chart {
  return {
    kind: "bars",
    title: `${stage}: energy by vertical mode`,
    x: { label: "Vertical mode", categories: modes.map(({ name }) => name) },
    y: { label: ENERGY },
    series: WAVES.slice(0, 3).map(({ wave, label }) => ({ label, values: modes.map(({ energy }) => energy[wave]) })),
  };
}

export function normalModeSection(result: NormalModeSpread): Section {
  const waves = WAVES.map(({ wave }) => wave);
  const row = (name: string, energies: ModeEnergies) => [name, ...CELLS.waves(energies, waves)];
  const rows = STAGES.flatMap((stage) => [
    row(capitalized(stage), result[stage]),
    ...result[stage].byVerticalMode.map((mode) => row(`${capitalized(stage)}, ${mode.name}`, mode)),
  ]);
  const drawn = STAGES.filter((stage) => result[stage].total > 0);
  return {
    heading: "Spread in normal modes",
    text:
      "The time-mean energy of the perturbations in the free waves of the model about rest: " +
      "balanced (Rossby) modes, and inertia-gravity (IG) modes that travel east or west.",
    tables: [{ columns: ["", ENERGY, ...WAVES.map(({ label }) => label)], rows }],
    charts: [
      ...drawn.flatMap((stage) => wavenumberCharts(capitalized(stage), result[stage])),
      ...drawn.map((stage) => verticalModeChart(capitalized(stage), result[stage].byVerticalMode)),
    ],
  };
}

/** JSON stores a NaN as null. */
const entry = (matrix: CorrelationMatrix, row: number, column: number): number => matrix[row][column] ?? Number.NaN;
const CORRELATION = { label: "Correlation", scheme: "diverging", domain: [-1, 1] } as const;

function matrixChart({ name, levels, all }: LevelCorrelations): Chart {
  const axis = { label: "Level", categories: levels, values: [...levels.keys()] };
  const values = levels.flatMap((_, row) => levels.map((_, column) => entry(all, row, column)));
  return { kind: "heatmap", title: `Background: ${name}`, x: axis, y: axis, values, color: CORRELATION };
}

/** The correlations of the middle level with the others. */
function scaleCharts({ name, levels, byWavenumber }: LevelCorrelations): Chart[] {
  if (!byWavenumber) return [];
  const middle = Math.floor((levels.length - 1) / 2);
  const title = `Background: ${name} at ${levels[middle]}, by scale`;
  const x = { label: "Total wavenumber", values: byWavenumber.map((_, at) => at + 1) };
  const withLevel = (level: number) => byWavenumber.map((matrix) => entry(matrix, middle, level));
  if (levels.length === 2) {
    const series = [{ label: `With ${levels[1]}`, x: x.values, y: withLevel(1) }];
    return [{ kind: "lines", title, x, y: { label: `Correlation with ${levels[1]}`, domain: [-1.05, 1.05] }, series }];
  }
  const y = { label: "Level", categories: levels, values: [...levels.keys()] };
  return [{ kind: "heatmap", title, x, y, values: y.values.flatMap(withLevel), color: CORRELATION }];
}

export function correlationSection({ background, analysis }: VerticalCorrelations): Section {
  const regions = [...new Set(background.flatMap(({ byRegion = {} }) => Object.keys(byRegion)))];
  const rows = background.flatMap((each, at) =>
    CELLS.neighbours(each, [analysis[at].all, each.all, ...regions.map((region) => each.byRegion?.[region])]),
  );
  return {
    heading: "Vertical correlations",
    text: "Of the perturbations between levels, from covariances averaged over the area and the cycles.",
    tables: [{ columns: ["", "Analysis", "Background", ...regions.map((region) => `Background, ${region}`)], rows }],
    // The table holds all of a matrix of two levels.
    charts: [
      ...background.filter(({ levels }) => levels.length > 2).map(matrixChart),
      ...background.flatMap(scaleCharts),
    ],
  };
}
