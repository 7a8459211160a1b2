// Valid arguments for every kernel of a backend. Plain JavaScript, so that worker threads can import it as it is.
import { createHash } from "node:crypto";

const NOISE = Float64Array.from({ length: 65521 }, (_, index) => Math.sin(index * index));

/** Values in ±1 that differ with `offset`, in shared or ordinary memory. */
function noise(length, offset, shared) {
  const values = new Float64Array(shared ? new SharedArrayBuffer(8 * length) : length);
  for (let filled = 0, from = offset * 97; filled < length; from = 0) {
    const run = NOISE.subarray(from, from + length - filled);
    values.set(run, filled);
    filled += run.length;
  }
  return values;
}

export function twoLevelModel(truncation, latitudes) {
  return {
    truncation,
    latitudes,
    longitudes: 2 * latitudes,
    stepSeconds: 600,
    diffusionSeconds: 21600,
    dragSeconds: 345600,
    relaxationSeconds: 1728000,
    staticStabilityKelvin: 20,
    equilibriumContrastKelvin: 80,
  };
}

function spiral(count) {
  const coordinates = new Float64Array(2 * count);
  for (let point = 0; point < count; point++) {
    coordinates[2 * point] = (Math.asin((2 * point + 1) / count - 1) * 180) / Math.PI;
    coordinates[2 * point + 1] = (point * 137.5) % 360;
  }
  return { geometry: { kind: "sphere" }, count, coordinates };
}

/** Large arguments are too much work to run inline; small ones are not. No size is a multiple of a vector's. */
function builders({ large, shared }) {
  let offset = 0;
  const array = (length) => noise(length, ++offset, shared);
  const ensemble = (members, size) => ({ members, size, values: array(members * size) });
  const members = large ? 21 : 3;
  const size = large ? 100_003 : 11;
  const model = large ? twoLevelModel(42, 64) : twoLevelModel(5, 8);
  const coarse = large ? twoLevelModel(31, 48) : twoLevelModel(3, 6);
  const [points, observations] = large ? [3001, 203] : [11, 5];
  return {
    large,
    array,
    ensemble,
    members,
    size,
    model,
    coarse,
    ringPoints: large ? 10_007 : 11,
    plain: () => ensemble(members, size),
    coefficients: () => array(2 * members * (model.truncation + 1) * (model.truncation + 2)),
    fields: () => array(2 * members * model.latitudes * model.longitudes),
    states: (grid, fields = 5) => ensemble(members, fields * grid.latitudes * grid.longitudes),
    patterns: ({ truncation } = model) => ({
      coefficients: ensemble(members, (truncation + 1) * (truncation + 2)),
      deviations: array(truncation + 1).fill(0.1),
      correlation: 0.8,
      keys: array(4 * members).map((value) => Math.floor(2 ** 31 * (value + 1))),
    }),
    problem: () => ({
      ensemble: ensemble(members, 3 * points),
      predictions: ensemble(members, observations),
      values: array(observations),
      errorVariances: array(observations).fill(0.5),
    }),
    localization: () => ({
      taper: { kind: "gaspari-cohn", cutoff: 6000 },
      state: spiral(points),
      observations: spiral(observations),
    }),
    matrix: (rows) => ({
      rowStarts: Int32Array.from({ length: rows + 1 }, (_, row) => 3 * row),
      columns: Int32Array.from({ length: 3 * rows }, (_, entry) => (entry * 7919) % size),
      weights: array(3 * rows),
    }),
  };
}

function heatingOf({ array, model: { truncation } }) {
  const rates = () => array((truncation + 1) * (truncation + 2)).map((value) => 1e-6 * value);
  return { steady: rates(), diurnal: rates(), eddyPerSecond: 1e-6, startSeconds: 7200 };
}

