import type { CovarianceRoot } from "../../../core/components/covariance.js";
import type { FilterSetup } from "../../../core/components/filter.js";
import type { Context } from "../../../core/context.js";
import { type Ensemble, placeColumns, sharedEnsemble, takeColumns } from "../../../core/ensemble.js";
import { refuseLength } from "../../../core/errors.js";
import type { Localization, Locations } from "../../../core/locations.js";
import { localize } from "../../../grids/localization/localization.js";
import { Workspace } from "../workspace.js";
import { denseTaperRoot, patternRoot } from "./dense-taper.js";
import { isRing, ringTaperRoot } from "./ring-taper.js";
import { gaussianGridOf, sphereTaperRoot } from "./sphere-taper.js";
import type { TaperRoot } from "./taper-root.js";

/** βs², βe² and L. */
export interface HybridMix {
  readonly staticWeight: number;
  readonly ensembleWeight: number;
  readonly localization?: Localization;
}

/** Of points that repeat level after level, the first level's: with no vertical taper, a column shares one weight. */
function lowestLevelOf(locations: Locations): Locations {
  const { geometry, coordinates, vertical } = locations;
  const count = vertical?.findIndex((height) => height !== vertical[0]) ?? -1;
  if (count < 1 || geometry.kind !== "sphere" || locations.count % count !== 0) return locations;
  const isStacked = coordinates.every((degrees, at) => degrees === coordinates[at % (2 * count)]);
  return isStacked ? { geometry, count, coordinates: coordinates.subarray(0, 2 * count) } : locations;
}

/** The cheapest root that suits the state's points. With no localization, L is all ones. */
export async function taperRootFor(localization: Localization | undefined, setup: FilterSetup): Promise<TaperRoot> {
  if (!localization) return patternRoot({ members: 1, size: setup.size, values: new Float64Array(setup.size).fill(1) });
  const { state } = localize(localization, { stateLocations: setup.locations, observationLocations: setup.locations });
  const { count, pointOfElement } = state;
  const arePoints = pointOfElement?.every((point) => point >= 0 && point < count);
  if (pointOfElement ? pointOfElement.length !== setup.size || !arePoints : setup.size % count !== 0)
    refuseLength(`hybrid: the locations' ${count} points do not place the state's ${setup.size} elements`);
  if (localization.verticalTaper || pointOfElement?.some((point, element) => point !== element % count)) {
    return denseTaperRoot(localization, state, setup);
  }
  const grid = gaussianGridOf(lowestLevelOf(state));
  if (grid) return sphereTaperRoot(localization, grid, setup);
  return (isRing(state) ? ringTaperRoot : denseTaperRoot)(localization, state, setup);
}

/**
 * A root of βs² B + βe² L ∘ P. A control vector is v and then αₖ for each member, and its increment is
 * βs U v + βe Σₖ xₖ ∘ (L^½ αₖ), with xₖ the perturbations over √(members − 1). A part of weight 0 is left out.
 */
export class HybridRoot implements CovarianceRoot {
  readonly controlSize: number;
  readonly #staticSize: number;
  /** βe xₖ. */
  readonly #perturbations: Ensemble;
  readonly #workspace = new Workspace();

  constructor(
    private readonly staticRoot: CovarianceRoot,
    private readonly taper: TaperRoot,
    private readonly weights: HybridMix,
    { members, size }: Pick<Ensemble, "members" | "size">,
  ) {
    this.#perturbations = sharedEnsemble(members, size);
    this.#staticSize = weights.staticWeight > 0 ? staticRoot.controlSize : 0;
    this.controlSize = this.#staticSize + (weights.ensembleWeight > 0 ? members * taper.controlSize : 0);
  }

  /** Takes P from an ensemble, whose mean is the one state of `mean`. */
  async setEnsemble(ensemble: Ensemble, mean: Ensemble, { backend }: Context): Promise<void> {
    const factor = Math.sqrt(this.weights.ensembleWeight / (ensemble.members - 1));
    this.#perturbations.values.fill(0);
    await backend.minimizer.addScaled(ensemble, factor, this.#perturbations);
    await backend.minimizer.addScaled(mean, -factor, this.#perturbations);
  }

  async apply(controls: Ensemble, increments: Ensemble, context: Context): Promise<void> {
    const { backend, signal } = context;
    const { staticControls, staticIncrements, alphas, fields } = this.#parts(controls.members);
    increments.values.fill(0);
    if (staticControls.size > 0) {
      takeColumns(controls, 0, staticControls);
      await this.staticRoot.apply(staticControls, staticIncrements, context);
      await backend.minimizer.addScaled(staticIncrements, Math.sqrt(this.weights.staticWeight), increments);
    }
    if (alphas.size === 0) return;
    takeColumns(controls, this.#staticSize, alphas);
    await this.taper.apply(this.#oneByOne(alphas), this.#oneByOne(fields), context);
    await backend.hybrid.modulate(this.#perturbations, fields, increments, signal);
  }

  async adjoint(sensitivities: Ensemble, controls: Ensemble, context: Context): Promise<void> {
    const { backend, signal } = context;
    const { staticControls, staticIncrements, alphas, fields } = this.#parts(controls.members);
    if (staticControls.size > 0) {
      staticIncrements.values.fill(0);
      await backend.minimizer.addScaled(sensitivities, Math.sqrt(this.weights.staticWeight), staticIncrements);
      await this.staticRoot.adjoint(staticIncrements, staticControls, context);
      placeColumns(staticControls, controls, 0);
    }
    if (alphas.size === 0) return;
    await backend.hybrid.demodulate(this.#perturbations, sensitivities, fields, signal);
    await this.taper.adjoint(this.#oneByOne(fields), this.#oneByOne(alphas), context);
    placeColumns(alphas, controls, this.#staticSize);
  }

  #parts(count: number) {
    const { members, size } = this.#perturbations;
    return {
      staticControls: this.#workspace.batch("static controls", count, this.#staticSize),
      staticIncrements: this.#workspace.batch("static increments", count, size),
      alphas: this.#workspace.batch("alphas", count, this.controlSize - this.#staticSize),
      fields: this.#workspace.batch("fields", count, members * this.taper.points),
    };
  }

  /** The same values, with each perturbation's share of each vector as a member of its own. */
  #oneByOne({ members, size, values }: Ensemble): Ensemble {
    return { members: members * this.#perturbations.members, size: size / this.#perturbations.members, values };
  }
}
