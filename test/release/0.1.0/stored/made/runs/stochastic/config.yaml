version: 1
model:
  type: two-level
  truncation: 7
  dragDays: 4
  relaxationDays: 20
  staticStabilityKelvin: 10
  equilibriumContrastKelvin: 80
  spinupDays: 2
  skeb:
    amplitude: 1
    lengthKm: 0
    timeHours: 6
  sppt:
    sd: 0.5
    lengthKm: 500
    timeHours: 6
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
treatments: []
members: 4
cycles: 3
spinup: 1
seed: 1
