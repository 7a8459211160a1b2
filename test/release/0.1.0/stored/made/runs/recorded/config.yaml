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
  type: file
  path: /tmp/ensda-release-7JLYT0/inputs/observations.csv
  start: 2024-01-31T00:00
  calendar: standard
filter:
  type: ensrf
  localization:
    type: gaspari-cohn
    cutoffKm: 5000
treatments: []
members: 4
cycles: 3
spinup: 1
seed: 1
analysisEveryHours: 12
