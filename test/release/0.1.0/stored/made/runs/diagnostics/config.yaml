version: 1
model:
  type: lorenz-96
  size: 8
  forcing: 2
  damping: 1
  biasAmplitude: 0
  diurnalAmplitude: 0
  stateDependentAmplitude: 0
  forcingNoiseVariance: 0
  step: 0.01
  integrator: rk4
observations:
  type: direct
  errorSd: 1
  everyHours: 6
filter:
  type: letkf
  localization:
    type: box
    cutoff: 2
treatments: []
initialEnsemble:
  aroundTruthSd: 1
members: 4
cycles: 3
spinup: 1
seed: 1
diagnostics:
  - rank-histogram
  - crps
  - ensemble-dimension
  - variable-split
  - desroziers
  - spread-growth
  - bias
  - ensemble-spectrum
  - observation-influence
  - variance-consistency
  - forecast-scores
