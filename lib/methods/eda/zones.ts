import { refuse } from "../../core/errors.js";
import type { Locations } from "../../core/locations.js";
import { type BackgroundNoiseOptions, NAME } from "./options.js";

const PAPER_EDGES = [-20, 20];
const PAPER_BANDS = ["south", "tropics", "north"];
const BLEND_DEGREES = 10;

const edgesBelow = (edges: readonly number[], value: number): number => edges.filter((edge) => edge < value).length;

/** Latitude bands within layers. Zone z is band z % bands of layer ⌊z / bands⌋. */
export class Zones {
  /** Empty for the single zone of a model with neither bands nor layers. */
  readonly names: readonly string[];
  readonly #latitudeEdges: readonly number[];
  readonly #verticalEdges: readonly number[];
  readonly #blendDegrees: number;

  constructor({ latitudeEdges, verticalEdges = [], blendDegrees }: BackgroundNoiseOptions, state?: Locations) {
    const isSphere = state?.geometry.kind === "sphere";
    if (!isSphere && (latitudeEdges?.length || blendDegrees !== undefined)) {
      refuse(`${NAME}.backgroundNoise: latitude bands need a model with locations on the sphere`);
    }
    this.#latitudeEdges = latitudeEdges ?? (isSphere ? PAPER_EDGES : []);
    this.#verticalEdges = verticalEdges;
    this.#blendDegrees = blendDegrees ?? BLEND_DEGREES;
    this.check(state, "model");
    const numbered = (noun: string, count: number) =>
      Array.from({ length: count }, (_, index) => (count > 1 ? `${noun} ${index + 1}` : ""));
    const bands = this.#latitudeEdges === PAPER_EDGES ? PAPER_BANDS : numbered("band", this.#bands);
    const layers = numbered("layer", verticalEdges.length + 1);
    this.names = layers.flatMap((layer) => bands.map((band) => `${layer} ${band}`.trim()));
  }

  get #bands(): number {
    return this.#latitudeEdges.length + 1;
  }

  check(locations: Locations | undefined, owner: "model" | "observations"): void {
    if (this.#bands > 1 && locations?.geometry.kind !== "sphere") {
      refuse(
        `${NAME}.backgroundNoise: latitude bands need the locations of the ${owner}. Give them, or latitudeEdges: []`,
      );
    }
    if (this.#verticalEdges.length > 0 && !locations?.vertical) {
      refuse(`${NAME}.backgroundNoise.verticalEdges: the locations of the ${owner} have no vertical coordinate`);
    }
  }

  /** The zones that hold a point. One with no height is in every layer. */
  of(locations: Locations | undefined, point: number): number[] {
    const band = locations ? edgesBelow(this.#latitudeEdges, locations.coordinates[2 * point]) : 0;
    return this.#layersOf(locations, point).map((layer) => layer * this.#bands + band);
  }

  /** A value for each zone, at a point. It ramps across the edges of bands, where a step would set off gravity waves. */
  interpolate(byZone: readonly number[], locations: Locations | undefined, point: number): number {
    const layers = this.#layersOf(locations, point);
    let sum = 0;
    for (const layer of layers) {
      const first = layer * this.#bands;
      sum += byZone[first];
      for (const [band, edge] of this.#latitudeEdges.entries()) {
        const past = (locations?.coordinates[2 * point] ?? 0) - edge;
        const ramp = this.#blendDegrees > 0 ? 0.5 + past / this.#blendDegrees : Number(past > 0);
        sum += Math.min(1, Math.max(0, ramp)) * (byZone[first + band + 1] - byZone[first + band]);
      }
    }
    // Rounding can take a sum of differences just below 0.
    return Math.max(0, sum / layers.length);
  }

  #layersOf(locations: Locations | undefined, point: number): number[] {
    const height = locations?.vertical?.[point] ?? Number.NaN;
    if (!Number.isNaN(height)) return [edgesBelow(this.#verticalEdges, height)];
    return Array.from({ length: this.#verticalEdges.length + 1 }, (_, layer) => layer);
  }
}
