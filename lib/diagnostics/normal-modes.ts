import { sumOf } from "../core/arithmetic.js";
import {
  atBothStages,
  type DiagnosticRun,
  type DiagnosticSetup,
  refuseDiagnostic,
  type Staged,
} from "../core/components/diagnostic.js";
import type { NormalModes } from "../core/components/normal-modes.js";
import { momentsOf } from "../core/moments.js";
import { checkNormalModes } from "../models/normal-modes/normal-modes.js";
import { type ModeAmplitudes, modeProjector } from "../models/normal-modes/projection.js";
import { ArrayMean } from "./array-mean.js";

/** `kelvin` is a part of `eastward`. The other three add up to the whole. */
const WAVES = ["balanced", "eastward", "westward", "kelvin"] as const;
export type Wave = (typeof WAVES)[number];
export type ByWave<Value> = { readonly [Name in Wave]: Value };

/** The time-mean energy of the perturbations, in m²/s²: the square of a spread. */
export interface ModeEnergies {
  readonly total: number;
  readonly energy: ByWave<number>;
  /** At zonal wavenumbers 0, 1, 2 and so on. */
  readonly byWavenumber: ByWave<readonly number[]>;
}

export interface VerticalModeEnergies extends ModeEnergies {
  readonly name: string;
  /** Absent for a mode with no divergence. */
  readonly equivalentDepthMetres?: number;
}

export type NormalModeSpread = Staged<ModeEnergies & { readonly byVerticalMode: readonly VerticalModeEnergies[] }>;

function byWave<Value>(of: (wave: Wave) => Value): ByWave<Value> {
  return { balanced: of("balanced"), eastward: of("eastward"), westward: of("westward"), kelvin: of("kelvin") };
}

function energiesOf(byWavenumber: ModeEnergies["byWavenumber"]): ModeEnergies {
  const energy = byWave((wave) => sumOf(byWavenumber[wave]));
  return { total: energy.balanced + energy.eastward + energy.westward, energy, byWavenumber };
}

/** Energies are held by vertical mode, then by wave, then by zonal wavenumber. */
const startOf = (verticalMode: number, wave: Wave, truncation: number): number =>
  (verticalMode * WAVES.length + WAVES.indexOf(wave)) * (truncation + 1);

function addVariances(energies: Float64Array, { verticalMode, modes }: ModeAmplitudes, variances: Float64Array): void {
  const { kinds, kelvin, truncation, zonalWavenumber } = modes;
  for (const [mode, kind] of kinds.entries()) {
    const energy = variances[mode] + variances[kinds.length + mode];
    energies[startOf(verticalMode, kind, truncation) + zonalWavenumber] += energy;
    if (mode === kelvin) energies[startOf(verticalMode, "kelvin", truncation) + zonalWavenumber] += energy;
  }
}

function summarize({ grid: { truncation }, verticalModes }: NormalModes, energies: Float64Array) {
  const byVerticalMode = verticalModes.map(({ name, equivalentDepthMetres }, mode) => {
    const spectrum = (wave: Wave) => [...energies.subarray(startOf(mode, wave, truncation)).slice(0, truncation + 1)];
    const depth = Number.isFinite(equivalentDepthMetres) && { equivalentDepthMetres };
    return { name, ...depth, ...energiesOf(byWave(spectrum)) };
  });
  const summed = (wave: Wave) =>
    Array.from({ length: truncation + 1 }, (_, at) => sumOf(byVerticalMode.map((mode) => mode.byWavenumber[wave][at])));
  return { ...energiesOf(byWave(summed)), byVerticalMode };
}

/** The ensemble's variance in the balanced and the inertia-gravity modes (Cardinali et al., section 3.3). */
export function normalModes({ model, members }: DiagnosticSetup): DiagnosticRun<NormalModeSpread> {
  const structure = model.normalModes ?? refuseDiagnostic("normal-modes", `${model.name} defines no "normalModes"`);
  if (members < 2) refuseDiagnostic("normal-modes", "one state has no spread");
  checkNormalModes(structure, model.size);
  const project = modeProjector(structure, members);
  const length = structure.verticalModes.length * WAVES.length * (structure.grid.truncation + 1);
  return atBothStages(() => {
    const mean = new ArrayMean(length);
    return {
      save: () => mean.save(),
      restore: (state) => mean.restore(state),
      async add(view) {
        const energies = new Float64Array(length);
        for await (const part of project(view.ensemble, view)) {
          addVariances(energies, part, (await momentsOf(part.amplitudes, view.backend)).variance);
        }
        mean.add(energies);
      },
      summary: () => summarize(structure, mean.mean),
    };
  });
}
