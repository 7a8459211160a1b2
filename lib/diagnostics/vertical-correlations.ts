import {
  atBothStages,
  type DiagnosticRun,
  type DiagnosticSetup,
  refuseDiagnostic,
  type Staged,
} from "../core/components/diagnostic.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { savable } from "../core/saving/savable.js";
import { checkNormalModes } from "../models/normal-modes/normal-modes.js";
import { type Columns, levelLabels, modelColumns } from "./columns.js";
import { type LevelCorrelations, LevelCovariances, pooledCorrelations } from "./level-covariances.js";
import { meanFinder } from "./mean-states.js";
import { windCorrelations } from "./wind-correlations.js";

const NAME = "vertical-correlations";
const TROPICS_DEGREES = 20;

export type VerticalCorrelations = Staged<readonly LevelCorrelations[]>;

interface Region {
  readonly name: string;
  readonly bases: Int32Array;
  /** The square roots of the columns' weights. */
  readonly scales: Float64Array;
}

function regionsOf({ bases, weights, latitudes }: Columns): Region[] {
  const regionOf = (latitude = 0) =>
    Math.abs(latitude) <= TROPICS_DEGREES ? "tropics" : latitude > 0 ? "north" : "south";
  return ["north", "tropics", "south"].flatMap((name) => {
    const inside = [...bases.keys()].filter((column) => regionOf(latitudes?.[column]) === name);
    const scales = Float64Array.from(inside, (column) => Math.sqrt(weights[column]));
    return inside.length > 0 ? [{ name, bases: Int32Array.from(inside, (column) => bases[column]), scales }] : [];
  });
}

/** For each level, the weighted perturbations of every member in a region. They are written into `space`. */
function samplesIn(columns: Columns, region: Region, ensemble: Ensemble, mean: Float64Array, space: Float64Array) {
  const { bases, scales } = region;
  const { members, size, values } = ensemble;
  let next = 0;
  for (let level = 0; level < columns.vertical.length; level++) {
    for (let member = 0; member < members; member++) {
      for (let column = 0; column < bases.length; column++) {
        const element = bases[column] + level * columns.stride;
        space[next++] = scales[column] * (values[member * size + element] - mean[element]);
      }
    }
  }
  return { members: columns.vertical.length, size: members * bases.length, values: space.subarray(0, next) };
}

type RegionSums = Region & { readonly sums: LevelCovariances };

function correlationsOf({ variable, vertical, latitudes }: Columns, regions: readonly RegionSums[]): LevelCorrelations {
  const byRegion = Object.fromEntries(regions.map(({ name, sums }) => [name, pooledCorrelations([sums])]));
  const all = pooledCorrelations(regions.map(({ sums }) => sums));
  return { name: variable.name, levels: levelLabels(vertical), all, ...(latitudes && { byRegion }) };
}

/** Covariances between levels are averaged over the area and the cycles, and then normalized. */
export function verticalCorrelations(setup: DiagnosticSetup): DiagnosticRun<VerticalCorrelations> {
  const { model, members } = setup;
  const variables = modelColumns(model);
  if (variables.length === 0) refuseDiagnostic(NAME, `no variable in the "layout" of ${model.name} has two levels`);
  if (members < 2) refuseDiagnostic(NAME, "one state has no spread");
  if (model.normalModes) checkNormalModes(model.normalModes, model.size);
  const largest = Math.max(...variables.map(({ bases, vertical }) => bases.length * vertical.length));
  const space = sharedEnsemble(members, largest).values;
  const meanOf = meanFinder(model.size);
  const startWinds = windCorrelations(setup, variables);
  return atBothStages(() => {
    const winds = startWinds?.();
    const parts = variables.map((columns) =>
      regionsOf(columns).map((region) => ({ ...region, sums: new LevelCovariances(columns.vertical.length) })),
    );
    return {
      ...savable({ winds, ...Object.fromEntries(parts.flat().map(({ sums }, at) => [at, sums])) }),
      async add(view) {
        const mean = await meanOf(view);
        for (const [variable, regions] of parts.entries()) {
          for (const region of regions) {
            await region.sums.add(samplesIn(variables[variable], region, view.ensemble, mean, space), view);
          }
        }
        await winds?.add(view);
      },
      summary: () => [
        ...variables.map((columns, at) => correlationsOf(columns, parts[at])),
        ...(winds?.summary() ?? []),
      ],
    };
  });
}
