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
  type: eda
  analysis:
    type: 3dvar
    covariance:
      type: climatological
      count: 30
      varianceFactor: 1
    outerLoops: 1
    tolerance: 0.01
    maxIterations: 100
    varianceSamples: 0
  backgrounds: cycled
  backgroundNoise: {}
  observationCorrelations: []
  ensembleVariances:
    usedBy: control
    floor: 0.25
treatments: []
initialEnsemble:
  aroundTruthSd: 1
members: 4
cycles: 3
spinup: 1
seed: 1