/** Three levels over low hills, with rain, in a state that is noisy but physical. */
function moistForecast({ array, ensemble, members, large, patterns }) {
  const grid = { truncation: large ? 15 : 3, latitudes: large ? 24 : 6, longitudes: large ? 48 : 12 };
  const points = grid.latitudes * grid.longitudes;
  const rates = () => array(3 * (grid.truncation + 1)).map((value) => 1e-5 * (1 + value));
  const model = {
    ...grid,
    sigma: Float64Array.of(0.9, 0.6, 0.2),
    halfSigma: Float64Array.of(1, 0.75, 0.4, 0),
    stepSeconds: 600,
    segmentSteps: 2,
    filterStrength: 0.1,
    filterShare: 0.53,
    surfaceGeopotential: array(points).map((value) => 500 * value),
    landFraction: array(points).map(Math.abs),
    diffusion: { vorticity: rates(), divergence: rates(), scalars: rates(), lapseKelvin: array(3) },
    physics: {
      kind: "full",
      diurnalCycle: true,
      seasonalCycle: true,
      startDay: 0,
      condensation: { relaxationHours: 4, relativeHumidity: 0.9 },
    },
  };
  const typical = [9, 9, 9, 5, 5, 5, 280, 260, 230, 0.01, 0.003, 1e-4, 1e5];
  const states = ensemble(members, typical.length * points);
  for (let at = 0; at < states.values.length; at++) {
    states.values[at] = typical[Math.floor(at / points) % typical.length] * (1 + 0.01 * states.values[at]);
  }
  const [skeb, sppt] = [1e-5, 0.05].map((scale) => ({ patterns: patterns(grid), scale }));
  return [model, states, 3, { startHours: 6, accumulate: ensemble(members, 2 * points + 2), skeb, sppt }];
}

const orderOf = ({ large }) => (large ? 251 : 5);

/** Its diagonal dominates, so its lower triangle is that of a positive-definite matrix. */
function squareMatrix(b) {
  const order = orderOf(b);
  const square = b.ensemble(order, order);
  for (let row = 0; row < order; row++) square.values[row * (order + 1)] += order + 1;
  return square;
}

function spectralRoot({ array, model: grid }) {
  const degrees = grid.truncation + 1;
  const factors = array(5 * grid.latitudes * grid.longitudes);
  return { grid, windLevels: 2, scalars: 1, roots: array(25 * degrees), balance: array(6 * degrees), factors };
}

const spectralControls = ({ ensemble, members, model: { truncation } }) =>
  ensemble(members, 5 * (truncation + 1) * (truncation + 2));

