import { refuseFile } from "../core/errors.js";
import { type GriddedField, pointCountOf } from "../core/state/fields.js";
import { SINGLE_PRECISION_DEGREES } from "./stencil.js";

/** Refuses a field whose coordinates are not places on the Earth, or do not match its size. */
export function checkField({ name, grid, vertical, size }: GriddedField): void {
  const refuse = (fault: string) => refuseFile(`the grid of "${name}" ${fault}`);
  const { latitudes, longitudes } = grid;
  const points = pointCountOf(grid);
  const levels = vertical?.values.length ?? 1;
  if (size === 0 || size !== points * levels) refuse(`has ${levels} × ${points} points, for ${size} values`);
  if (grid.kind === "curvilinear" && (latitudes.length !== points || longitudes.length !== points)) {
    refuse("needs a latitude and a longitude at every point");
  }
  const latitude = latitudes.find((degrees) => !(Math.abs(degrees) <= 90 + SINGLE_PRECISION_DEGREES));
  if (latitude !== undefined) refuse(`has a latitude of ${latitude}`);
  const longitude = longitudes.find((degrees) => !(Math.abs(degrees) <= 720));
  if (longitude !== undefined) refuse(`has a longitude of ${longitude}`);
}
