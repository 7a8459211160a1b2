import type { ExperimentConfig } from "../config.js";
import type { Presets } from "./preset.js";

/** The settings of Li (2007), section 3.5. A month is scored. */
export const liLetkf: ExperimentConfig = {
  model: { type: "moist", truncation: 30 },
  observations: { type: "soundings" },
  filter: { type: "letkf", localization: { type: "grid-box", halfWidth: 3, sigma: 1.5, halfDepth: 0 } },
  treatments: [{ type: "constant-inflation", covarianceFactor: 1.05, on: "background" }],
  initialEnsemble: { lagHours: 6 },
  members: 30,
  cycles: 120,
  spinup: 40,
  seed: 1,
};

export const moistPresets: Presets = {
  "moist-letkf": {
    description: "Li's perfect-model LETKF on the moist model: T30, 30 members, u, v, T, q and surface pressure",
    // The best cell of Li's table 3.1 on this model. With Li's own, the spread is nearly twice the error.
    config: {
      ...liLetkf,
      filter: { type: "letkf", localization: { type: "grid-box", halfWidth: 3, halfDepth: 0 } },
      treatments: [{ type: "constant-inflation", covarianceFactor: 1.04, on: "background" }],
    },
  },
};