/** For each kernel: its arguments, the positions of those that it only writes, and whether a signal follows them. */
export const kernelCases = {
  "spectral.synthesize": { make: (b) => [b.model, b.coefficients(), b.fields()], outputs: [2], signal: true },
  "spectral.analyze": { make: (b) => [b.model, b.fields(), b.coefficients()], outputs: [2], signal: true },
  "spectral.synthesizeWinds": { make: (b) => [b.model, b.coefficients(), b.fields()], outputs: [2], signal: true },
  "spectral.analyzeWinds": { make: (b) => [b.model, b.fields(), b.coefficients()], outputs: [2], signal: true },
  "twoLevel.forecast": { make: (b) => [b.model, b.states(b.model), 2], signal: true },
  "twoLevel.heights": { make: (b) => [b.model, b.states(b.model), b.states(b.model, 2)], outputs: [2], signal: true },
  "twoLevel.regrid": {
    make: (b) => [b.model, b.states(b.model), b.coarse, b.states(b.coarse)],
    outputs: [3],
    signal: true,
  },
  // The model's arrays are copied before the call returns, so the first that can be lost is the ensemble's.
  "moist.forecast": { make: moistForecast, signal: true, firstLent: 1 },
  "stochastic.advancePatterns": { make: (b) => [b.model, b.patterns(), 40], signal: true },
  "stochastic.forecastTwoLevel": {
    make: (b) => {
      const [skeb, sppt] = [1e-5, 0.05].map((scale) => ({ patterns: b.patterns(), scale }));
      return [b.model, { skeb, sppt, heating: heatingOf(b) }, b.states(b.model), 1];
    },
    signal: true,
  },
  "lorenz.forecast": {
    make: (b) => [
      { system: "lorenz-96", integrator: "rk4", step: 0.01, forcing: b.array(b.ringPoints), damping: 1 },
      b.ensemble(b.members, b.ringPoints),
      3,
      b.ensemble(b.members, 3 * b.ringPoints),
    ],
    signal: true,
  },
  "linear.twoLevel": { make: (b) => [b.model, heatingOf(b), b.states(b.model), 1], signal: true },
  "linear.heights": { make: (b) => [b.model, b.states(b.model)], signal: true },
  "linear.lorenz": { make: (b) => kernelCases["lorenz.forecast"].make(b), signal: true },
  "filters.ensrf": { make: (b) => [b.problem(), b.localization()], signal: true },
  "filters.etkf": { make: (b) => [b.problem()], signal: true },
  "filters.letkf": { make: (b) => [b.problem(), b.localization()], signal: true },
  "verification.ranks": {
    make: (b) => [b.plain(), b.array(b.size), b.array(b.size), b.array(b.size)],
    outputs: [2, 3],
  },
  "verification.distances": {
    make: (b) => [b.plain(), b.array(b.size), b.array(b.size), b.array(b.size)],
    outputs: [2, 3],
  },
  "verification.principalVariances": { make: (b) => [b.plain(), b.array(b.size), b.array(b.members)], outputs: [2] },
  "verification.principalAxes": {
    make: (b) => [b.plain(), b.array(b.size), b.array(b.members), b.array(b.members * b.members)],
    outputs: [2, 3],
  },
  "inflation.anderson": {
    make: (b) => {
      const problem = b.problem();
      const filled = (value) => b.array(problem.ensemble.size).fill(value);
      const bounds = { minimumFactor: 1, maximumFactor: 9, minimumSd: 0.5 };
      return [problem, b.localization(), { factors: filled(1.5), sds: filled(0.5), ...bounds }];
    },
    signal: true,
  },
  "inflation.localSums": {
    make: (b) => {
      const localization = b.localization();
      const { state, observations } = localization;
      const problem = { terms: b.ensemble(3, observations.count), stateSize: state.count };
      return [problem, localization, b.ensemble(3, state.count)];
    },
    outputs: [2],
    signal: true,
  },
  "minimizer.addScaled": { make: (b) => [b.plain(), 0.3, b.plain()] },
  "minimizer.squaredLengths": { make: (b) => [b.plain(), b.array(b.members)], outputs: [1] },
  "minimizer.weigh": { make: (b) => [b.plain(), b.array(b.size).map(Math.abs), b.array(b.members)], outputs: [2] },
  "minimizer.conjugateStep": {
    make: (b) => {
      const search = { solution: b.plain(), residual: b.plain(), direction: b.plain() };
      return [search, b.plain(), b.array(b.members), b.ensemble(b.members, 4)];
    },
    outputs: [3],
  },
  "covariance.applySpectral": {
    make: (b) => [spectralRoot(b), spectralControls(b), b.states(b.model)],
    outputs: [2],
    signal: true,
  },
  "covariance.adjointSpectral": {
    make: (b) => [spectralRoot(b), b.states(b.model), spectralControls(b)],
    outputs: [2],
    signal: true,
  },
  "covariance.convolveRing": {
    make: (b) => [
      { points: b.ringPoints, fields: 2, reach: 5, weights: b.array(44) },
      b.ensemble(b.members, 2 * b.ringPoints),
      b.ensemble(b.members, 2 * b.ringPoints),
    ],
    outputs: [2],
    signal: true,
  },
  "covariance.scaleElements": { make: (b) => [b.array(b.size), b.plain(), b.plain()], outputs: [2], signal: true },
  "modes.innerProducts": {
    make: (b) => [b.plain(), b.ensemble(2, b.size), b.ensemble(b.members, 2)],
    outputs: [2],
    signal: true,
  },
  "modes.addCombinations": { make: (b) => [b.ensemble(b.members, 2), b.ensemble(2, b.size), b.plain()], signal: true },
  "matrices.multiply": {
    make: (b) => [b.ensemble(b.members, 7), b.plain(), "AtB", b.ensemble(7, b.size)],
    outputs: [3],
    signal: true,
  },
  "matrices.symmetricEigen": {
    make: (b) => [squareMatrix(b), b.array(orderOf(b)), squareMatrix(b)],
    outputs: [1, 2],
    signal: true,
  },
  "matrices.svd": {
    make: (b) => {
      const size = 9 * orderOf(b);
      return [
        b.ensemble(b.members, size),
        b.array(b.members),
        b.ensemble(b.members, b.members),
        b.ensemble(b.members, size),
      ];
    },
    outputs: [1, 2, 3],
    signal: true,
  },
  "matrices.cholesky": { make: (b) => [squareMatrix(b), squareMatrix(b)], outputs: [1], signal: true },
  "matrices.solve": {
    make: (b) => [squareMatrix(b), "full", b.ensemble(orderOf(b), 3), b.ensemble(orderOf(b), 3)],
    outputs: [3],
    signal: true,
  },
  "modes.principalAxes": {
    make: (b) => [b.plain(), b.ensemble(b.members, b.members), b.array(b.members)],
    outputs: [1, 2],
    signal: true,
  },
  "modes.localizedProducts": {
    make: (b) => {
      const { state } = b.localization();
      const localization = { taper: { kind: "box", cutoff: 1500 }, state, observations: b.localization().state };
      const fields = (members) => b.ensemble(members, 3 * state.count);
      return [{ left: fields(b.members), right: fields(b.members) }, localization, fields(2), fields(2)];
    },
    outputs: [3],
    signal: true,
  },
  "updates.applyWeights": {
    make: (b) => {
      const [points, coarse] = b.large ? [3001, 101] : [11, 4];
      const { columns, ...rest } = b.matrix(points);
      const matrix = { ...rest, columns: columns.map((column) => column % coarse) };
      const pointOfElement = Int32Array.from({ length: 3 * points }, (_, element) => element % points);
      return [
        b.ensemble(b.members, 3 * points),
        b.ensemble(b.members, b.members * coarse),
        { points, matrix, pointOfElement },
      ];
    },
    signal: true,
  },
  "updates.denkf": { make: (b) => [b.problem(), b.localization()], signal: true },
  "updates.stochasticEnkf": {
    make: (b) => [b.problem(), b.problem().predictions, b.localization()],
    signal: true,
  },
  "updates.excessVariance": {
    make: (b) => [b.plain(), b.plain(), b.array(b.size), b.ensemble(b.members, b.members)],
    outputs: [3],
    signal: true,
  },
  "updates.rotatePerturbations": { make: (b) => [b.plain(), b.array(b.members * (b.members - 1))], signal: true },
  "ensembles.copy": { make: (b) => [b.plain(), b.plain()], outputs: [1] },
  "ensembles.firstUnboundedMember": { make: (b) => [b.plain(), 2], acceptsNaN: true },
  "ensembles.moments": { make: (b) => [b.plain(), b.array(b.size), b.array(b.size)], outputs: [1, 2] },
  "ensembles.score": { make: (b) => [b.plain(), b.array(b.size), b.array(b.size)] },
  "ensembles.multiplySparse": { make: (b) => [b.matrix(1031), b.plain(), b.ensemble(b.members, 1031)], outputs: [2] },
  "ensembles.scalePerturbations": { make: (b) => [b.plain(), b.array(b.size)] },
  "ensembles.relaxPerturbations": { make: (b) => [b.plain(), b.plain(), 0.5] },
  "sigma.interpolate": {
    make: (b) => {
      const ground = () => b.array(b.ringPoints).map((value) => 1e4 * value);
      const levels = {
        sourceGeopotential: ground(),
        sourcePascals: Float64Array.of(0, 20000, 10000),
        sourceSigma: Float64Array.of(0.9, 0.3, 0),
        targetSigma: Float64Array.of(0.95, 0.08),
        targetGeopotential: ground(),
      };
      const source = b.ensemble(b.members, 13 * b.ringPoints);
      source.values.forEach((value, index) => {
        source.values[index] = (index % source.size < 12 * b.ringPoints ? 250 : 9e4) * (1 + 0.1 * value);
      });
      return [levels, source, b.ensemble(b.members, 9 * b.ringPoints)];
    },
    outputs: [2],
    signal: true,
  },
  "pressureLevels.interpolate": {
    make: (b) => {
      const problem = {
        sigma: Float64Array.of(0.9, 0.6, 0.2),
        halfSigma: Float64Array.of(1, 0.75, 0.4, 0),
        surfaceHeights: b.array(b.ringPoints),
        pressuresPa: Float64Array.of(2.5, 0.7),
        metresPerKelvin: 29,
        lapseKelvinPerMetre: 0.0065,
      };
      const states = b.ensemble(b.members, 13 * b.ringPoints);
      for (let at = 0; at < states.values.length; at++) states.values[at] = 3 + 2 * states.values[at];
      return [problem, states, b.ensemble(b.members, 10 * b.ringPoints)];
    },
    firstLent: 1,
    outputs: [2],
    signal: true,
  },
  "hybrid.modulate": {
    make: (b) => [
      b.ensemble(b.members, 3 * b.ringPoints),
      b.ensemble(2, b.members * b.ringPoints),
      b.ensemble(2, 3 * b.ringPoints),
    ],
    signal: true,
  },
  "hybrid.demodulate": {
    make: (b) => [
      b.ensemble(b.members, 3 * b.ringPoints),
      b.ensemble(2, 3 * b.ringPoints),
      b.ensemble(2, b.members * b.ringPoints),
    ],
    outputs: [2],
    signal: true,
  },
  "ensembles.relaxSpread": {
    make: (b) => {
      const analysis = b.plain();
      return [analysis, b.plain().values.subarray(0, analysis.size).fill(2), 0.5];
    },
  },
  "ensembles.addCentredSamples": {
    make: (b) => [b.plain(), b.plain(), Int32Array.from({ length: b.members }, (_, k) => (2 * k) % b.members), 1.4],
  },
};

