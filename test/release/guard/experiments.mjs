/**
 * Small experiments that between them have every component with something to remember. They leave defaults unsaid,
 * and are too short for chaos to amplify the rounding of another CPU.
 */
const lengths = { members: 4, spinup: 1, cycles: 3, seed: 1 };

/** So weakly forced that its long spin-up ends on a steady wave. */
const calmRing = { type: "lorenz-96", size: 8, forcing: 2 };
const box = { type: "box", cutoff: 2 };
const taper = { type: "gaspari-cohn", cutoff: 3 };
const ring = {
  model: calmRing,
  observations: { type: "direct" },
  filter: { type: "letkf", localization: box },
  initialEnsemble: { aroundTruthSd: 1 },
  ...lengths,
};

const twoLevel = { type: "two-level", truncation: 7, spinupDays: 2 };
const localization = { type: "gaspari-cohn", cutoffKm: 5000 };
export const sphere = {
  model: twoLevel,
  observations: { type: "heights", stations: "stations.csv" },
  filter: { type: "ensrf", localization },
  ...lengths,
};

const trained = { type: "trained", samples: { type: "ensemble-run", members: 6, cycles: 3, spinup: 2 } };
const analysis = { type: "3dvar", covariance: { type: "climatological", count: 30, varianceFactor: 1 } };
const treated = (...treatments) => ({ ...ring, treatments });

export const CONFIGS = {
  adaptive: treated({ type: "adaptive-inflation" }, { type: "adaptive-observation-error" }),
  anderson: treated({ type: "anderson-inflation" }, { type: "random-rotation" }),
  "augmented-bias": treated({ type: "augmented-bias" }, { type: "rtpp", alpha: 0.5 }),
  "dee-da-silva": treated({ type: "dee-da-silva", alpha: 0.1 }),
  correction: {
    ...treated({ type: "low-dimensional-correction", training: { type: "nature-run", count: 40 } }),
    truth: { ...calmRing, biasAmplitude: 0.1 },
  },
  "time-lagged": { ...ring, filter: { type: "time-lagged", base: ring.filter } },
  "4dvar": { ...ring, filter: { ...analysis, type: "4dvar" }, members: 1 },
  hybrid: { ...ring, filter: { type: "hybrid", analysis, perturbations: ring.filter, localization: taper } },
  eda: { ...ring, filter: { type: "eda", analysis, ensembleVariances: {}, backgroundNoise: {} } },
  rescaling: { ...ring, filter: { type: "etkf-rescaling", analysis, staticMerge: {} } },
  diagnostics: {
    ...ring,
    diagnostics: [
      ...["rank-histogram", "crps", "ensemble-dimension", "variable-split", "desroziers", "spread-growth", "bias"],
      ...["ensemble-spectrum", "observation-influence", "variance-consistency", "forecast-scores"],
    ],
  },
  "two-level": {
    ...sphere,
    truth: { ...twoLevel, truncation: 10 },
    treatments: [{ type: "additive", samples: { type: "truncation-error", count: 8 }, scale: 1 }],
    diagnostics: ["spectra", "zonal-mean", "energy-growth"],
  },
  stochastic: { ...sphere, model: { ...twoLevel, skeb: { amplitude: 1 }, sppt: { sd: 0.5 } } },
  "3dvar": { ...sphere, filter: { type: "3dvar", covariance: trained, maxIterations: 3 }, members: 1 },
  recorded: {
    ...sphere,
    observations: { type: "file", path: "observations.csv", start: "2024-01-31T00:00" },
    analysisEveryHours: 12,
  },
};

const sites = Array.from({ length: 12 }, (_, index) => `${-55 + 10 * index},${(index * 97) % 360}`);
const timeOf = (index) => new Date(Date.UTC(2024, 0, 31, 12 * (index + 1))).toISOString();

export const TEXT_INPUTS = {
  "stations.csv": ["lat,lon", ...sites],
  "observations.csv": [
    "time,lat,lon,pressure_hpa,variable,value,error",
    ...sites.map((site, index) => `${timeOf(index % 6)},${site},500,u,${index},2`),
  ],
};

/** With a treatment of the user's own that has something to remember. */
export function experimentOfObjects(ensda, cycles) {
  const model = ensda.lorenz96({ size: 8, forcing: 2 });
  const ageing = {
    name: "ageing",
    start() {
      const age = new Float64Array(1);
      return {
        afterFilter({ ensemble }) {
          age[0]++;
          ensemble.values[0] += 0.01 * age[0];
        },
        save: () => ({ age }),
        restore: (saved) => age.set(saved.age),
      };
    },
  };
  return {
    ...{ ...lengths, cycles, model, initialEnsemble: ring.initialEnsemble },
    observations: ensda.direct(),
    filter: ensda.letkf({ localization: ensda.box({ cutoff: 2 }) }),
    treatments: [ensda.andersonInflation(), ageing],
  };
}
