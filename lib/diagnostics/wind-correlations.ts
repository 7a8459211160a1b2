import type { DiagnosticSetup, StageAccumulator } from "../core/components/diagnostic.js";
import { type Ensemble, emptyEnsemble } from "../core/ensemble.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";
import { momentsOf } from "../core/moments.js";
import { savable } from "../core/saving/savable.js";
import { coefficientAt, spectraOfSums } from "../models/normal-modes/projection.js";
import { type Columns, levelLabels } from "./columns.js";
import { type LevelCorrelations, LevelCovariances, pooledCorrelations } from "./level-covariances.js";

type SpectralCorrelations = Required<Omit<LevelCorrelations, "byRegion">>;

const FIELDS = ["vorticity", "divergence"] as const;

/** For each level, the perturbations of every member's coefficients of one field at one total wavenumber. */
function samplesAt(truncation: number, degree: number, field: number, spectra: Ensemble, mean: Float64Array): Ensemble {
  const { members, size, values } = spectra;
  const setLength = (truncation + 1) * (truncation + 2);
  const samples = emptyEnsemble(size / (FIELDS.length * setLength), members * (2 * degree + 1));
  let next = 0;
  for (let level = 0; level < samples.members; level++) {
    for (let order = 0; order <= degree; order++) {
      const real = (FIELDS.length * level + field) * setLength + coefficientAt(truncation, degree, order);
      // An order m > 0 has an imaginary part, and also stands for −m.
      const [last, scale] = order === 0 ? [real, 1] : [real + 1, Math.SQRT2];
      for (let at = real; at <= last; at++) {
        for (let member = 0; member < members; member++) {
          samples.values[next++] = scale * (values[member * size + at] - mean[at]);
        }
      }
    }
  }
  return samples;
}

/** The state's grid fields that hold u and v, level after level. Undefined unless both are whole fields of the grid. */
function windFields({ latitudes, longitudes }: SpectralGrid, columns: readonly Columns[]) {
  const points = latitudes * longitudes;
  const [u, v] = ["eastward_wind", "northward_wind"].map((name) =>
    columns.find(
      (each) => each.variable.standardName === name && each.stride === points && each.bases.length === points,
    ),
  );
  if (!u || u.vertical.name !== v?.vertical.name) return undefined;
  const levels = levelLabels(u.vertical);
  return { levels, fields: levels.flatMap((_, level) => [u, v].map(({ bases }) => bases[0] / points + level)) };
}

/** Starts the vertical correlations of vorticity and divergence by scale, for a spectral model with winds on levels. */
export function windCorrelations(
  { model, members }: DiagnosticSetup,
  columns: readonly Columns[],
): (() => StageAccumulator<SpectralCorrelations[]>) | undefined {
  const grid = model.normalModes?.grid;
  const winds = grid && windFields(grid, columns);
  if (!winds) return undefined;
  const { levels, fields } = winds;
  const length = model.size / (grid.latitudes * grid.longitudes);
  const picks = fields.map((field) => Array.from({ length }, (_, each) => Number(each === field)));
  const spectraOf = spectraOfSums(grid, members, picks.length, "analyzeWinds");
  return () => {
    const sums = FIELDS.map(() => Array.from({ length: grid.truncation }, () => new LevelCovariances(levels.length)));
    return {
      ...savable(sums.flat()),
      async add(view) {
        const spectra = await spectraOf(picks, view.ensemble, view);
        const { mean } = await momentsOf(spectra, view.backend);
        for (const [field, byDegree] of sums.entries()) {
          for (const [at, sum] of byDegree.entries()) {
            await sum.add(samplesAt(grid.truncation, at + 1, field, spectra, mean), view);
          }
        }
      },
      summary: () =>
        FIELDS.map((name, field) => ({
          name,
          levels,
          all: pooledCorrelations(sums[field]),
          byWavenumber: sums[field].map((sum) => pooledCorrelations([sum])),
        })),
    };
  };
}