export function argumentsOf(name, { large = false, shared = false } = {}) {
  return kernelCases[name].make(builders({ large, shared }));
}

export function callKernel(backend, name, args) {
  const [family, kernel] = name.split(".");
  return backend[family][kernel](...args);
}

/** Every value among the arguments, at any depth, with the means to replace it. */
export function placesIn(holder, path = []) {
  return Object.entries(holder).flatMap(([key, value]) => {
    const place = { path: [...path, key], value, replace: (other) => Object.assign(holder, { [key]: other }) };
    const nested = typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
    return nested ? [place, ...placesIn(value, place.path)] : [place];
  });
}

export function arraysIn(args) {
  return placesIn(args).filter(({ value }) => ArrayBuffer.isView(value));
}

/** A digest of every bit of the arguments' arrays, and of a result. */
export function digest(args, result) {
  const hash = createHash("sha1").update(JSON.stringify([result]));
  for (const { value } of arraysIn(args)) if (value.length > 0) hash.update(value);
  return hash.digest("hex");
}

export async function digestOfCall(backend, name, options) {
  const args = argumentsOf(name, options);
  return digest(args, await callKernel(backend, name, args));
}

/** A forecast that would take hours: it ends only by being cancelled. */
export function endlessForecast(backend, { shared = true, signal } = {}) {
  const [model, ensemble] = argumentsOf("twoLevel.forecast", { shared });
  return backend.twoLevel.forecast(model, ensemble, 2 ** 31 - 1, signal);
}
