/** Sections 5 and 6 of Bojarova et al. (2011). Their model is HIRLAM, so only the directions of the findings can agree. */
import type { ClaimRow, Entry, Quantity, Row } from "../entry.js";
import { lengthFor } from "../entry.js";
import { bounded, claim, numberRow, percentAbove, percentChange, ratioOf } from "../rows.js";
import { PAPER_CLAIM } from "../source.js";
import { figuresOf } from "./figures.js";
import {
  BLEND_SCALE,
  growthAt,
  KAPPA,
  LEAD_HOURS,
  measuredIn,
  runSchemes,
  type Scheme,
  type Schemes,
  type Stage,
  spectrumOf,
} from "./schemes.js";

const LENGTHS = {
  quick: { spinup: 30, cycles: 20 },
  full: { spinup: 40, cycles: 60 },
  long: { spinup: 100, cycles: 500 },
};
/** Our reading of "flat", as a steepness, and of "almost no" or "small" change, in per cent. */
const FLAT = 1.1;
const SMALL_PERCENT = 10;

/** The first time-mean eigenvalue over the last. */
const steepness =
  (stage: Stage): Quantity =>
  (result) => {
    const eigenvalues = spectrumOf(result, stage)?.eigenvalues;
    return eigenvalues && eigenvalues[0].mean / eigenvalues[eigenvalues.length - 1].mean;
  };
const [analysisSteepness, forecastSteepness] = [steepness("analysis"), steepness("background")];
const leadingShare: Quantity = (result) => spectrumOf(result, "background")?.leadingShare.mean;
const inflation: Quantity = ({ estimates }) => Number(estimates?.rescalingFactor);
const spreadOverError: Quantity = ({ background }) => background.spread / background.error;

function claimRows({ plain, corrected, merged, blended }: Schemes): ClaimRow[] {
  /** As a percentage of the plain scheme's on the same seed. */
  const change = (label: string, scheme: Scheme, quantity: Quantity, is: ClaimRow["is"], than: number): ClaimRow => {
    const percent = ratioOf(measuredIn(scheme, quantity), measuredIn(plain, quantity), percentAbove);
    return percentChange(`${label}: %`, percent, is, than);
  };
  const [analysis, forecast] = [measuredIn(plain, analysisSteepness), measuredIn(plain, forecastSteepness)];
  return [
    bounded("ETKF's analysis spectrum is flat", analysis, "below", FLAT),
    claim("Its analysis steepness less its forecast's", analysis, "below", forecast.samples),
    change("3DVAR steepens the analysis spectrum", merged, analysisSteepness, "above", 0),
    change("3DVAR raises the forecast's leading share", merged, leadingShare, "above", 0),
    change("3DVAR raises Π by little", merged, inflation, "below", SMALL_PERCENT),
    bounded("CORR's analysis spectrum stays flat", measuredIn(corrected, analysisSteepness), "below", FLAT),
    change("CORR steepens the forecast spectrum", corrected, forecastSteepness, "above", 0),
    change("The blend steepens the analysis by little", blended, analysisSteepness, "below", SMALL_PERCENT),
    change("The blend steepens the forecast by little", blended, forecastSteepness, "below", SMALL_PERCENT),
  ];
}

function numberRows(schemes: Schemes): Row[] {
  const quantities = {
    "Analysis steepness": analysisSteepness,
    "Forecast steepness": forecastSteepness,
    Π: inflation,
    "Background spread over error": spreadOverError,
  };
  const row = (name: string, scheme: Scheme, quantity: Quantity) =>
    numberRow(`${name}: ${scheme.label}`, measuredIn(scheme, quantity));
  return [
    ...Object.entries(quantities).flatMap(([name, of]) => Object.values(schemes).map((each) => row(name, each, of))),
    ...LEAD_HOURS.map((hours) => row(`Fastest energy growth in ${hours} h`, schemes.merged, growthAt(hours))),
  ];
}

export const BOJAROVA_ENTRY: Entry = {
  name: "bojarova",
  title: "Four inflation schemes for ETKF rescaling (an analogue on a smaller model)",
  setup:
    "Bojarova et al. (2011), figures 6 and 9, with the two-level experiment in place of HIRLAM: 8 members about " +
    `a 3D-Var control with the default B. ETKF has the factor Π alone, CORR has κ = ${KAPPA}, 3DVAR merges in the static B, and the blend ` +
    `has β = 0.8 with 12-hour model differences times ${BLEND_SCALE} in place of EuroTEPS. Steepness is the first ` +
    "time-mean eigenvalue over the last. Percentages are changes from ETKF on the same seed. The paper's claims are in " +
    `words: the bounds of ${FLAT} and ${SMALL_PERCENT}% are ours.`,
  source: PAPER_CLAIM,
  seeds: { full: 4, quick: 3 },
  costSeconds: { full: 150, quick: 75, long: 800 },
  async run(context) {
    const length = lengthFor(context, LENGTHS);
    const schemes = await runSchemes(context, length);
    const caveat = context.long ? "" : " These runs are short: --long lengthens them.";
    return {
      extent: `${length.cycles} cycles are scored after ${length.spinup}.${caveat}`,
      rows: [...claimRows(schemes), ...numberRows(schemes)],
      figures: figuresOf(schemes, length.spinup),
    };
  },
};
