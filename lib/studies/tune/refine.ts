import type { RandomStream } from "../../core/random.js";
import { fitQuadratic, termCount } from "./quadratic-fit.js";
import { type Candidate, evenPoints, type Point, type Space } from "./space.js";
import type { Tried } from "./trials.js";

/** How far from the leader the second round looks, as a share of each range, and how that shrinks with each round. */
const FIRST_REACH = 0.25;
const REACH_FACTOR = 0.7;
const PROBES = 400;
/** New settings keep this share of the reach from the others, since closer ones would differ only by noise. */
const SPACING = 0.3;

const reachIn = (round: number): number => FIRST_REACH * REACH_FACTOR ** (round - 1);

function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => number): Item[] {
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** Predicts the logarithm of the score near a point, or nothing if too few sound settings are comparable with it. */
function localSurface(space: Space, history: readonly Tried[], centre: Point, reach: number) {
  const offsets = (point: Point): Point =>
    point.map((position, axis) => (position - centre[axis]) / reach).filter((_, axis) => space.axes[axis].ordered);
  const distanceOf = ({ point }: Tried): number => space.distance(point, centre);
  const sound = history
    .filter((tried) => tried.trial.failures === 0 && Number(tried.trial.mean) > 0 && Number.isFinite(distanceOf(tried)))
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  const needed = termCount(offsets(centre).length) + 3;
  if (sound.length < needed) return undefined;
  const width = Math.max(reach, distanceOf(sound[needed - 1]));
  const quadratic = fitQuadratic(
    sound.map((tried) => ({
      point: offsets(tried.point),
      value: Math.log(Number(tried.trial.mean)),
      weight: tried.scoredCycles * Math.exp(-((distanceOf(tried) / width) ** 2)),
      group: tried.round,
    })),
  );
  return (point: Point): number => quadratic(offsets(point));
}

/** A fit to sound runs knows nothing of a cliff, so it is not followed to where the nearest known setting failed. */
function isNearestToFailure(space: Space, history: readonly Tried[], point: Point): boolean {
  const distances = (failed: boolean): number[] =>
    history.filter(({ trial }) => trial.failures > 0 === failed).map((old) => space.distance(old.point, point));
  return Math.min(...distances(true)) <= Math.min(...distances(false));
}

/**
 * Up to `count` further settings around the best of the survivors: first the minimum of a quadratic fitted to every
 * round so far, then other low places on it.
 */
export function refine(
  space: Space,
  history: readonly Tried[],
  survivors: readonly Candidate[],
  { count, round, random }: { count: number; round: number; random: RandomStream },
): Candidate[] {
  const centre = survivors[0].point;
  const reach = reachIn(round);
  // On a short list, the next value may be further than the reach.
  const around = (unit: Point): Point =>
    space.axes.map(({ ordered, size }, axis) =>
      ordered ? centre[axis] + (2 * unit[axis] - 1) * Math.max(reach, 1 / size) : centre[axis],
    );
  const probes = Array.from(evenPoints(centre.length, PROBES, random), (unit) => space.at(around(unit))).filter(
    ({ point }) => !isNearestToFailure(space, history, point),
  );
  const surface = localSurface(space, history, centre, reach);
  const lowestFirst = surface ? sortedBy(probes, ({ point }) => surface(point)) : probes;
  const chosen: Candidate[] = [];
  for (const probe of lowestFirst) {
    if (chosen.length === count) break;
    const spacing = surface && probe === lowestFirst[0] ? 0 : SPACING * reach;
    if ([...survivors, ...chosen].every(({ point }) => space.distance(point, probe.point) > spacing))
      chosen.push(probe);
  }
  return chosen;
}

/**
 * Reorders the finalists that never failed by the mean of their own score and the fitted one. Their own is noisy, and
 * the fit, which draws on every run, is only roughly the right shape.
 */
export function smoothedOrder(space: Space, history: readonly Tried[], finalists: readonly Tried[]): readonly Tried[] {
  const [{ point: centre, round }] = finalists;
  const isComparable = ({ id, point }: Tried): boolean =>
    Number.isFinite(space.distance(point, centre)) && !history.some((old) => old.id === id && old.trial.failures > 0);
  const leaders = finalists.filter((_, rank) => finalists.slice(0, rank + 1).every(isComparable));
  const surface = localSurface(space, history, centre, reachIn(round));
  if (!surface) return finalists;
  const order = sortedBy(leaders, ({ point, trial }) => surface(point) + Math.log(Number(trial.mean)));
  return [...order, ...finalists.slice(leaders.length)];
}
