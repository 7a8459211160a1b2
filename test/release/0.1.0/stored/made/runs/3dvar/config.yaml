version: 1
model:
  type: two-level
  truncation: 7
  dragDays: 4
  relaxationDays: 20
  staticStabilityKelvin: 10
  equilibriumContrastKelvin: 80
  spinupDays: 2
observations:
  type: heights
  stations: /tmp/ensda-release-7JLYT0/inputs/stations.csv
  errorSd: 10
  everyHours: 12
filter:
  type: 3dvar
  covariance:
    type: trained
    samples:
      type: ensemble-run
      members: 6
      cycles: 3
      spinup: 2
    varianceFactor: 1
  outerLoops: 1
  tolerance: 0.01
  maxIterations: 3
  varianceSamples: 0
treatments: []
members: 1
cycles: 3
spinup: 1
seed: 1
