import { refuse } from "../../../core/errors.js";
import * as check from "../../../core/kernels/argument-checks.js";
import { MOST_LEVELS, type MoistParameters } from "../../../core/kernels/moist.js";
import { checkGrid } from "../sphere.js";

function checkLevels({ sigma, halfSigma }: MoistParameters): void {
  check.finiteDoubles("model.sigma", sigma);
  if (sigma.length < 2 || sigma.length > MOST_LEVELS) {
    refuse(`model.sigma must have from 2 to ${MOST_LEVELS} levels, not ${sigma.length}`);
  }
  check.finiteDoubles("model.halfSigma", halfSigma, sigma.length + 1);
  const isInside = sigma.every((each, level) => halfSigma[level] > each && each > halfSigma[level + 1]);
  if (!isInside || halfSigma[0] !== 1 || halfSigma[sigma.length] !== 0) {
    refuse("model.halfSigma must fall from 1 to 0, with each of model.sigma inside its layer");
  }
}

function checkDiffusion({ diffusion, sigma, truncation }: MoistParameters): void {
  check.object("model.diffusion", diffusion);
  for (const key of ["vorticity", "divergence", "scalars"] as const) {
    check.finiteDoubles(`model.diffusion.${key}`, diffusion[key], sigma.length * (truncation + 1));
    if (diffusion[key].some((rate) => rate < 0)) refuse(`model.diffusion.${key} must not be negative`);
  }
  check.finiteDoubles("model.diffusion.lapseKelvin", diffusion.lapseKelvin, sigma.length);
}

export function checkMoistModel(model: MoistParameters): void {
  checkGrid("model", model);
  checkLevels(model);
  check.finitePositive("model.stepSeconds", model.stepSeconds);
  check.integer("model.segmentSteps", model.segmentSteps, 1);
  for (const key of ["filterStrength", "filterShare"] as const) {
    check.finiteNumber(`model.${key}`, model[key]);
    if (model[key] < 0 || model[key] > 1) refuse(`model.${key} must be from 0 to 1, not ${model[key]}`);
  }
  for (const key of ["surfaceGeopotential", "landFraction"] as const) {
    check.finiteDoubles(`model.${key}`, model[key], model.latitudes * model.longitudes);
  }
  if (model.landFraction.some((share) => share < 0 || share > 1)) {
    refuse("model.landFraction must be from 0 to 1");
  }
  checkDiffusion(model);
  check.object("model.physics", model.physics);
  if (!["none", "held-suarez", "full"].includes(model.physics.kind)) {
    refuse("model.physics.kind must be none, held-suarez or full");
  }
}
