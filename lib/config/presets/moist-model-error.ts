/** Li's (2007) chapter 4, with a finer model of other physics where Li has a reanalysis. */
import type { ComponentConfig } from "../component.js";
import type { ExperimentConfig } from "../config.js";
import { liLetkf } from "./moist.js";
import type { Presets } from "./preset.js";

const truth: ComponentConfig = {
  type: "moist",
  truncation: 42,
  orography: { smoothing: 0 },
  physics: {
    diurnalCycle: true,
    convection: { relaxationHours: 2, relativeHumidity: 0.8 },
    condensation: { relativeHumidity: 0.95 },
    radiation: { opticalDepthFactor: 1.2, shortwaveAbsorption: 0.15 },
    surface: { seaDrag: 0.002, landDrag: 0.008, landWetness: 0.15 },
    verticalDiffusion: { boundaryLayerSquareMetresPerSecond: 10 },
    stratosphere: { dragDays: 5 },
  },
};

/** Li's additive noise: changes over 6 h in another period of the truth, added to the background. */
function tendencyNoise(scale: number): ComponentConfig {
  return { type: "additive", samples: { type: "truth-differences" }, scale, on: "background" };
}

const control: ExperimentConfig = { truth, ...liLetkf };

export const moistModelErrorPresets: Presets = {
  "moist-control": {
    description: "Li's LETKF against a T42 truth with other physics and a diurnal cycle, and no remedy for that",
    config: control,
  },
  "moist-additive": {
    description: "moist-control with additive inflation, from 6-hour changes in a separate truth run",
    config: { ...control, treatments: [tendencyNoise(3)] },
  },
  "moist-ddsm": {
    description: "moist-control with Dee & da Silva's bias estimate and additive inflation: Li's DdSM+",
    config: { ...control, treatments: [{ type: "dee-da-silva", alpha: 0.5, persistence: 0.9 }, tendencyNoise(1.5)] },
  },
  "moist-ldm": {
    description: "moist-control with a trained low-dimensional correction and additive inflation: Li's LDM+",
    config: {
      ...control,
      treatments: [
        { type: "low-dimensional-correction", training: { type: "nature-run", count: 120 } },
        tendencyNoise(1.5),
      ],
    },
  },
};
