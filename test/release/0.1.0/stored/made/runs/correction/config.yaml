version: 1
truth:
  type: lorenz-96
  size: 8
  forcing: 2
  damping: 1
  biasAmplitude: 0.1
  diurnalAmplitude: 0
  stateDependentAmplitude: 0
  forcingNoiseVariance: 0
  step: 0.01
  integrator: rk4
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
treatments:
  - type: low-dimensional-correction
    training:
      type: nature-run
      count: 40
initialEnsemble:
  aroundTruthSd: 1
members: 4
cycles: 3
spinup: 1
seed: 1
