import type { FullPhysicsParameters } from "../../../core/kernels/moist-physics.js";
import { clamp, DAY_SECONDS, type PhysicsColumn } from "./column.js";

const YEAR_DAYS = 365;
const EQUINOX_DAY = 79;
const OBLIQUITY_RADIANS = (23.44 * Math.PI) / 180;

/** A sine over the year, which rises through zero `lagDays` after the March equinox. */
export function season(physics: FullPhysicsParameters, seconds: number, lagDays: number): number {
  const day = physics.startDay + (physics.seasonalCycle ? seconds / DAY_SECONDS : 0);
  return Math.sin((2 * Math.PI * (day - EQUINOX_DAY - lagDays)) / YEAR_DAYS);
}

/** At the top of the atmosphere, as a share of the solar constant. */
export function insolation(physics: FullPhysicsParameters, place: PhysicsColumn, seconds: number): number {
  const declination = Math.asin(Math.sin(OBLIQUITY_RADIANS) * season(physics, seconds, 0));
  const latitude = Math.asin(place.sinLatitude);
  const steady = Math.sin(latitude) * Math.sin(declination);
  const swing = Math.cos(latitude) * Math.cos(declination);
  if (physics.diurnalCycle) {
    const hourAngle = 2 * Math.PI * (((seconds / DAY_SECONDS) % 1) - 0.5) + place.longitudeRadians;
    return Math.max(0, steady + swing * Math.cos(hourAngle));
  }
  const sunset = Math.acos(clamp(-steady / swing, -1, 1));
  return (steady * sunset + swing * Math.sin(sunset)) / Math.PI;
}
