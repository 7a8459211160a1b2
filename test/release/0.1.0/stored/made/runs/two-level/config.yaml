version: 1
truth:
  type: two-level
  truncation: 10
  dragDays: 4
  relaxationDays: 20
  staticStabilityKelvin: 10
  equilibriumContrastKelvin: 80
  spinupDays: 2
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
  type: ensrf
  localization:
    type: gaspari-cohn
    cutoffKm: 5000
treatments:
  - type: additive
    samples:
      type: truncation-error
      count: 8
    scale: 1
    on: analysis
members: 4
cycles: 3
spinup: 1
seed: 1
diagnostics:
  - spectra
  - zonal-mean
  - energy-growth
