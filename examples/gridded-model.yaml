# A twin experiment with the model of gridded-model.mjs.
model: { type: module, path: gridded-model.mjs }
observations: { type: direct, every: 5, errorSd: 0.2 }
filter: { type: letkf, localization: { type: gaspari-cohn, cutoffKm: 5000 } }
treatments: [{ type: rtps, alpha: 0.3 }]
members: 20
spinup: 20
cycles: 60
