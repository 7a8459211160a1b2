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
  errorSd: 10
  everyHours: 12
filter:
  type: ensrf
  localization:
    type: gaspari-cohn
    cutoffKm: 5000
treatments:
  - type: rtps
    alpha: 0.5
members: 4
cycles: 8
spinup: 1
seed: 1
