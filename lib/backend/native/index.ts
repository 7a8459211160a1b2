import type { Backend, VectorLevel } from "../../core/kernels/backend.js";
import { loadAddon } from "./addon.js";
import { nativeCall } from "./call.js";
import { nativeFilters } from "./filters.js";
import { nativeLinear } from "./linear.js";
import { Localizations } from "./localizations.js";
import { nativeUpdates } from "./updates.js";

/**
 * At most `threads` threads compute at once, however many of this backend's calls are in flight. A family that only passes
 * its arguments on is listed here; one that does more has a file of its own.
 */
export function nativeBackend(threads: number, vectorLevel: VectorLevel): Backend {
  const call = nativeCall(threads, vectorLevel);
  const localizations = new Localizations(call);
  return {
    info: { name: "native", threads, vectorLevel, blas: loadAddon().blas },
    spectral: {
      synthesize: (grid, coefficients, fields, signal) =>
        call("spectral.synthesize", { grid, coefficients, fields }, signal),
      analyze: (grid, fields, coefficients, signal) => call("spectral.analyze", { grid, fields, coefficients }, signal),
      synthesizeWinds: (grid, coefficients, fields, signal) =>
        call("spectral.synthesizeWinds", { grid, coefficients, fields }, signal),
      analyzeWinds: (grid, fields, coefficients, signal) =>
        call("spectral.analyzeWinds", { grid, fields, coefficients }, signal),
    },
    twoLevel: {
      forecast: (model, ensemble, steps, signal) => call("twoLevel.forecast", { model, ensemble, steps }, signal),
      heights: (model, ensemble, heights, signal) => call("twoLevel.heights", { model, ensemble, heights }, signal),
      regrid: (from, source, to, target, signal) => call("twoLevel.regrid", { from, source, to, target }, signal),
    },
    moist: {
      forecast: (model, ensemble, steps, options, signal) =>
        call("moist.forecast", { model, ensemble, steps, options }, signal),
    },
    pressureLevels: {
      interpolate: (problem, states, fields, signal) =>
        call("pressureLevels.interpolate", { problem, states, fields }, signal),
    },
    stochastic: {
      advancePatterns: (grid, patterns, steps, signal) =>
        call("stochastic.advancePatterns", { grid, patterns, steps }, signal),
      forecastTwoLevel: (model, forcing, ensemble, steps, signal) =>
        call("stochastic.forecastTwoLevel", { model, forcing, ensemble, steps }, signal),
    },
    lorenz: {
      forecast: (model, ensemble, steps, noise, signal) =>
        call("lorenz.forecast", { model, ensemble, steps, noise }, signal),
    },
    linear: nativeLinear(call),
    filters: nativeFilters(call, localizations),
    updates: nativeUpdates(call, localizations),
    ensembles: {
      copy: (source, target) => call("ensembles.copy", { source, target }),
      firstUnboundedMember: (ensemble, limit) => call("ensembles.firstUnboundedMember", { ensemble, limit }),
      moments: (ensemble, mean, variance) => call("ensembles.moments", { ensemble, mean, variance }),
      async score(ensemble, truth, weights) {
        const [squaredError, variance] = await call<Float64Array>("ensembles.score", { ensemble, truth, weights });
        return { squaredError, variance };
      },
      multiplySparse: (matrix, input, output) => call("ensembles.multiplySparse", { matrix, input, output }),
      scalePerturbations: (ensemble, factor) => call("ensembles.scalePerturbations", { ensemble, factor }),
      relaxPerturbations: (analysis, background, alpha) =>
        call("ensembles.relaxPerturbations", { analysis, background, alpha }),
      relaxSpread: (analysis, backgroundVariance, alpha) =>
        call("ensembles.relaxSpread", { analysis, backgroundVariance, alpha }),
      addCentredSamples: (ensemble, samples, picks, scale) =>
        call("ensembles.addCentredSamples", { ensemble, samples, picks, scale }),
    },
    inflation: {
      async anderson(problem, given, field, signal) {
        const use = { isSerial: false, signal };
        const localization = given === undefined ? undefined : await localizations.handleFor(problem, given, use);
        return call("inflation.anderson", { problem, localization, field }, signal);
      },
      async localSums(problem, given, sums, signal) {
        const shape = { ensemble: { size: problem?.stateSize } };
        const localization = await localizations.handleFor(shape, given, { isSerial: false, signal });
        return call("inflation.localSums", { problem, localization, sums }, signal);
      },
    },
    hybrid: {
      modulate: (perturbations, fields, increments, signal) =>
        call("hybrid.modulate", { perturbations, fields, increments }, signal),
      demodulate: (perturbations, sensitivities, fields, signal) =>
        call("hybrid.demodulate", { perturbations, sensitivities, fields }, signal),
    },
    matrices: {
      multiply: (first, second, form, product, signal) =>
        call("matrices.multiply", { first, second, form, product }, signal),
      symmetricEigen: (matrix, values, vectors, signal) =>
        call("matrices.symmetricEigen", { matrix, values, vectors }, signal),
      svd: (matrix, values, left, right, signal) => call("matrices.svd", { matrix, values, left, right }, signal),
      cholesky: (matrix, lower, signal) => call("matrices.cholesky", { matrix, lower }, signal),
      solve: (matrix, shape, right, solution, signal) =>
        call("matrices.solve", { matrix, shape, right, solution }, signal),
    },
    modes: {
      innerProducts: (first, second, products, signal) =>
        call("modes.innerProducts", { first, second, products }, signal),
      addCombinations: (weights, basis, target, signal) =>
        call("modes.addCombinations", { weights, basis, target }, signal),
      principalAxes: (vectors, axes, squares, signal) =>
        call("modes.principalAxes", { vectors, axes, squares }, signal),
      async localizedProducts(samples, given, vectors, products, signal) {
        const localization = await localizations.handleFor({ ensemble: vectors }, given, { isSerial: false, signal });
        return call("modes.localizedProducts", { samples, localization, vectors, products }, signal);
      },
    },
    covariance: {
      applySpectral: (root, input, output, signal) => call("covariance.applySpectral", { root, input, output }, signal),
      adjointSpectral: (root, input, output, signal) =>
        call("covariance.adjointSpectral", { root, input, output }, signal),
      convolveRing: (stencil, input, output, signal) =>
        call("covariance.convolveRing", { stencil, input, output }, signal),
      scaleElements: (factors, input, output, signal) =>
        call("covariance.scaleElements", { factors, input, output }, signal),
    },
    minimizer: {
      addScaled: (source, factor, target) => call("minimizer.addScaled", { source, factor, target }),
      squaredLengths: (vectors, squares) => call("minimizer.squaredLengths", { vectors, squares }),
      weigh: (departures, weights, squares) => call("minimizer.weigh", { departures, weights, squares }),
      conjugateStep: (search, products, limits, progress) =>
        call("minimizer.conjugateStep", { search, products, limits, progress }),
    },
    verification: {
      ranks: (ensemble, target, below, ties) => call("verification.ranks", { ensemble, target, below, ties }),
      distances: (ensemble, target, toTarget, betweenMembers) =>
        call("verification.distances", { ensemble, target, toTarget, betweenMembers }),
      principalVariances: (ensemble, weights, variances) =>
        call("verification.principalVariances", { ensemble, weights, variances }),
      principalAxes: (ensemble, weights, variances, axes) =>
        call("verification.principalAxes", { ensemble, weights, variances, axes }),
    },
    sigma: {
      interpolate: (levels, source, target, signal) => call("sigma.interpolate", { levels, source, target }, signal),
    },
  };
}
