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
  type: 4dvar
  covariance:
    type: climatological
    count: 30
    varianceFactor: 1
  outerLoops: 1
  tolerance: 0.01
  maxIterations: 100
  varianceSamples: 0
treatments: []
initialEnsemble:
  aroundTruthSd: 1
members: 1
cycles: 3
spinup: 1
seed: 1
