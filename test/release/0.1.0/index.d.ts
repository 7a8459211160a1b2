import { z } from 'zod';

/** Member after member: element i of member k is `values[k * size + i]`. */
interface Ensemble {
    readonly members: number;
    readonly size: number;
    readonly values: Float64Array;
}
/**
 * A zeroed ensemble in shared memory. Shared memory cannot be detached, so native threads work on it in place;
 * any other array is copied in and out. The garbage collector does not weigh it: allocate once a run, not once a cycle.
 */
declare function sharedEnsemble(members: number, size: number): Ensemble;
/** A view, not a copy, of one member. */
declare function memberOf(ensemble: Ensemble, member: number): Float64Array;

/** The space in which distances are measured. */
type Geometry = 
/** Coordinates are (latitude, longitude) in degrees; distances are great circles in km on EARTH_RADIUS_KM. */
{
    readonly kind: "sphere";
}
/** One to three axes in any one unit. An axis wraps round at its period; 0 means that it does not. */
 | {
    readonly kind: "cartesian";
    readonly periods: readonly number[];
}
/** Your own distance function. */
 | CustomGeometry;
/**
 * A space of your own, such as a river network, a graph or an anisotropic metric. Give the state's locations and the
 * observations' the same geometry object, and give the taper a `cutoff` in the unit that `distance` returns.
 *
 * The EnSRF and the LETKF still run natively: `distance` is called on the main thread to make a table of the pairs
 * within the cutoff, which is kept for as long as the same two `Locations` objects are used. So both functions must
 * always give the same answer to the same question. `vertical` coordinates work as in any other geometry.
 *
 * @example
 * const cityBlocks: Geometry = {
 *   kind: "custom",
 *   dimensions: 2,
 *   distance: (a, b) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]),
 * };
 */
interface CustomGeometry {
    readonly kind: "custom";
    /** Coordinates a point, one or more. They mean whatever `distance` takes them to mean: a node's number will do. */
    readonly dimensions: number;
    /**
     * The distance from a point (of the state, or another observation) to an observation: zero or more, and Infinity if
     * the two are not connected. It should be symmetric. The arrays are reused, so do not keep or change them.
     */
    distance(point: Float64Array, observation: Float64Array): number;
    /**
     * A shortcut for large problems; without it every point is measured against every observation. It is called once a
     * table, so it may build an index. It returns a search: the indices of the observations that may lie within `cutoff`
     * of a point, in any order. Extra and repeated ones do no harm, but one that is left out gets no weight there.
     */
    neighbours?(observations: Locations, cutoff: number): (point: Float64Array) => Iterable<number>;
}
/** Points in a geometry. Never change one after use: backends keep neighbour lists for as long as it lives. */
interface Locations {
    readonly geometry: Geometry;
    readonly count: number;
    /** Point after point: count × 2 on the sphere, count × periods.length or count × dimensions otherwise. */
    readonly coordinates: Float64Array;
    /** A vertical coordinate a point, such as ln(pressure). NaN marks a point that belongs to every height. */
    readonly vertical?: Float64Array;
}
/** Locations of a state, where several elements may share one point. */
interface StateLocations extends Locations {
    /** The point of each state element. By default element i is at point i % count: whole fields, one after another. */
    readonly pointOfElement?: Int32Array;
}
/** A weight as a function of distance d, in the geometry's unit. It is zero beyond the cutoff. */
type Taper = {
    /** On cartesian axes: the cutoff bounds the gap along each axis, in place of d. Not for Gaspari–Cohn. */
    readonly square?: boolean;
} & ({
    readonly kind: "gaspari-cohn";
    readonly cutoff: number;
}
/** exp(−d² / 2σ²) for d ≤ cutoff. */
 | {
    readonly kind: "gaussian";
    readonly cutoff: number;
    readonly sigma: number;
}
/** 1 for d ≤ cutoff. */
 | {
    readonly kind: "box";
    readonly cutoff: number;
});

/** A state made of whole fields on a Gaussian grid: u on each level, v on each level, then the scalars. */
interface SphericalFields {
    readonly grid: SpectralGrid;
    readonly windLevels: number;
    /** Every other field, such as temperature on each level and surface pressure. */
    readonly scalars: number;
}
/**
 * A square root of a covariance on the sphere. Its variables are vorticity on each level, divergence on each level and
 * the scalars, on the unit sphere. A control vector has a set of coefficients for each, laid out as a spectrum is.
 */
interface SpectralRoot extends SphericalFields {
    /** variables × variables × (T + 1): for each total wavenumber, a root of the covariance of the unbalanced parts. */
    readonly roots: Float64Array;
    /**
     * (variables − levels) × levels × (T + 1): how much of each level's Φ is added to divergence and the scalars, where
     * ∇²Φ = ∇·(sin φ ∇ψ).
     */
    readonly balance: Float64Array;
    /** Multiplies each element of the state, last of all. */
    readonly factors: Float64Array;
}
/** output(a, j) = Σ over fields b and |k| ≤ reach of weights(a, b, reach + k) × input(b, j + k), round a ring. */
interface RingStencil {
    readonly points: number;
    readonly fields: number;
    /** At most half the points. */
    readonly reach: number;
    readonly weights: Float64Array;
}
/** Each fills every member of `output` from that member of `input`. */
interface CovarianceKernels {
    applySpectral(root: SpectralRoot, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
    adjointSpectral(root: SpectralRoot, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
    convolveRing(stencil: RingStencil, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
    scaleElements(factors: Float64Array, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
}

/**
 * The ensemble part of a hybrid increment. A member of `fields` holds one field of weights for each perturbation, and
 * element i of a state lies at point i % (a field's length).
 */
interface HybridKernels {
    /** Adds Σₖ perturbationₖ ∘ fieldₖ to each increment. */
    modulate(perturbations: Ensemble, fields: Ensemble, increments: Ensemble, signal?: AbortSignal): Promise<void>;
    /** The transpose, which fills `fields`. */
    demodulate(perturbations: Ensemble, sensitivities: Ensemble, fields: Ensemble, signal?: AbortSignal): Promise<void>;
}

/** A Gaussian for each element's inflation λ of the variance. All values are positive. */
interface InflationField {
    /** The means: on entry, those by which the ensemble was inflated. */
    readonly factors: Float64Array;
    readonly sds: Float64Array;
    readonly minimumFactor: number;
    readonly maximumFactor: number;
    /** A standard deviation at or below this stays as it is. */
    readonly minimumSd: number;
}
interface LocalSumsProblem {
    /** Rows ("members") of one value an observation. */
    readonly terms: Ensemble;
    /** The number of elements that the state's locations describe. */
    readonly stateSize: number;
}
interface InflationKernels {
    /**
     * Updates `field` in place by each observation in turn (Anderson 2009), given the inflated background, which is only
     * read. With γ = weight × |correlation|, the innovation has the variance θ² = (1 + γ(√λ − 1))² σ² + r, where σ² is the
     * predictions' variance with the entry value of that same factor divided out. The new mean is the mode of the prior
     * times the likelihood's tangent. The new sd matches the fall of the exact posterior over one old sd, and never grows.
     */
    anderson(problem: AnalysisProblem, localization: LocalizationProblem | undefined, field: InflationField, signal?: AbortSignal): Promise<void>;
    /** Fills each row of `sums` with Σ weight × term over the observations, for each point of the state. */
    localSums(problem: LocalSumsProblem, localization: LocalizationProblem, sums: Ensemble, signal?: AbortSignal): Promise<void>;
}

declare const INTEGRATORS: readonly ["rk4", "implicit-midpoint"];
/**
 * The implicit midpoint rule iterates m ← x + ½ Δt f(m) from m = x, until Σ (change in m)² ≤ 1e-26 Σ (1 + x²), and
 * steps to 2m − x. A member that has not converged after 100 iterations becomes NaN.
 */
type Integrator = (typeof INTEGRATORS)[number];
interface Stepping {
    readonly integrator: Integrator;
    /** In the model's time units. */
    readonly step: number;
}
interface Ring$1 extends Stepping {
    /** Fⱼ at each of the ring's points, of which there are at least four. */
    readonly forcing: Float64Array;
    readonly damping: number;
}
type LorenzParameters = 
/** A member is x, y, z. */
(Stepping & {
    readonly system: "lorenz-63";
    readonly sigma: number;
    readonly rho: number;
    readonly beta: number;
})
/** ẋⱼ = xⱼ₋₁ (xⱼ₊₁ − xⱼ₋₂) − γ xⱼ + Fⱼ + cⱼ xⱼ, where `feedback`, if given, is cⱼ at each point. */
 | (Ring$1 & {
    readonly system: "lorenz-96";
    readonly feedback?: Float64Array;
})
/**
 * A member is the fields x, h, ḣ. With w = (1 − η) x + η h and (L h)ⱼ = hⱼ − α² (hⱼ₋₁ − 2hⱼ + hⱼ₊₁),
 * ẋⱼ = xⱼ₋₁ wⱼ₊₁ − xⱼ₋₂ wⱼ₋₁ − γ xⱼ + Fⱼ and ε² ḧ = x − L h. A step is half a step of x by the integrator with h held,
 * a whole step of the waves by the implicit midpoint rule, solved directly, with x held, and the other half of x.
 */
 | (Ring$1 & {
    readonly system: "slow-fast";
    readonly eta: number;
    readonly alphaSquared: number;
    readonly epsilon: number;
});
interface LorenzKernels {
    /**
     * Steps in place. A member that blows up comes back non-finite, and leaves the others as they would have been.
     * `noise` is for rings: each of its members holds, step after step, what is added to Fⱼ throughout that step.
     */
    forecast(model: LorenzParameters, ensemble: Ensemble, steps: number, noise: Ensemble | undefined, signal?: AbortSignal): Promise<void>;
}

/**
 * A random pattern for each member. A step takes every coefficient c to ρ c + √(1 − ρ²) σ ε. At step s of a call,
 * doubles 4b…4b + 3 get their ε from the Threefry words w of the counter (b, s, 0, 0): with u = (w + ½) / 2³², each
 * pair of words gives √(−2 ln u₁) times the cosine and the sine of 2π (u₂ − ½).
 */
interface Patterns {
    /** One set of spherical-harmonic coefficients a member, advanced in place. */
    readonly coefficients: Ensemble;
    /** The standard deviation of a real harmonic of each degree 0…T. The field's variance is Σ (2n + 1) σ². */
    readonly deviations: Float64Array;
    /** ρ, from one step to the next. */
    readonly correlation: number;
    /** Four 32-bit words a member, new for each call. */
    readonly keys: Float64Array;
}
interface ScaledPatterns {
    readonly patterns: Patterns;
    readonly scale: number;
}
/** Each model's kernel says how it applies them. */
interface RandomForcing {
    readonly skeb?: ScaledPatterns;
    readonly sppt?: ScaledPatterns;
}
/** ∂θ/∂t = steady + diurnal sin(2πt / 1 day) + eddyPerSecond × (θ − its zonal mean). The arrays are coefficients in K/s. */
interface ImposedHeating {
    readonly steady: Float64Array;
    readonly diurnal: Float64Array;
    readonly eddyPerSecond: number;
    readonly startSeconds: number;
}
/** Tendencies that are found at the start of each step, after the patterns have advanced, and held through it. */
interface TwoLevelForcing {
    /** ∂ψ/∂t = scale × |√K v| × pattern at each level, on the unit sphere, where −K v is the diffusion of its wind. */
    readonly skeb?: ScaledPatterns;
    /** Drag and relaxation are multiplied by 1 + scale × pattern, which is kept between 0 and 2. */
    readonly sppt?: ScaledPatterns;
    readonly heating?: ImposedHeating;
}
interface StochasticKernels {
    advancePatterns(grid: SpectralGrid, patterns: Patterns, steps: number, signal?: AbortSignal): Promise<void>;
    /** `twoLevel.forecast` with a forcing. */
    forecastTwoLevel(model: TwoLevelParameters, forcing: TwoLevelForcing, ensemble: Ensemble, steps: number, signal?: AbortSignal): Promise<void>;
}

/** The derivative of a forecast and its plain transpose. Both work in place. */
interface ForecastDerivative {
    tangent(ensemble: Ensemble, signal?: AbortSignal): Promise<void>;
    adjoint(ensemble: Ensemble, signal?: AbortSignal): Promise<void>;
}
/** The derivative of `twoLevel.heights` and its plain transpose. Both fill their second ensemble. */
interface HeightsDerivative {
    tangent(ensemble: Ensemble, heights: Ensemble, signal?: AbortSignal): Promise<void>;
    adjoint(heights: Ensemble, ensemble: Ensemble, signal?: AbortSignal): Promise<void>;
}
/**
 * Exact derivatives of other kernels, about the members of `ensemble`. A derivative keeps its own copy of all that it
 * needs. It takes one member for each of those, or any number if there was only one.
 */
interface LinearKernels {
    /** Steps in place, as `twoLevel.forecast` does, or `stochastic.forecastTwoLevel` with only a heating. */
    twoLevel(model: TwoLevelParameters, heating: ImposedHeating | undefined, ensemble: Ensemble, steps: number, signal?: AbortSignal): Promise<ForecastDerivative>;
    heights(model: TwoLevelParameters, ensemble: Ensemble, signal?: AbortSignal): Promise<HeightsDerivative>;
    /** Steps in place, as `lorenz.forecast` does. */
    lorenz(model: LorenzParameters, ensemble: Ensemble, steps: number, noise: Ensemble | undefined, signal?: AbortSignal): Promise<ForecastDerivative>;
}

/** Conjugate gradients on (I + C) x = b, a problem for each member: x, the residual r and the search direction p. */
interface Search {
    readonly solution: Ensemble;
    readonly residual: Ensemble;
    readonly direction: Ensemble;
}
/** The vector work of a batch of minimizations. A member's result ignores the others. */
interface MinimizerKernels {
    /** Adds factor × source to the target. A source of one member serves every member. */
    addScaled(source: Ensemble, factor: number, target: Ensemble): Promise<void>;
    squaredLengths(vectors: Ensemble, squares: Float64Array): Promise<void>;
    /** Each member d becomes w ∘ d, and its entry in `squares` Σ w d². */
    weigh(departures: Ensemble, weights: Float64Array, squares: Float64Array): Promise<void>;
    /** One step, given the products C p. A member keeps its bits if rᵀr is within its limit, or pᵀ(I + C)p ≤ 0. */
    conjugateStep(search: Search, products: Ensemble, limits: Float64Array, progress: Ensemble): Promise<void>;
}

/** Two sets of equally many samples of one size, as the rows of matrices L and R. */
interface PairedSamples {
    readonly left: Ensemble;
    readonly right: Ensemble;
}
/** Algebra on a few long vectors, each a member of an ensemble. No kernel forms a matrix that is long both ways. */
interface ModeKernels {
    /** Element b of member a of `products` becomes the dot product of member a of `first` and member b of `second`. */
    innerProducts(first: Ensemble, second: Ensemble, products: Ensemble, signal?: AbortSignal): Promise<void>;
    /** Adds Σ over b of (element b of member a of `weights`) × (member b of `basis`) to member a of `target`. */
    addCombinations(weights: Ensemble, basis: Ensemble, target: Ensemble, signal?: AbortSignal): Promise<void>;
    /**
     * The eigenvalues of the matrix of the vectors' dot products, largest first, and a unit eigenvector for each as the
     * members of `axes`. Their signs are arbitrary. As weights, they turn the vectors into orthogonal ones.
     */
    principalAxes(vectors: Ensemble, axes: Ensemble, squares: Float64Array, signal?: AbortSignal): Promise<void>;
    /** Each product becomes (ρ ∘ LᵀR) times its vector. The localization's "observations" are the state's own points. */
    localizedProducts(samples: PairedSamples, localization: LocalizationProblem, vectors: Ensemble, products: Ensemble, signal?: AbortSignal): Promise<void>;
}

/** The moist model's physics, as both backends take it. docs/moist-physics.md has the equations. */
interface ConvectionParameters {
    relaxationHours: number;
    /** Of the profile that convection relaxes to. */
    relativeHumidity: number;
}
interface CondensationParameters {
    relaxationHours: number;
    /** Where condensation begins. */
    relativeHumidity: number;
}
interface RadiationParameters {
    solarWattsPerSquareMetre: number;
    /** The share of sunlight that clouds and air reflect, at the equator. */
    cloudAlbedo: number;
    /** The share of the remaining sunlight that the troposphere absorbs. */
    shortwaveAbsorption: number;
    /** Multiplies every longwave optical depth. */
    opticalDepthFactor: number;
}
interface SurfaceParameters {
    seaEquatorKelvin: number;
    /** From the equator to the poles, in the annual mean. */
    seaContrastKelvin: number;
    /** Bulk coefficients for momentum. */
    seaDrag: number;
    landDrag: number;
    /** Bulk coefficients for heat and moisture. */
    seaExchange: number;
    landExchange: number;
    /** Evaporation from land, as a share of that from a wet surface. */
    landWetness: number;
    landAlbedo: number;
}
interface VerticalDiffusionParameters {
    boundaryLayerSquareMetresPerSecond: number;
    /** Added wherever the air is statically unstable. */
    unstableSquareMetresPerSecond: number;
}
interface StratosphereParameters {
    dragDays: number;
    relaxationDays: number;
}
/** A scheme that is absent is off. */
interface FullPhysicsParameters {
    kind: "full";
    diurnalCycle: boolean;
    /** False holds the sun and the sea at `startDay`. */
    seasonalCycle: boolean;
    /** Days from 1 January, 00 UTC, to time zero. */
    startDay: number;
    convection?: ConvectionParameters | undefined;
    condensation?: CondensationParameters | undefined;
    radiation?: RadiationParameters | undefined;
    surface?: SurfaceParameters | undefined;
    verticalDiffusion?: VerticalDiffusionParameters | undefined;
    stratosphere?: StratosphereParameters | undefined;
}
type MoistPhysicsParameters = {
    kind: "none";
} | {
    kind: "held-suarez";
} | FullPhysicsParameters;

/** Damping rates K in 1/s, zero or more. Each table is levels × (T + 1): level after level, by total wavenumber. */
interface MoistDiffusion {
    readonly vorticity: Float64Array;
    readonly divergence: Float64Array;
    /** Of both T and q. */
    readonly scalars: Float64Array;
    /** c, a typical ∂T/∂ln p on each level in K. Diffusion acts on T − c ln pₛ: T on a pressure surface, to first order. */
    readonly lapseKelvin: Float64Array;
}
/** Level 0 is the lowest. Level k lies between half levels k (below) and k + 1 (above), Δσ apart. */
interface MoistParameters extends SpectralGrid {
    /** L full levels, from 2 to MOST_LEVELS of them, each strictly inside its layer. */
    readonly sigma: Float64Array;
    /** L + 1 half levels, falling from 1 to 0. */
    readonly halfSigma: Float64Array;
    readonly stepSeconds: number;
    /** The time scheme starts afresh, and the fixers act, after this many steps of a call. One or more. */
    readonly segmentSteps: number;
    /** ν and α of the Robert–Asselin–Williams filter, each from 0 to 1. */
    readonly filterStrength: number;
    readonly filterShare: number;
    /** On the grid, in m²/s². The dynamics truncate it; the physics is given it as it is. */
    readonly surfaceGeopotential: Float64Array;
    /** On the grid, from 0 to 1. */
    readonly landFraction: Float64Array;
    readonly diffusion: MoistDiffusion;
    readonly physics: MoistPhysicsParameters;
}
/**
 * The random patterns advance at the start of each step, and r = scale × pattern serves all of that step's advances.
 *
 * - `sppt`: a column's physics, with its rain and evaporation, is multiplied by 1 + r, which is kept between 0 and 2.
 * - `skeb`: ∂ζₖ/∂t gains ∇²(a r |√K vₖ|), for the Earth's radius a and the wind of X⁰ at the start of the step. K is
 *   the lowest level's diffusion of vorticity, so that the top level's extra damping is not scattered back.
 */
interface MoistForecastOptions extends RandomForcing {
    /** The time at which the members are valid. */
    readonly startHours: number;
    /**
     * For each member, 2 × points + 2 sums that are added to: a field of rain and one of evaporation in kg/m², then the
     * global means that the fixers added, of surface pressure in Pa and of water in kg/m².
     */
    readonly accumulate?: Ensemble;
}
/**
 * A member is 4L + 1 grid fields: u, v, T and q on each level, then pₛ. It is first analysed into ζ, D, T, q and
 * π = ln(pₛ / 1 Pa). Non-finite input is refused with ENSDA_NOT_FINITE; a member that blows up, or has pₛ ≤ 0, comes back
 * non-finite. Nothing clips q, whose spectral ripples go a little below zero: the physics must bear that.
 *
 * **Tendencies** F, with T′ = T − T_ref, Aₖ = vₖ·∇π and Cₖ = Dₖ + Aₖ:
 *
 *     ∂π/∂t = −Σ Δσⱼ Cⱼ
 *     σ̇ at half level k = (1 − σ there) ∂π/∂t + Σ over j < k of Δσⱼ Cⱼ, which is 0 at both ends
 *     W(X)ₖ = [σ̇ₖ (Xₖ₋₁ − Xₖ) + σ̇ₖ₊₁ (Xₖ − Xₖ₊₁)] / 2Δσₖ, for σ̇ ∂X/∂σ
 *     Gₖₖ = ln(halfSigmaₖ / σₖ), Gₖⱼ = ln(halfSigmaⱼ / halfSigmaⱼ₊₁) for j < k, 0 for j > k
 *     Φₖ = Φₛ + R Σ Gₖⱼ Tⱼ, and (ω/p)ₖ = Aₖ − Σ Gⱼₖ Δσⱼ Cⱼ / Δσₖ
 *     E = (ζ + f) (v, −u) − W(v) − R T′ ∇π
 *     ∂ζ/∂t = curl E, and ∂D/∂t = div E − ∇²(½|v|² + Φ + R T_ref π)
 *     ∂T/∂t = −∇·(v T′) + T′ D − W(T) + κ T ω/p, and ∂q/∂t = −∇·(v q) + q D − W(q)
 *
 * **An advance** over an interval τ takes a lagged state X⁻ and a centre state X⁰ to X⁺:
 *
 * 1. X⁺ = X⁻ + τ [F(X⁰) + P(X⁻) + L(½X⁺ + ½X⁻ − X⁰)]. The physics P is given τ and the time of X⁰. L is the gravity-wave
 *    part of F: ∂Dₖ/∂t = −∇²(R Σ Gₖⱼ Tⱼ + R T_ref π), ∂Tₖ/∂t = −κ T_ref Σ Gⱼₖ Δσⱼ Dⱼ / Δσₖ, ∂π/∂t = −Σ Δσⱼ Dⱼ.
 * 2. Diffusion: ζ⁺, D⁺ and q⁺ are divided by 1 + τK, and T⁺ becomes (T⁺ + τK c π⁺) / (1 + τK).
 *
 * **A segment** is `segmentSteps` steps, or what is left of the call. From a state X(0):
 *
 * 1. Its first step is two advances, unfiltered: X(½) from X⁻ = X⁰ = X(0) with τ = Δt/2, then X(1) from X⁻ = X(0) and
 *    X⁰ = X(½) with τ = Δt.
 * 2. Each later step is an advance with τ = 2Δt, then the filter on all five variables: with d = ½ν (X⁻ − 2X⁰ + X⁺), the
 *    next X⁻ is X⁰ + αd and the next X⁰ is X⁺ − (1 − α) d. The segment's result is that last X⁰.
 * 3. Every advance but the half one adds Δt times its rates of rain and evaporation to the sums.
 * 4. The fixers, with means by Gaussian quadrature. A constant added to π restores the mean of exp π to that of X(0).
 *    Then, with water the mean of exp π Σ Δσₖ qₖ / g, q is multiplied by target / water if both are positive. The target
 *    is the water of X(0), plus the segment's mean evaporation, less its mean rain.
 */
interface MoistKernels {
    /** Steps in place. Zero steps only projects the members onto the model's space. */
    forecast(model: MoistParameters, ensemble: Ensemble, steps: number, options: MoistForecastOptions, signal?: AbortSignal): Promise<void>;
}

/** The columns of a σ-coordinate model, lowest level first, and the pressures to find in them. */
interface PressureLevelProblem {
    readonly sigma: Float64Array;
    /** One more than `sigma`, falling from 1 to 0, with each level between two. */
    readonly halfSigma: Float64Array;
    /** In metres, at each point of a field. */
    readonly surfaceHeights: Float64Array;
    readonly pressuresPa: Float64Array;
    /** R/g: the scale height of air at 1 K. */
    readonly metresPerKelvin: number;
    /** Γ, at which the air warms downward from the lowest level. */
    readonly lapseKelvinPerMetre: number;
}
interface PressureLevelKernels {
    /**
     * From members of u, v, T and q on each σ level and then ps, to u, v, T, q and height on each pressure.
     * Values are linear in ln p between levels and constant beyond them, but T ∝ p^(RΓ/g) under the lowest.
     * Heights are hydrostatic in layers that are isothermal between half levels and, below ground, in that T.
     */
    interpolate(problem: PressureLevelProblem, states: Ensemble, fields: Ensemble, signal?: AbortSignal): Promise<void>;
}

/** Two vertical coordinates over the same columns. Levels are counted from the lowest. */
interface SigmaInterpolation {
    /**
     * In a column, source level k lies at the pressure sourcePascals[k] + sourceSigma[k] × its surface pressure. One of the
     * two is all zeros for pressure levels or for σ levels.
     */
    readonly sourcePascals: Float64Array;
    readonly sourceSigma: Float64Array;
    /** Of the source's ground in each column, in m²/s². */
    readonly sourceGeopotential: Float64Array;
    readonly targetSigma: Float64Array;
    readonly targetGeopotential: Float64Array;
}
interface SigmaKernels {
    /**
     * Fills `target` with `source` on σ levels over other ground. A member of either is u, v, T and q, each level after
     * level, then the surface pressure. Fields are linear in ln p between source levels and constant beyond them, except
     * that T rises by 6.5 K/km below the lowest. The surface pressure follows dΦ = −R T d ln p along that profile.
     */
    interpolate(levels: SigmaInterpolation, source: Ensemble, target: Ensemble, signal?: AbortSignal): Promise<void>;
}

interface WeightInterpolation {
    readonly points: number;
    /** A row for each point, and a column for each coarse point. */
    readonly matrix: SparseMatrix;
    readonly pointOfElement: Int32Array;
}
/** The filters that apply the gain (ρ ∘ PHᵀ)(ρ ∘ HPHᵀ + R)⁻¹ itself, the limit on variance, and random rotation. */
interface UpdateKernels {
    /**
     * Element cK + j of member k of `weights` is W[j, k] at coarse point c. Member k of each state element gains
     * Σⱼ (W − I)[j, k] times perturbation j, with W − I interpolated to the element's point.
     */
    applyWeights(ensemble: Ensemble, weights: Ensemble, interpolation: WeightInterpolation, signal?: AbortSignal): Promise<void>;
    /** Member k moves by the gain times d − ½ Yₖ. */
    denkf(problem: AnalysisProblem, localization: LocalizationProblem | undefined, signal?: AbortSignal): Promise<void>;
    /** Member k moves by the gain times d − Yₖ + √R (noiseₖ − the mean noise). `noise` is shaped as the predictions. */
    stochasticEnkf(problem: AnalysisProblem, noise: Ensemble, localization: LocalizationProblem | undefined, signal?: AbortSignal): Promise<void>;
    /**
     * Both ensembles are pseudo-observables in units of their target covariance. For each eigenvector u of the covariance
     * of `analysed` with λ > 1, largest first, an element of `excess` gets ±√(1 − 1/λ) uᵀ(background − target): the
     * predictions of an observation of 0 with unit variance. `excess` is K × K; the rest is zeroed. Returns how many.
     */
    excessVariance(background: Ensemble, analysed: Ensemble, target: Float64Array, excess: Ensemble, signal?: AbortSignal): Promise<number>;
    /**
     * Perturbations X become X H Uᵀ. H holds Helmert's K − 1 contrasts. U is `normals`, K − 1 vectors of K, made orthogonal
     * to the vector of ones and then orthonormal in order. Standard normals make that a uniformly distributed rotation.
     */
    rotatePerturbations(ensemble: Ensemble, normals: Float64Array, signal?: AbortSignal): Promise<void>;
}

/** Statistics of an ensemble of two or more members. `target` and the first two kernels' outputs have one value an element. */
interface VerificationKernels {
    /** Counts the members that are below the target, and those that equal it. */
    ranks(ensemble: Ensemble, target: Float64Array, below: Float64Array, ties: Float64Array): Promise<void>;
    /** The mean of |member − target|, and the mean of |member − other member| over the distinct pairs. */
    distances(ensemble: Ensemble, target: Float64Array, toTarget: Float64Array, betweenMembers: Float64Array): Promise<void>;
    /** The eigenvalues of Xᵀ diag(|weights|) X / (members − 1) for the perturbations X: one a member, largest first. */
    principalVariances(ensemble: Ensemble, weights: Float64Array, variances: Float64Array): Promise<void>;
    /**
     * The same, and the unit eigenvector of each as a row of `axes` (members × members). A row's first entry larger than
     * 0.1 / √members is positive. It is all zero where the eigenvalue is only rounding: up to 1e-12 of the largest.
     */
    principalAxes(ensemble: Ensemble, weights: Float64Array, variances: Float64Array, axes: Float64Array): Promise<void>;
}

type BackendName = "native" | "reference";
type VectorLevel = "baseline" | "avx2" | "avx512";
interface BackendInfo {
    readonly name: BackendName;
    readonly threads: number;
    /** Native only. */
    readonly vectorLevel?: VectorLevel;
    readonly blas?: {
        readonly configuration: string;
        readonly kernel: string;
    };
}
/**
 * Every numerical kernel. A call is coarse, works on typed arrays, and rejects with a coded EnsdaError on bad input.
 * Kernels named with a verb change their ensemble in place; after an abort its values are unspecified.
 */
interface Backend {
    readonly info: BackendInfo;
    readonly spectral: SpectralKernels;
    readonly twoLevel: TwoLevelKernels;
    readonly pressureLevels: PressureLevelKernels;
    readonly moist: MoistKernels;
    readonly stochastic: StochasticKernels;
    readonly lorenz: LorenzKernels;
    readonly linear: LinearKernels;
    readonly filters: FilterKernels;
    readonly updates: UpdateKernels;
    readonly ensembles: EnsembleKernels;
    readonly inflation: InflationKernels;
    readonly hybrid: HybridKernels;
    readonly modes: ModeKernels;
    readonly covariance: CovarianceKernels;
    readonly minimizer: MinimizerKernels;
    readonly verification: VerificationKernels;
    readonly sigma: SigmaKernels;
}
/**
 * A triangular truncation T on a Gaussian grid: an even number of rows from north to south, more than T, each of more
 * than 2T columns eastward from longitude 0. The column count is a multiple of 4 with no prime factor above 5.
 */
interface SpectralGrid {
    readonly truncation: number;
    readonly latitudes: number;
    readonly longitudes: number;
}
/**
 * Transforms on the unit sphere, for any number of fields laid one after another.
 * A field's coefficients are (real, imaginary) pairs for m = 0…T and, within each m, n = m…T: (T + 1)(T + 2) doubles.
 * field = Σ over m = −T…T of c(n, m) P(n, |m|) exp(imλ), with c(n, −m) the conjugate of c(n, m), ½∫P² dμ = 1 and no
 * Condon–Shortley phase. The imaginary parts at m = 0 play no part.
 */
interface SpectralKernels {
    synthesize(grid: SpectralGrid, coefficients: Float64Array, fields: Float64Array, signal?: AbortSignal): Promise<void>;
    analyze(grid: SpectralGrid, fields: Float64Array, coefficients: Float64Array, signal?: AbortSignal): Promise<void>;
    /** From (vorticity, divergence) pairs of coefficient sets to (u, v) pairs of fields. */
    synthesizeWinds(grid: SpectralGrid, coefficients: Float64Array, winds: Float64Array, signal?: AbortSignal): Promise<void>;
    analyzeWinds(grid: SpectralGrid, winds: Float64Array, coefficients: Float64Array, signal?: AbortSignal): Promise<void>;
}
interface TwoLevelParameters extends SpectralGrid {
    readonly stepSeconds: number;
    /** The e-folding time of ∇⁸ diffusion at the truncation. */
    readonly diffusionSeconds: number;
    readonly dragSeconds: number;
    readonly relaxationSeconds: number;
    readonly staticStabilityKelvin: number;
    /** The equator-to-pole contrast C of θₑ = ¼ C cos 2φ (2 + sin² 2φ). */
    readonly equilibriumContrastKelvin: number;
}
/**
 * A member is five grid fields: u at 750 hPa, u at 250, v at 750, v at 250, θ. Every kernel first truncates it and drops
 * its barotropic divergence. Non-finite input is refused with ENSDA_NOT_FINITE; a member that blows up during a
 * forecast comes back non-finite, for the caller to find.
 */
interface TwoLevelKernels {
    /** RK4 steps in place. Zero steps only projects the members onto the model's space. */
    forecast(model: TwoLevelParameters, ensemble: Ensemble, steps: number, signal?: AbortSignal): Promise<void>;
    /** Fills each member of `heights` with two fields in metres: 750 hPa, then 250 hPa. */
    heights(model: TwoLevelParameters, ensemble: Ensemble, heights: Ensemble, signal?: AbortSignal): Promise<void>;
    /** Fills `target` with `source` at another resolution, cutting or zero-padding the spectrum. */
    regrid(from: SpectralGrid, source: Ensemble, to: SpectralGrid, target: Ensemble, signal?: AbortSignal): Promise<void>;
}
/** The weight between two points is taper(distance), times verticalTaper(|difference|) where both have a height. */
interface LocalizationProblem {
    readonly taper: Taper;
    readonly verticalTaper?: Taper;
    readonly state: StateLocations;
    readonly observations: Locations;
}
interface AnalysisProblem {
    /** The background, at least two members, updated in place. Elements that no observation reaches keep their bits. */
    readonly ensemble: Ensemble;
    /** Each member's prediction of each observation. Left unchanged. */
    readonly predictions: Ensemble;
    readonly values: Float64Array;
    /** The diagonal of R; positive. */
    readonly errorVariances: Float64Array;
}
interface FilterKernels {
    ensrf(problem: AnalysisProblem, localization: LocalizationProblem | undefined, signal?: AbortSignal): Promise<void>;
    etkf(problem: AnalysisProblem, signal?: AbortSignal): Promise<void>;
    letkf(problem: AnalysisProblem, localization: LocalizationProblem, signal?: AbortSignal): Promise<void>;
}
/** Compressed rows: output r is Σ weights[j] × input[columns[j]] over rowStarts[r] ≤ j < rowStarts[r + 1]. */
interface SparseMatrix {
    readonly rowStarts: Int32Array;
    readonly columns: Int32Array;
    readonly weights: Float64Array;
}
interface EnsembleScore {
    /** Σ weight × (mean − truth)², or NaN with no truth. */
    readonly squaredError: number;
    /** Σ weight × variance, dividing by members − 1. */
    readonly variance: number;
}
/** Perturbations are departures from the ensemble mean. A neutral setting (factor 1, alpha 0, scale 0) keeps every bit. */
interface EnsembleKernels {
    copy(source: Ensemble, target: Ensemble): Promise<void>;
    /** The first member holding NaN or a magnitude above `limit`, or −1. The one kernel that accepts non-finite values. */
    firstUnboundedMember(ensemble: Ensemble, limit: number): Promise<number>;
    /** Fills the mean and the variance of each element. */
    moments(ensemble: Ensemble, mean: Float64Array, variance: Float64Array): Promise<void>;
    score(ensemble: Ensemble, truth: Float64Array | undefined, weights: Float64Array): Promise<EnsembleScore>;
    /** Fills each member of `output` with the matrix times that member of `input`. */
    multiplySparse(matrix: SparseMatrix, input: Ensemble, output: Ensemble): Promise<void>;
    /** One factor for all elements, or one each. */
    scalePerturbations(ensemble: Ensemble, factor: number | Float64Array): Promise<void>;
    /** RTPP: perturbations become (1 − α) Xᵃ + α Xᵇ. */
    relaxPerturbations(analysis: Ensemble, background: Ensemble, alpha: number): Promise<void>;
    /** RTPS: perturbations grow by 1 + α (σᵇ − σᵃ) / σᵃ. Elements whose members are all equal are left alone. */
    relaxSpread(analysis: Ensemble, backgroundVariance: Float64Array, alpha: number): Promise<void>;
    /** Adds scale × (samples[picks[k]] − the mean of the picked samples) to member k. */
    addCentredSamples(ensemble: Ensemble, samples: Ensemble, picks: Int32Array, scale: number): Promise<void>;
}

/** Names one stream. Equal keys give equal numbers, whatever else has been drawn. */
interface StreamKey {
    readonly seed: number;
    readonly purpose: string;
    readonly cycle: number;
    readonly member: number;
}
/** A counter-based stream. It has no state to save: its key says everything. */
declare class RandomStream {
    #private;
    constructor({ seed, purpose, cycle, member }: StreamKey);
    /** Uniform on the open interval (0, 1), with 52 random bits. */
    uniform(): number;
    /** Uniform on 0 … count − 1. */
    integer(count: number): number;
    /** Standard normal, by Marsaglia's polar method. */
    normal(): number;
    normals(count: number): Float64Array;
}

/** What every component is given when it is called. */
interface Context {
    readonly backend: Backend;
    readonly signal?: AbortSignal;
    /** Counts from 1, spin-up included; 0 while the run is being prepared. */
    readonly cycle: number;
    /** The stream for this run's seed, this cycle, the purpose and the member. Asking twice gives the same numbers. */
    random(purpose: string, member?: number): RandomStream;
}

interface BackendOptions {
    /** "native" by default. The reference backend is never chosen unasked. */
    readonly name?: BackendName;
    /** By default, the CPUs that this process may use. The reference backend has one. */
    readonly threads?: number;
    /** Native only. By default, the widest that this CPU has. */
    readonly vectorLevel?: VectorLevel;
}
/** Throws ENSDA_NOT_BUILT if the native backend is wanted and its addon cannot be loaded. */
declare function createBackend(options?: BackendOptions): Backend;

/** What went wrong, for programs to switch on. */
type ErrorCode = "ENSDA_INVALID_ARGUMENT" | "ENSDA_INVALID_TYPE" | "ENSDA_INVALID_LENGTH" | "ENSDA_NOT_FINITE" | "ENSDA_DETACHED_BUFFER" | "ENSDA_INVALID_CONFIG" | "ENSDA_INVALID_FILE" | "ENSDA_TOO_LARGE" | "ENSDA_LOCKED" | "ENSDA_DISK_FULL" | "ENSDA_NOT_BUILT" | "ENSDA_COMPONENT_FAILED" | "ENSDA_NUMERICAL" | "ENSDA_BLEW_UP" | "ENSDA_OUT_OF_MEMORY" | "ENSDA_ABORTED" | "ENSDA_INTERNAL";
/** Every error that ensda raises on purpose. */
declare class EnsdaError extends Error {
    readonly code: ErrorCode;
    readonly name: string;
    constructor(code: ErrorCode, message: string, options?: ErrorOptions);
}

/**
 * A linear map, applied to each member of a batch. Both calls fill their second ensemble and leave the first as it was.
 * The adjoint is the plain transpose: no norm or area weight enters it.
 */
interface LinearMap {
    apply(input: Ensemble, output: Ensemble, context: Context): void | Promise<void>;
    adjoint(output: Ensemble, input: Ensemble, context: Context): void | Promise<void>;
}

interface PointOptions {
    /** A vertical coordinate a point, such as ln(pressure). NaN marks a point that belongs to every height. */
    vertical?: ArrayLike<number>;
    /** For a state: the point of each element. By default the state is whole fields, one after another. */
    pointOfElement?: ArrayLike<number>;
}
interface SphereLocationOptions extends PointOptions {
    /** Degrees north, one a point. */
    lat: ArrayLike<number>;
    /** Degrees east, in either convention. */
    lon: ArrayLike<number>;
}
interface CartesianLocationOptions extends PointOptions {
    x: ArrayLike<number>;
    y?: ArrayLike<number>;
    z?: ArrayLike<number>;
    /** The length at which each axis wraps round; 0 for one that does not. None wraps by default. */
    periods?: readonly number[];
}
/** Points on the Earth, for a state or for observations. Distances are in km. */
declare function sphereLocations(options: SphereLocationOptions): StateLocations;
/** Points on a line, a ring, a plane or in a box. Distances are in the unit of the coordinates. */
declare function cartesianLocations(options: CartesianLocationOptions): StateLocations;

/** An observing site, in degrees north and east. */
interface Station {
    readonly id?: string;
    readonly lat: number;
    readonly lon: number;
}

/** Named arrays: the only form in which work passes between runs. */
type Arrays = Readonly<Record<string, Float64Array>>;
/** A part of an experiment's config. "truth" is the nature run's model, which is `model` unless one is given. */
type ConfigPart = "truth" | "model" | "observations" | "filter" | "treatments" | "members" | "analysisEveryHours" | "initialEnsemble" | "initialTruth";
/**
 * Gives what `compute` gives, computing it only once among the runs of a sweep or tuning. Runs share it if they agree in
 * `key` (plain data), in the parts of the config that it `dependsOn` (default: model and truth), and in seed and backend.
 */
type Share = <Value extends Arrays>(key: unknown, compute: () => Promise<Value>, dependsOn?: readonly ConfigPart[]) => Promise<Value>;
/** One run's access to the work that it has in common with others. */
interface SharedWork {
    readonly share: Share;
    /** As `share`, but gives nothing rather than wait for another run. */
    shareIfFree<Value extends Arrays>(key: unknown, compute: () => Promise<Value>, dependsOn: readonly ConfigPart[]): Promise<Value | undefined>;
    /** Steps to take instead of waiting, in place of any given before. */
    whileWaiting(steps: AsyncIterator<void> | undefined): void;
}

/** Two states of a truth, one interval apart. They are only to be read. */
interface TruthPair {
    /** The time of the first on the run's clock, or one of the same season and time of day. */
    readonly startHours: number;
    readonly before: Float64Array;
    readonly after: Float64Array;
}
/** The states of a truth that is read, not run. Its training states lie outside the period of the run. */
interface Archive {
    readonly hasTraining: boolean;
    /** Refuses a run of `steps` intervals for which a time is missing, or which overlaps the training. */
    checkRun(everyHours: number, steps: number): void;
    stateAt(hours: number, context: Context): Promise<Float64Array>;
    /** Pair k starts at the time of day k × `hours`, if that divides a day. */
    trainingPairs(hours: number, count: number, context: Context): AsyncIterable<TruthPair>;
    /** Fills the members with different training days at 00 UTC. Member k is the same for any ensemble size. */
    drawTraining(ensemble: Ensemble, context: Context): Promise<void>;
}

interface LayoutDimension {
    readonly name: string;
    readonly length: number;
    /** The coordinate of each index. With these, a file may hold the dimension in any order. */
    readonly values?: readonly number[];
    /** "degrees_north", "degrees_east" or a unit of pressure also lets a file give the dimension another name. */
    readonly units?: string;
    readonly standardName?: string;
}
interface LayoutVariable {
    readonly name: string;
    /** Slowest first, without the member dimension. */
    readonly dimensions: readonly string[];
    readonly units?: string;
    readonly standardName?: string;
}
/** How a state is stored in a file. The state is these variables one after another, last dimension fastest. */
interface StateLayout {
    readonly dimensions: readonly LayoutDimension[];
    readonly variables: readonly LayoutVariable[];
}

/** Fields that follow from a state, such as heights on pressure levels. They are scored and written, never analysed. */
interface DerivedFields {
    /** Of the fields of one state. */
    readonly layout: StateLayout;
    /** The runs of their values that are scored, under names that no variable of the state has. */
    readonly variables: readonly StateVariable[];
    /** Each value's weight within its variable, such as its area. Equal by default. */
    readonly weights?: Float64Array;
    /** Fills each member of `fields` from that member of `states`, which is only to be read. */
    compute(states: Ensemble, fields: Ensemble, context: Context): void | Promise<void>;
}
/** The derived fields of each member, in the order of `model.derived.layout`. */
declare function deriveFields(model: Model, states: Ensemble, options?: {
    backend?: Backend;
    signal?: AbortSignal;
}): Promise<Ensemble>;

/**
 * One shallow-water system within a model that is linearized about rest. Its u, v and Φ are sums over the state's grid
 * fields, with one weight a field, scaled so that the area mean of ½(u² + v² + Φ²/gH) is its part of the total energy.
 */
interface VerticalMode {
    readonly name: string;
    /**
     * H. Infinity for a mode with no divergence, which has no geopotential either. 0 for a mass field that exerts no
     * force and so stands still: its winds are not read, and its energy is ½Φ².
     */
    readonly equivalentDepthMetres: number;
    readonly eastwardWind: readonly number[];
    readonly northwardWind: readonly number[];
    readonly geopotential?: readonly number[];
}
/** The vertical structure of a model on the Earth whose state is whole fields of one Gaussian grid. */
interface NormalModes {
    readonly grid: SpectralGrid;
    readonly verticalModes: readonly VerticalMode[];
}

/** For work on members that may be only a batch of the ensemble, as they are under MPI. */
interface MembersContext extends Context {
    /** Only for a batch: the number in the whole ensemble of its member 0. `random` adds it by itself. */
    readonly firstMember?: number;
}
interface ForecastContext extends MembersContext {
    /** The time at which the members are valid, counted from the start of cycling. */
    readonly startHours: number;
    readonly hours: number;
}
/** The size of a state x is √(Σ weights[i] x[i]²). */
interface Norm {
    readonly weights: Float64Array;
    readonly units: string;
    /** How errors and spreads are averaged over time. "root-of-mean-square" by default. */
    readonly timeMean?: "root-of-mean-square" | "mean";
}
/** A run of state elements that make up one physical field. */
interface StateVariable {
    readonly name: string;
    readonly units: string;
    readonly offset: number;
    readonly size: number;
}
/** How a free run reaches and samples the model's climate. */
interface Climate {
    /** A state that a free run can start from. */
    start(random: RandomStream): Float64Array;
    /** How long the run takes to forget that state. */
    readonly spinupHours: number;
    /** How far apart two of its states must be to count as independent. */
    readonly spacingHours: number;
}
/** How a quadratic measure of a state, such as its energy, is shared among wavenumbers 0, 1, 2 and so on. */
interface Spectrum {
    /** For the axes of a figure, such as "kinetic energy", "m²/s²" and "total wavenumber". */
    readonly quantity: string;
    readonly units: string;
    readonly wavenumber: string;
    /** How many wavenumbers there are. */
    readonly length: number;
    /** The power at each, summed over the states. They may be differences of states, and are only to be read. */
    power(states: Ensemble, context: Context): Float64Array | Promise<Float64Array>;
}
interface ModelSetup extends MembersContext {
    /** How many states the run advances: 1 for a truth or a free run. */
    readonly members: number;
}
/** A model with what it remembers of one set of members, such as a random pattern for each. */
interface ModelRun {
    /** Is given the same members each time, in the same order, and never two calls at once. */
    forecast(ensemble: Ensemble, context: ForecastContext): void | Promise<void>;
    /** All that it remembers, for a checkpoint. `restore` is called on a run that has just been started. */
    save?(): SavedState;
    restore?(state: SavedState): void;
}
/**
 * A forecast's derivative about its trajectories. Both calls work in place, on member k about trajectory k; a single
 * trajectory serves any number of members. The adjoint is the plain transpose: no norm enters it.
 */
interface LinearForecast {
    /** Takes perturbations from the start of the forecast to its end. */
    tangent(perturbations: Ensemble, context: Context): void | Promise<void>;
    /** Takes sensitivities from its end to its start. */
    adjoint(sensitivities: Ensemble, context: Context): void | Promise<void>;
}
/** A forecast model. Only `name`, `size` and `forecast` are required. */
interface Model {
    readonly name: string;
    /** Elements in one state. */
    readonly size: number;
    /** Advances every member by `context.hours`, in place. */
    forecast(ensemble: Ensemble, context: ForecastContext): void | Promise<void>;
    /**
     * For a model that remembers more than the states. It is called once for each ensemble, truth and free run, which then
     * use what it returns in place of `forecast`. A model that wraps another must wrap this too.
     */
    start?(setup: ModelSetup): ModelRun | Promise<ModelRun>;
    /** For 4D-Var: advances the states in place as `forecast` does with no random forcing, and keeps their trajectories. */
    linearize?(states: Ensemble, context: ForecastContext): LinearForecast | Promise<LinearForecast>;
    /** For a model with random forcing: the same model without it, which a control member runs. */
    readonly deterministic?: Model;
    /** The time step, if forecasts must be whole steps long. It lets other times be refused before a run starts. */
    readonly stepHours?: number;
    /** Needed for localization. */
    readonly locations?: StateLocations;
    /** The root mean square by default. */
    readonly norm?: Norm;
    readonly variables?: readonly StateVariable[];
    /** How a state is stored in NetCDF files. By default, as `state(member, element)`. */
    readonly layout?: StateLayout;
    /** Fields that follow from a state, such as heights on pressure levels, for scores and output. */
    readonly derived?: DerivedFields;
    /** Needed to make a nature run or to draw the initial ensemble. */
    readonly climate?: Climate;
    /** @internal Of a truth that is read from files, in place of a `climate`. */
    readonly archive?: Archive;
    /** Named numbers that describe one state, such as its imbalance. */
    readonly measures?: Readonly<Record<string, (state: Float64Array) => number>>;
    /** For a state of winds and scalars on a Gaussian grid. It lets a static covariance be spectral. */
    readonly sphericalFields?: SphericalFields;
    /** For the spectra in a report. */
    readonly spectrum?: Spectrum;
    /** For splitting a spread into balanced and inertia-gravity modes. */
    readonly normalModes?: NormalModes;
    /** Named linear operators on a state, such as a balance relation. */
    readonly operators?: Readonly<Record<string, SparseMatrix>>;
    /** A run has blown up when an element's magnitude passes this. 1e100 by default. */
    readonly magnitudeLimit?: number;
    /** Whether calls may overlap. If so, the nature run is made alongside the assimilation. */
    readonly concurrent?: boolean;
    /** Whether no member affects another, or takes another's random numbers. If so, MPI may run them in batches. */
    readonly independentMembers?: boolean;
    /** Brings analysed members back to states that the model can hold, in place. */
    constrain?(ensemble: Ensemble, context: MembersContext): void | Promise<void>;
    /** Fills `target` with another model's states, expressed as this model's. By default they are copied. */
    convertFrom?(other: Model, source: Ensemble, target: Ensemble, context: Context): void | Promise<void>;
}

interface ObservationOperator {
    /** H: returns each member's prediction of each observation, as a new ensemble. It need not be linear. */
    (ensemble: Ensemble, context: MembersContext): Ensemble | Promise<Ensemble>;
    /**
     * For variational analyses: its derivative, for member k about state k. A single state serves any number of members.
     * The map does not depend on `states` staying as they are.
     */
    linearize?(states: Ensemble, context: Context): LinearMap | Promise<LinearMap>;
}
/** The observations of one analysis. */
interface ObservationSet {
    readonly values: Float64Array;
    /** The diagonal of R that the filter assumes. */
    readonly errorVariances: Float64Array;
    /** Needed for localization. */
    readonly locations?: Locations;
    /** The type of each observation, such as "height-250". */
    readonly types: readonly string[];
}
/** A fixed network that observes the truth at regular times, with independent Gaussian errors. */
interface ObservationNetwork {
    readonly name: string;
    readonly everyHours: number;
    /** Whether the truth is converted to a state of the forecast model before it is observed. By default it is not. */
    readonly observesConvertedTruth?: boolean;
    /** How the network sees one model. It is called once for the truth and once for the forecast model. */
    observe(model: Model): ModelObserver;
}
interface ModelObserver {
    readonly operator: ObservationOperator;
    /** The standard deviation of each observation's true error. */
    readonly errorSds: Float64Array;
    /** What the filter is told they are. The true ones by default. */
    readonly assumedErrorSds?: Float64Array;
    readonly locations?: Locations;
    /** The network's name by default. */
    readonly types?: readonly string[];
    /** Where each observation is one element of the state: that element. */
    readonly observedElements?: Int32Array;
}

/** Sums that a checkpoint can hold. What `save` returns is a copy, and its size does not grow with the run. */
interface Savable {
    save(): SavedState;
    restore(state: SavedState): void;
}

/** The ensemble's mean and variance of its predictions, for each observation. */
interface PredictedMoments {
    readonly mean: Float64Array;
    /** NaN for one state, which says nothing of its own uncertainty. */
    readonly variance: Float64Array;
}
/** Of observation minus mean prediction, in the observations' unit. */
interface DepartureScore {
    readonly mean: number;
    readonly rms: number;
    /** The ensemble's own spread in its predictions. */
    readonly spread: number;
    /** What `rms` is if spread and observation error are right. NaN where no such value exists. */
    readonly expectedRms: number;
}
interface ObservationScore {
    readonly count: number;
    /** From the background: its expected square is R + HPᵇHᵀ. */
    readonly innovation: DepartureScore;
    /** From the filter's analysis: its expected square is R − HPᵃHᵀ. */
    readonly residual: DepartureScore;
}

/** What treatments have learnt: numbers, or numbers by name, such as by observation type. */
type Estimates = Record<string, number | Record<string, number>>;

interface CountedOperator {
    readonly operator: ObservationOperator;
    readonly count: number;
}

/** How an observation's weight falls with distance. Made by `gaspariCohn`, `gaussian`, `box` or `gridBox`. */
interface Localization {
    readonly taper: Taper;
    readonly verticalTaper?: Taper;
    /** Kilometres on the sphere, the unit of cartesian coordinates or of a custom distance, or grid points and levels. */
    readonly unit: "km" | "coordinate" | "grid";
}
interface CutoffOptions {
    /** On the sphere: the great-circle distance beyond which the weight is zero. */
    cutoffKm?: number;
    /** Elsewhere: that distance in the unit of the coordinates, such as grid points. */
    cutoff?: number;
    /** Adds a Gaspari–Cohn taper in the vertical coordinate, ln(pressure) for pressure levels, ending at this distance. */
    verticalCutoff?: number;
}
interface GaussianOptions extends CutoffOptions {
    /** σ on the sphere. */
    sigmaKm?: number;
    /** σ elsewhere. */
    sigma?: number;
}
interface GridBoxOptions {
    /** Li's l: the box reaches this many rows and columns each way. */
    halfWidth: number;
    /** Weighs the observations in the box by exp(−d² / 2σ²), with d and σ in grid points. By default all weigh 1. */
    sigma?: number;
    /** The box reaches this many levels up and down; 0 analyses level by level. By default it takes the whole column. */
    halfDepth?: number;
}
/** The fifth-order taper of Gaspari & Cohn (1999). The cutoff is where it reaches zero: twice DART's half-width. */
declare function gaspariCohn(options: CutoffOptions): Localization;
/** Full weight up to and including the cutoff, and none beyond. */
declare function box(options: CutoffOptions): Localization;
/** exp(−d² / 2σ²) up to the cutoff, which is 3.65 σ by default. */
declare function gaussian(options: GaussianOptions): Localization;
/** Li's (2007) local patch: a square of 2l + 1 points a side on a global latitude-longitude grid. It ends at the poles. */
declare function gridBox(options: GridBoxOptions): Localization;

/** The forecast that led to a background. The observations are those of its legs, in order. */
interface AnalysisWindow {
    readonly legs: readonly {
        readonly startHours: number;
        readonly hours: number;
        /** What was observed at the end of the leg. */
        readonly observed: readonly CountedOperator[];
    }[];
    /** The states that the members started from. */
    readonly starts: Ensemble;
    readonly controlStart?: Ensemble;
}
/** All that a filter is told: arrays and positions, never a model or what an observation measures. */
interface FilterInput extends AnalysisProblem {
    readonly stateLocations?: StateLocations;
    readonly observationLocations?: Locations;
    /** Set when `ensemble` is not the state but values at the observations, as in the second call of a 4D analysis. */
    readonly isAtObservations?: boolean;
    /** A label for each observation, by which a filter may group them. */
    readonly observationTypes?: readonly string[];
    /** Only for a filter that `readsState`, in a 4D analysis: a value for each observation, to update as the state is. */
    readonly companion?: Ensemble;
    /** Predicts the observations from states at the analysis time. Absent where only predictions were given. */
    readonly operator?: ObservationOperator;
    /** Only for a filter that `readsWindow`. */
    readonly window?: AnalysisWindow;
    /** Only for a filter that `hasControl`: one state, to be turned from its background into its analysis. */
    readonly control?: Ensemble;
    /** With it, in a 4D analysis: the control's predictions, each from its own time, less what `operator` gives. */
    readonly controlOffsets?: Ensemble;
    /** Only for a filter with a `kalmanPart`: ensembles shaped as the state, to update as it is. */
    readonly carried?: readonly Ensemble[];
}
/** What a filter may use to prepare itself. A single analysis has no models and no network. */
interface FilterSetup extends TreatmentSetup {
    /** The state element that each observation measures, where the network observes elements directly. */
    readonly observedElements?: Int32Array;
    /** Every type that the run will observe, once each. */
    readonly observationTypes?: readonly string[];
}
interface Filter {
    readonly name: string;
    /** Tells a caller that builds the locations whether they need a vertical coordinate. */
    readonly localization?: Localization;
    /** Set by an LETKF that interpolates its weights, and so must be given whole grids. */
    readonly weightStride?: number;
    /**
     * Whether the update depends on the state itself, and not only on the predictions. Such a filter is called exactly
     * once an analysis, even with no observations. Any other is called again on values at the observations in a 4D one.
     */
    readonly readsState?: boolean;
    /**
     * For a filter that `readsState`: its update by the observations alone. Bias estimators need it, and a filter that has
     * it must update `input.carried` too.
     */
    readonly kalmanPart?: Filter;
    /** Whether it needs `input.window`, as 4D-Var does. It implies `readsState`. */
    readonly readsWindow?: boolean;
    /** Whether the run keeps an unperturbed control beside the members. It implies `readsState`. */
    readonly hasControl?: boolean;
    /** Whether it needs no ensemble, so that a run may have one member. */
    readonly analyzesMembersAlone?: boolean;
    /** On the filter that `start` returns: what it has learnt, as a treatment's `estimates`. */
    estimates?(): Estimates;
    /** Likewise: named arrays that describe the last analysis, for diagnostics. */
    records?(): Readonly<Record<string, Float64Array>>;
    /** Likewise: H K of the last analysis times each member of `departures`, where K does not come from the ensemble. */
    influence?(departures: Ensemble, context: Context): Promise<Ensemble>;
    /** Prepares for one run, and returns the filter that the run will use. */
    start?(setup: FilterSetup): Filter | Promise<Filter>;
    /** For checkpoints, on the filter that `start` returns: whatever it has learnt in the run. */
    save?(): SavedState;
    restore?(state: SavedState): void;
    /** Turns `input.ensemble` from the background into the analysis, in place. */
    analyze(input: FilterInput, context: Context): void | Promise<void>;
}

/** What a treatment may use to prepare itself. A single analysis has no models and no interval. */
interface TreatmentSetup extends Context {
    readonly members: number;
    readonly size: number;
    /** @internal In a run over several ranks: the model's elements that this one holds, `size` of them. */
    readonly heldElements?: Int32Array;
    readonly locations?: StateLocations;
    /** The filter's, if it has one. */
    readonly localization?: Localization;
    readonly model?: Model;
    /** The model of the nature run, for training on runs of its own. The scored truth is never shown. */
    readonly truthModel?: Model;
    /** The time between analyses, where it is regular. */
    readonly intervalHours?: number;
    /** For costly preparation, which the runs of a sweep then do only once. */
    readonly shared: Share;
    /** Runs the experiment's model, network and filter apart from the scored period, and yields each analysis. */
    readonly rehearse?: (rehearsal: Rehearsal) => AsyncIterable<Ensemble>;
}
/** An assimilation to train on. The analyses of its spin-up are not shown. */
interface Rehearsal {
    readonly seed: number;
    readonly spinup: number;
    readonly cycles: number;
    /** In place of the experiment's. */
    readonly filter?: Filter;
    readonly members?: number;
    /** Which ensemble of each cycle is yielded. The analysis by default. */
    readonly shows?: Stage;
    /** Shortens a twin experiment's spin-up: the members start at the truth, with this fraction of their perturbations. */
    readonly nearTruth?: number;
    /** Its treatments, given the experiment's. Leave out the one that asks. */
    treatments(ofExperiment: readonly Treatment[]): Treatment[];
}
interface AnalysisStep extends Context {
    readonly timeHours: number;
    /** The background before the analysis, and the analysis after it. Change it in place. */
    readonly ensemble: Ensemble;
    /** Its `errorVariances` are this cycle's own, and may be changed before the analysis. */
    readonly observations: ObservationSet;
    /** Each member's prediction of each observation, for `ensemble` as it is now. */
    predict(): Promise<Ensemble>;
    /** In a 4D analysis, the part of each prediction that `ensemble` does not give. Mix its members as you do the state's. */
    readonly offsets?: Ensemble;
    /** What treatments have for each member, such as its bias. Mix their members too as you do the state's. */
    readonly carried: readonly Ensemble[];
    /** Multiplies the perturbations of `ensemble`. */
    scalePerturbations(factor: number): Promise<void>;
}
interface AcrossAnalysisStep extends AnalysisStep {
    /** The predictions that the filter is given. Read them only. */
    readonly backgroundPredictions: Ensemble;
}
interface BeforeFilterStep extends AnalysisStep {
    /** Gives a copy of `ensemble` the filter's Kalman update for other error variances, in place. */
    analyzeCopy(copy: Ensemble, errorVariances: Float64Array): Promise<void>;
}
interface BeforeForecastStep extends Context {
    /** The last analysis, or the initial ensemble. Change it in place. */
    readonly ensemble: Ensemble;
}
interface AfterFilterStep extends AcrossAnalysisStep {
    /** The mean and variance of the predictions by the background that the filter was given. */
    prior(): Promise<PredictedMoments>;
    /** The same by the filter's own analysis. */
    posterior(): Promise<PredictedMoments>;
}
interface AfterAnalysisStep extends AcrossAnalysisStep {
    /** What the filter was given. Read it only. */
    readonly background: Ensemble;
}
/** Corrects states in place that have just been advanced by one interval between analyses, to `timeHours`. */
type ForecastCorrector = (step: Context & {
    readonly ensemble: Ensemble;
    readonly timeHours: number;
}) => void | Promise<void>;
type AnalysisAction = () => void | Promise<void>;
/** Whatever a component carries from one cycle to the next. */
type SavedState = Readonly<Record<string, Float64Array>>;
/** A treatment within one run. Hooks of several treatments are called in the order that they are listed. */
interface TreatmentHooks {
    /** Changes what the model starts from, once the analysis has been scored and stored. */
    beforeForecast?(step: BeforeForecastStep): void | Promise<void>;
    /** Corrects the forecast, ahead of every treatment's `beforeAnalysis`. */
    afterForecast?(step: AnalysisStep): void | Promise<void>;
    /** Does the same to a free forecast that is scored beside the run, and must leave the treatment as it was. */
    readonly afterFreeForecast?: ForecastCorrector;
    beforeAnalysis?(step: AnalysisStep): void | Promise<void>;
    /**
     * A first stage of the analysis, which may move the ensemble by the observations. Scores and other treatments take the
     * ensemble before it as the background. Skipped with no observations.
     */
    beforeFilter?(step: BeforeFilterStep): void | Promise<void>;
    /** A value for each member and element, which the filter updates with the state. Save it yourself. */
    readonly carried?: Ensemble;
    /** For learning: sees the filter's own analysis before any treatment of it, and changes nothing. Skipped with no observations. */
    afterFilter?(step: AfterFilterStep): void | Promise<void>;
    afterAnalysis?(step: AfterAnalysisStep): void | Promise<void>;
    /**
     * Instead of `afterAnalysis`, which needs a copy of the whole background: reads the background that the filter is about
     * to get, and returns what, if anything, to do once `step.ensemble` has become the analysis.
     */
    acrossAnalysis?(step: AcrossAnalysisStep): AnalysisAction | undefined | Promise<AnalysisAction | undefined>;
    /** What has been learnt so far. It is asked for after each cycle, and the result holds its time means. */
    estimates?(): Estimates;
    /** Estimates with a value for each element of the state, as copies. */
    fields?(): Record<string, Float64Array>;
    save?(): SavedState;
    restore?(state: SavedState): void;
}
/** Inflation, bias correction or error estimation. State belongs in the hooks, so that one treatment serves many runs. */
interface Treatment {
    readonly name: string;
    /** Whether it mixes the analysis members, or pairs each with its background. Pairing after mixing is refused. */
    readonly memberOrder?: "mixes" | "pairs";
    /** Whether it has work to do on one state, with no spread. Otherwise a run of one member refuses it. */
    readonly acceptsOneMember?: boolean;
    start(setup: TreatmentSetup): TreatmentHooks | Promise<TreatmentHooks>;
}
/** Which ensemble a treatment changes. */
type Stage = "background" | "analysis";

/** U, with B = U Uᵀ. It takes control vectors, whose covariance is the identity, to increments of the state. */
interface CovarianceRoot extends LinearMap {
    readonly controlSize: number;
    /** √diag B, for each element of the state. Needed to give B other variances. */
    readonly standardDeviations?: Float64Array;
}
/** A static background-error covariance B. */
interface Covariance {
    readonly name: string;
    /** Prepares for one run, which may mean training. A single analysis has no models. */
    start(setup: TreatmentSetup): CovarianceRoot | Promise<CovarianceRoot>;
}

/** Makes the bank of states that additive inflation draws from, once a run. */
interface SampleSource {
    collect(setup: TreatmentSetup): Ensemble | Promise<Ensemble>;
}
interface SampleOptions {
    /** Default 400, or twice the members if that is more. */
    count?: number;
    /** The length of each forecast or difference. Default: the time between analyses. */
    hours?: number;
}
/**
 * True model error: forecasts from the truth at the model's resolution, minus the truth that follows.
 * The truth is a nature run of its own, not the one that is scored.
 */
declare function truncationError(options?: SampleOptions): SampleSource;
/** Changes over one interval in a free run of the forecast model. They need no knowledge of the truth. */
declare function modelDifferences(options?: SampleOptions): SampleSource;
/**
 * Changes over one interval in the truth, as states of the model: what Li (2007) takes from other years of a reanalysis.
 * The truth is a nature run of its own, not the one that is scored.
 */
declare function truthDifferences(options?: SampleOptions): SampleSource;

/** Samples that stand for background errors, from runs that are never scored. */

/** Any source of samples serves. With a `key`, of plain data, the runs of a sweep share what is estimated from it. */
interface ErrorSamples$1 extends SampleSource {
    readonly key?: unknown;
    readonly dependsOn?: readonly ConfigPart[];
}
interface TrainingRunOptions {
    /** Default 20. */
    members?: number;
    /** The cycles that are sampled. Default 20 for a large state and 200 for a small one; thrice that for differences. */
    cycles?: number;
    /** Default 25 for a large state and 200 for a small one. */
    spinup?: number;
    /** Default: an EnSRF, with a cutoff of 3500 km on the sphere or 16 points on a ring. */
    filter?: Filter;
    /** Default: RTPS 0.85 for a large state and 0.7 for a small one. */
    treatments?: readonly Treatment[];
}
interface ForecastDifferenceOptions extends TrainingRunOptions {
    /** The two lead times, which differ by whole cycles. Default 2 and 4 times the time between analyses. */
    shortHours?: number;
    longHours?: number;
}
/** The background perturbations of an ensemble filter, run with the experiment's model and network on another truth. */
declare function ensembleRun(options?: TrainingRunOptions): ErrorSamples$1;
/** The NMC method: a long forecast minus a short one for the same time, both from the mean analyses of such a run. */
declare function forecastDifferences(options?: ForecastDifferenceOptions): ErrorSamples$1;

/** What a state's geometry lets its covariance assume. */

declare const FORMS: readonly ["spectral", "ring", "dense"];
type Form = (typeof FORMS)[number];
interface Ring {
    readonly points: number;
    readonly fields: number;
}
type Structure = ({
    readonly form: "spectral";
} & SphericalFields) | ({
    readonly form: "ring";
} & Ring) | {
    readonly form: "dense";
};
type StateDescription = Pick<TreatmentSetup, "size" | "model" | "locations">;

/** A covariance as plain data: how it is estimated from samples, and how it becomes an operator again. */

declare const VARIANCES: readonly ["uniform", "latitude", "place"];
interface FitOptions {
    /** Default: "spectral" for a model with `sphericalFields`, "ring" on a ring, and otherwise "dense". */
    form?: Form;
    /** What the variances follow. Default "place" on the sphere, and "uniform" on a ring. Not for the dense form. */
    variances?: (typeof VARIANCES)[number];
    /** σ of the filter on those variances: in km on the sphere (default 600), or in a ring's unit (default 1.5 points). */
    smoothing?: number;
    /** For the dense form: tapers the sample covariance. */
    localization?: Localization;
}
declare const ESTIMATE_ARRAYS: readonly ["roots", "balance", "factors"];
type EstimateArrays = Readonly<Record<(typeof ESTIMATE_ARRAYS)[number], Float64Array>>;
/** What `trainCovariance` makes and `writeCovariance` stores. Its arrays are not to be relied on. */
interface CovarianceEstimate extends EstimateArrays {
    /** The name of the model that it was trained for. */
    readonly model: string;
    readonly size: number;
    readonly samples: number;
    readonly structure: Structure;
}

interface MatrixCovarianceOptions {
    /** B, row after row. It must be symmetric and positive semidefinite. */
    matrix: ArrayLike<number>;
}
interface OperatorCovarianceOptions {
    /** The length of a control vector. */
    controlSize: number;
    /** Fills `state`, which starts at zero, with U × control, where B = U Uᵀ. */
    apply(control: Float64Array, state: Float64Array): void | Promise<void>;
    /** Fills `control`, which starts at zero, with Uᵀ × state. */
    adjoint(state: Float64Array, control: Float64Array): void | Promise<void>;
    /** √diag B. Only needed to give B the variances of an ensemble. */
    standardDeviations?: ArrayLike<number>;
}
declare function matrixCovariance(options: MatrixCovarianceOptions): Covariance;
/** The pair is given the dot-product test as each run starts. */
declare function operatorCovariance(options: OperatorCovarianceOptions): Covariance;

/** What can be done with the square root of any covariance. */

/** One factor on every standard deviation, a factor on each, or the new standard deviations themselves. */
type Scaling = number | {
    readonly factors: Float64Array;
} | {
    readonly standardDeviations: Float64Array;
};
/** The root with the same correlations and other variances. An element with no variance is given none. */
declare function scaledRoot(root: CovarianceRoot, scaling: Scaling): CovarianceRoot;
/** Fills each member of `target` with a Gaussian draw of mean zero and covariance B, from that member's stream. */
declare function sampleRoot(root: CovarianceRoot, target: Ensemble, randomForMember: (member: number) => RandomStream, context: Context): Promise<void>;

interface CovarianceSampleOptions {
    covariance: Covariance;
    /** Default 400, or twice the members if that is more. */
    count?: number;
}
/** Gaussian draws from a static B, for `additive`. */
declare function covarianceSamples(options: CovarianceSampleOptions): SampleSource;

/** A covariance that was estimated beforehand. */

interface StoredCovarianceOptions {
    /** From `trainCovariance` or `readCovariance`. */
    estimate: CovarianceEstimate;
    /** Multiplies B, on top of the factor that it was trained with. Default 1. */
    varianceFactor?: number;
}
declare function storedCovariance(options: StoredCovarianceOptions): Covariance;

interface TrainedCovarianceOptions extends FitOptions {
    /** Where the samples come from, or the samples themselves. Their mean is removed. Default `ensembleRun()`. */
    samples?: ErrorSamples$1 | readonly Float64Array[];
    /** Multiplies B. Default 1. */
    varianceFactor?: number;
}
interface ClimatologicalCovarianceOptions extends FitOptions {
    /** States of the free run. Default 60 for a large state and 1000 for a small one. */
    count?: number;
    /** Multiplies the climate's covariance. Default 0.02. */
    varianceFactor?: number;
}
/** A covariance that can also give its estimate, for saving. The estimate includes `varianceFactor`. */
interface TrainableCovariance extends Covariance {
    train(setup: TreatmentSetup): Promise<CovarianceEstimate>;
}
/** A static B from samples of background error. By default they come from a short ensemble run on another truth. */
declare function trainedCovariance(options?: TrainedCovarianceOptions): TrainableCovariance;
/** A fraction of the covariance of the model's own climate. */
declare function climatologicalCovariance(options?: ClimatologicalCovarianceOptions): TrainableCovariance;

/** Variances from few samples, smoothed in space to take out their sampling noise. */

interface VarianceOptions {
    /**
     * σ of a Gaussian filter: in km on the sphere, and elsewhere in the unit of the coordinates. 0 turns it off.
     * Default: 600 km, or 1.5 points of a ring; none on any other state.
     */
    readonly smoothing?: number;
    /** The least variance: a fraction of its field's mean (default 0.05), or a value for each element. */
    readonly floor?: number | Float64Array;
}
/** The variances of the day. `state` is a run's setup. Their square roots are for `scaledRoot`. */
declare function ensembleVariances(ensemble: Ensemble, state: StateDescription, options: VarianceOptions, context: Context): Promise<Float64Array>;

/** What a diagnostic knows before the run starts. It is enough to refuse one that cannot apply. */
interface DiagnosticSetup {
    readonly model: Model;
    readonly members: number;
    readonly hasTruth: boolean;
    /** The state elements that the network observes, where each observation is of one element. */
    readonly observedElements?: Int32Array;
}
/** What a diagnostic that makes forecasts of its own needs besides. */
interface RunSetup extends DiagnosticSetup {
    /** The model of the nature run, if there is one. */
    readonly truthModel?: Model;
    /** The time between analyses, where it is regular. */
    readonly intervalHours?: number;
    /** With the streams of any cycle, which no other part of the run uses. */
    contextAt(cycle: number): Context;
}
/** A scored cycle, just before the filter. Everything in it is only to be read, and only during the call. */
interface StageView extends Context {
    readonly timeHours: number;
    readonly ensemble: Ensemble;
    readonly truth?: Float64Array;
    readonly observations: ObservationSet;
    /** The one state of the control at the same stage, where the filter keeps one. */
    readonly control?: Ensemble;
    /** Its prediction of each observation. */
    readonly predictControl?: () => Promise<Float64Array>;
}
/** The gain of a filter that works from the ensemble's predictions alone. */
interface EnsembleGain {
    /** Whether it is the Kalman gain of the ensemble's covariance, with no localization. */
    readonly isKalman: boolean;
    /** The mean predictions of the analysis that the filter would make from other observed values. */
    reanalyze(values: Float64Array): Promise<Float64Array>;
}
interface BackgroundView extends StageView {
    /** Each member's prediction of each observation. */
    readonly predictions: Ensemble;
    readonly ensembleGain?: EnsembleGain;
}
/** What a filter may tell of the analysis that it has just made. */
interface FilterReport {
    /** H K times each member of `departures`. Absent where K comes from the ensemble alone. */
    readonly influence?: (departures: Ensemble, context: Context) => Promise<Ensemble>;
    readonly records?: Readonly<Record<string, Float64Array>>;
}
/** The same cycle after the filter and all treatments. */
interface AnalysisView extends StageView, FilterReport {
    readonly prior: PredictedMoments;
    /** Of the filter's own analysis, before any treatment of it. */
    readonly posterior: PredictedMoments;
    /** Each member's prediction of each observation, after the treatments. */
    predict(): Promise<Ensemble>;
    /** Present if a treatment can correct free forecasts. */
    readonly correctForecast?: ForecastCorrector;
}
/** Sees both ensembles of each scored cycle. */
interface CycleObserver {
    background?(view: BackgroundView): void | Promise<void>;
    analysis?(view: AnalysisView): void | Promise<void>;
}
/** Accumulates over the scored cycles of one run. */
interface Diagnostic<Summary> extends CycleObserver, Savable {
    summary(): Summary;
}
interface Staged<Summary> {
    readonly background: Summary;
    readonly analysis: Summary;
}

/** Places a variable in a profile: it is `field` at `value` of the vertical `coordinate`. */
interface VariableLevel {
    readonly field: string;
    readonly coordinate: string;
    readonly value: number;
    /** Of the coordinate. */
    readonly units: string;
}

/** One value for each part of the state that a run can tell apart. */
interface ByPart<Value> {
    readonly all?: Value;
    /** With a network that observes state elements. `unobserved` is absent if it observes them all. */
    readonly observed?: Value;
    readonly unobserved?: Value;
    /** With a model that names its variables. */
    readonly byVariable?: Readonly<Record<string, Value>>;
}

/** Entry r of members + 1 is the share of cases in which r members lay below the verifying value. */
type RankFrequencies = readonly number[];
/** Of the truth among the members; with no truth, of each type of observation among the background's predictions. */
interface RankHistograms extends Partial<Staged<ByPart<RankFrequencies>>> {
    readonly byType?: Readonly<Record<string, RankFrequencies>>;
}
declare function rankHistogram(setup: DiagnosticSetup): Diagnostic<RankHistograms>;

declare const PLOT_DATA_VERSION = 1;
/** Where a field's values lie. On a grid they go row after row, longitude fastest. */
type PlotDomain = {
    readonly kind: "grid";
    readonly latitudes: readonly number[];
    readonly longitudes: readonly number[];
} | {
    readonly kind: "line";
    /** What the positions are, with their unit. */
    readonly label: string;
    readonly positions: readonly number[];
    /** The positions that are observed, where the network observes state elements. */
    readonly observed?: readonly number[];
};
/** Time means at each point. Without a truth there is only the spread. */
interface FieldStatistics {
    /** The root of the mean variance. */
    readonly spread: readonly number[];
    /** The root-mean-square error of the ensemble mean. */
    readonly error?: readonly number[];
    /** The mean of the ensemble mean minus the truth. */
    readonly bias?: readonly number[];
}
/** One variable at one level. */
interface PlotField {
    /** Such as "u, 250 hPa". */
    readonly name: string;
    readonly units: string;
    /** For a map of one level of a variable. */
    readonly level?: VariableLevel;
    readonly domain: PlotDomain;
    /** A stage is absent until it has been sampled. */
    readonly background?: FieldStatistics;
    readonly analysis?: FieldStatistics;
    /** Time means of the treatments' `fields()`, such as `inflation`. */
    readonly estimates: Readonly<Record<string, readonly number[]>>;
}
/** Time-mean power at wavenumbers 0, 1, 2 and so on. */
interface StageSpectra {
    readonly spread: readonly number[];
    readonly error?: readonly number[];
}
interface PlotSpectra {
    readonly quantity: string;
    readonly units: string;
    readonly wavenumber: string;
    readonly samples: number;
    /** Of the truth; without one, of the analysis mean. */
    readonly state: readonly number[];
    readonly background: StageSpectra;
    readonly analysis: StageSpectra;
}
/** What a run's report draws besides its time series. It is plain JSON, and its size does not grow with the run. */
interface PlotData {
    readonly version: typeof PLOT_DATA_VERSION;
    readonly model: string;
    readonly hasTruth: boolean;
    /** How many scored cycles the fields were averaged over. */
    readonly samples: number;
    readonly fields: readonly PlotField[];
    /** Distinct positions of observations on the sphere, in degrees. */
    readonly stations: readonly (readonly [latitude: number, longitude: number])[];
    /** Of the truth among the background's members, by variable; without one, of the observations, by type. */
    readonly rankHistograms: Readonly<Record<string, RankFrequencies>>;
    /** Absent if the model has no `spectrum`. */
    readonly spectra?: PlotSpectra;
}

/** The part of the state that one figure shows. */
interface PlotSlice {
    readonly name: string;
    readonly units: string;
    /** For a map of one level of a variable. */
    readonly level?: VariableLevel;
    readonly domain: PlotDomain;
    /** The state element at each point of the domain. */
    readonly elements: Int32Array;
}

interface Offsets<Value> {
    /** The ensemble mean minus the truth. Absent with recorded observations. */
    readonly background?: Value;
    readonly analysis?: Value;
    /** The analysis mean minus the background mean. */
    readonly increment: Value;
}
interface Bias {
    /** Of each time mean, in the model's norm. */
    readonly size: Offsets<number>;
    readonly fields: readonly (Omit<PlotSlice, "elements"> & Offsets<readonly number[]>)[];
}
/** Time-mean errors and increments, over every scored cycle. */
declare function bias(setup: DiagnosticSetup): Diagnostic<Bias>;

/** A 95% confidence interval. */
type Interval = readonly [low: number, high: number];
/** A time mean. Its interval allows for autocorrelation, and is absent with fewer than 10 values. */
interface MeanWithInterval {
    readonly mean: number;
    readonly interval?: Interval;
}

/** The continuous ranked probability score, in the units of what is scored. */
interface CrpsScore extends MeanWithInterval {
    /** What endlessly many members from the same distribution would score (Ferro 2014): for comparing ensemble sizes. */
    readonly fair: number;
}
/** Against the truth; with no truth, of the background's predictions against each type of observation. */
interface CrpsScores extends Partial<Staged<ByPart<CrpsScore>>> {
    readonly byType?: Readonly<Record<string, CrpsScore>>;
}
declare function crps(setup: DiagnosticSetup): Diagnostic<CrpsScores>;

/** A variance in observation space. The two agree for a filter whose statistics are right. */
interface DiagnosedVariance {
    /** From products of departures. It can be negative. */
    readonly diagnosed: number;
    /** What the filter took it to be. */
    readonly assumed: number;
}
/** The diagonal statistics of Desroziers et al. (2005), as means over the observations of one type. */
interface DesroziersScore {
    readonly count: number;
    /** R, from (O − A)(O − B). */
    readonly observation: DiagnosedVariance;
    /** HBHᵀ, from (A − B)(O − B). */
    readonly background: DiagnosedVariance;
    /** HAHᵀ, from (A − B)(O − A). */
    readonly analysis: DiagnosedVariance;
}
declare function desroziers(): Diagnostic<Readonly<Record<string, DesroziersScore>>>;

interface EnergyGrowthOptions {
    /** Rising multiples of the time between analyses. Default: the first four. */
    readonly leadHours?: readonly number[];
    /** Cycles between launches. Default 4. */
    readonly everyCycles?: number;
}
/** Time means of the factor by which energy grows, over the forecasts that reached a lead. */
interface LeadGrowth {
    readonly leadHours: number;
    readonly forecasts: number;
    readonly fastest: MeanWithInterval;
    /** Of the perturbations as they are: the trace of B over that of A. */
    readonly overall: MeanWithInterval;
}
interface EnergyGrowth {
    /** Forecasts that left the model's range. They are missing from the later leads. */
    readonly blewUp: number;
    readonly leads: readonly LeadGrowth[];
}
declare function energyGrowth(setup: RunSetup, options?: EnergyGrowthOptions): Diagnostic<EnergyGrowth>;

/** How many directions the perturbations effectively span, in the model's norm. */
declare function ensembleDimension({ model, members }: DiagnosticSetup): Diagnostic<Staged<MeanWithInterval>>;

/** The eigenvalues of (HX)ᵀ R⁻¹ HX / (K − 1) for the perturbations X (Bojarova et al., equation 8 and figure 5). */

/** Time means over the cycles that had observations. */
interface EnsembleSpectrum {
    /** K − 1 of them, largest first. */
    readonly eigenvalues: readonly MeanWithInterval[];
    readonly trace: MeanWithInterval;
    /** The largest eigenvalue over the trace: 1 / (K − 1) for a flat spectrum. */
    readonly leadingShare: MeanWithInterval;
}
declare function ensembleSpectrum({ members }: DiagnosticSetup): Diagnostic<Staged<EnsembleSpectrum>>;

/** Something that happens or not at each element. Give one threshold. */
interface ForecastEvent {
    readonly name?: string;
    /** One of the model's `variables`. By default all of them, with equal weight. */
    readonly variable?: string;
    /** In the variable's units. */
    readonly above?: number;
    readonly below?: number;
    /** In standard deviations of each element's climate, from its mean: `belowSd: -1` is a low value. */
    readonly aboveSd?: number;
    readonly belowSd?: number;
}

/** The cases with forecast probabilities in one range: a point of the reliability diagram. */
interface ReliabilityBin {
    readonly probability: number;
    readonly frequency: MeanWithInterval;
    /** Of all the cases. */
    readonly share: number;
}
interface EventScore {
    readonly name: string;
    /** How often it happened. */
    readonly baseRate: number;
    readonly brier: MeanWithInterval;
    /** Against the climate's probability at each element or, with no climate, the base rate. */
    readonly brierSkill: MeanWithInterval;
    /** brier = reliability − resolution + uncertainty. */
    readonly brierParts: {
        readonly reliability: number;
        readonly resolution: number;
        readonly uncertainty: number;
    };
    /** In bits. */
    readonly ignorance: MeanWithInterval;
    readonly reliability: readonly ReliabilityBin[];
    readonly rocArea: MeanWithInterval;
    /** From (0, 0) to (1, 1), as a warning needs fewer and fewer members. */
    readonly roc: {
        readonly falseAlarmRates: readonly number[];
        readonly hitRates: readonly number[];
    };
}

/** The cases with spreads in one range, and their root-mean-square spread and error. */
interface SpreadErrorBin {
    readonly spread: number;
    readonly error: MeanWithInterval;
    /** Of all the cases. */
    readonly share: number;
}

/** The skills and the ignorance need a climate. */
interface DistributionScores {
    /** 1 for a reliable ensemble of any size. */
    readonly spreadErrorRatio: MeanWithInterval;
    readonly crpsSkill?: MeanWithInterval;
    /** In bits. */
    readonly ignorance?: MeanWithInterval;
    readonly ignoranceSkill?: MeanWithInterval;
}
interface VariableScores extends DistributionScores {
    readonly crps: MeanWithInterval;
    readonly spreadErrorBins: readonly SpreadErrorBin[];
}
/** The ratio is in the model's norm, and the other scores are means of the variables'. */
interface ProbabilisticScores extends DistributionScores {
    /** A model that names none has the one variable `state`. */
    readonly byVariable: Readonly<Record<string, VariableScores>>;
    readonly events: readonly EventScore[];
}

/** One ensemble against the truth, in the model's norm. */
interface Score {
    /** Of the ensemble mean. NaN where there is no truth. */
    readonly error: number;
    readonly spread: number;
}
/** Time means over the scored cycles. They are NaN if there were none. */
interface MeanScore extends Score {
    /** Allows for autocorrelation. Absent with fewer than 10 scored cycles. */
    readonly errorInterval?: Interval;
    readonly spreadInterval?: Interval;
}
/** The time-mean error of one state, such as a control. */
type MeanError = Pick<MeanScore, "error" | "errorInterval">;

/** The mean square error is bias² + randomError². The three are absent with nothing to verify against. */
interface VariableScore extends MeanScore {
    /** The root mean square, over the variable's points, of each point's time-mean error. */
    readonly bias?: number;
    /** The same of each point's standard deviation in time. */
    readonly randomError?: number;
    /** The mean over points and times, with its sign. */
    readonly meanError?: number;
}
interface VariableDescription {
    readonly units?: string;
    readonly level?: VariableLevel;
}

/** Time means over the forecasts that reached a lead. A single forecast has no spread and no probabilities. */
interface LeadScore extends Pick<MeanScore, "error" | "errorInterval">, Partial<Omit<MeanScore, "error">>, Partial<ProbabilisticScores> {
    readonly leadHours: number;
    readonly forecasts: number;
    readonly anomalyCorrelation?: MeanWithInterval;
    /** For a model of several variables, its derived fields included. Each is in its own units. */
    readonly variableSplit?: Readonly<Record<string, VariableLeadScore>>;
}
type VariableLeadScore = Omit<VariableScore, "spread"> & Partial<MeanScore> & VariableDescription;

declare const STARTS: readonly ["members", "pairs", "mean", "control"];
type Start = (typeof STARTS)[number];
type Centre = "control" | "mean";
interface ForecastScoreOptions {
    /** Rising multiples of the time between analyses. Default: the first ten and, with a truth, 0. */
    readonly leadHours?: readonly number[];
    /** Cycles between launches. Default 5. */
    readonly everyCycles?: number;
    /** What is advanced: every member, a ± pair for each, the analysis mean, or the control. Default "members". */
    readonly from?: Start;
    /** What the pairs are about. Default: the control if the filter keeps one, and otherwise the mean. */
    readonly about?: Centre;
    /** For the Brier and ROC scores. Default: anomalies above and below one standard deviation of the climate. */
    readonly events?: readonly ForecastEvent[];
    /** The climate's equally likely categories, over which ignorance is scored. Default 10. */
    readonly ignoranceCategories?: number;
    /** Independent states of a free run, which give the climatology; 0 for no correlation or skill. Default 100. */
    readonly climateSamples?: number;
    /** Whether a trained correction is taken out after every interval. Default: if the experiment has one. */
    readonly corrected?: boolean;
}
interface ForecastScores {
    readonly from: Start;
    /** For pairs. */
    readonly about?: Centre;
    readonly against: "truth" | "analysis";
    /** Present if a trained correction was taken out of the forecasts. */
    readonly corrected?: true;
    /** Forecasts that left the model's range. They are missing from the later leads. */
    readonly blewUp: number;
    readonly leads: readonly LeadScore[];
}
/** Free forecasts from the analyses, advanced beside the run and verified as it reaches their times. */
declare function forecastScores(setup: RunSetup, options?: ForecastScoreOptions): Diagnostic<ForecastScores>;

/** Time means of one of the model's measures. */
interface MeasureScore {
    /** Of the analysis ensemble's mean. */
    readonly analysis: MeanWithInterval;
    /** Absent with recorded observations. */
    readonly truth?: MeanWithInterval;
}
declare function measures({ model, hasTruth }: DiagnosticSetup): Diagnostic<Readonly<Record<string, MeasureScore>>>;

/** `kelvin` is a part of `eastward`. The other three add up to the whole. */
declare const WAVES: readonly ["balanced", "eastward", "westward", "kelvin"];
type Wave = (typeof WAVES)[number];
type ByWave<Value> = {
    readonly [Name in Wave]: Value;
};
/** The time-mean energy of the perturbations, in m²/s²: the square of a spread. */
interface ModeEnergies {
    readonly total: number;
    readonly energy: ByWave<number>;
    /** At zonal wavenumbers 0, 1, 2 and so on. */
    readonly byWavenumber: ByWave<readonly number[]>;
}
interface VerticalModeEnergies extends ModeEnergies {
    readonly name: string;
    /** Absent for a mode with no divergence. */
    readonly equivalentDepthMetres?: number;
}
type NormalModeSpread = Staged<ModeEnergies & {
    readonly byVerticalMode: readonly VerticalModeEnergies[];
}>;
/** The ensemble's variance in the balanced and the inertia-gravity modes (Cardinali et al., section 3.3). */
declare function normalModes({ model, members }: DiagnosticSetup): Diagnostic<NormalModeSpread>;

interface InfluenceOptions {
    /** Random vectors in each analysis, each costing about one more. As many as the observations are exact. Default 2. */
    readonly probes?: number;
    /** Scored cycles between samples, from the first. Default 1. */
    readonly everyCycles?: number;
}
interface InfluenceScore {
    /** Observations in all the sampled cycles. */
    readonly count: number;
    /** The mean of their diagonal entries of H K. */
    readonly influence: MeanWithInterval;
    /** The sum of those entries in a mean cycle. */
    readonly dfs: number;
}
interface ObservationInfluence {
    /** "randomized" if any cycle's trace was estimated. */
    readonly method: "exact" | "randomized";
    readonly cycles: number;
    readonly all: InfluenceScore;
    readonly byType: Readonly<Record<string, InfluenceScore>>;
}
/** Observation influence and the degrees of freedom for signal, tr(H K) (Cardinali et al., equation 3.3). */
declare function observationInfluence(_setup: DiagnosticSetup, { probes, everyCycles }?: InfluenceOptions): Diagnostic<ObservationInfluence>;

/**
 * Analysis-error covariance singular vectors (Hamill, Snyder & Whitaker 2003). With X the perturbations and W the norm,
 * each eigenvector a of the background's K × K matrix XᵇᵀWXᵇ combines the members of the analysis before it into a
 * singular vector Xᵃa, which has evolved into Xᵇa. Its growth is ‖Xᵇa‖ / ‖Xᵃa‖.
 */

/** Lists hold time means by vector, from the one that explains the most. */
interface SingularVectors {
    /** The factor by which each vector's size grows from an analysis to the next background. */
    readonly growth: readonly number[];
    /** Each one's share of the background's variance. */
    readonly explainedVariance: readonly number[];
    /** The first entries of those two, with intervals. */
    readonly leadingGrowth: MeanWithInterval;
    readonly leadingExplainedVariance: MeanWithInterval;
    /** The analysis spread along each of its own principal axes: the singular values of √W Xᵃ / √(K − 1). */
    readonly analysisSingularValues: readonly number[];
    /** The last cycle's leading vector, at one standard deviation. Empty until there is one. */
    readonly leadingVector: readonly (Omit<PlotSlice, "elements"> & {
        readonly initial: readonly number[];
        readonly evolved: readonly number[];
    })[];
}
declare function singularVectors(setup: DiagnosticSetup): Diagnostic<SingularVectors>;

/** Time-mean power at wavenumbers 0, 1, 2 and so on. A stage's `mean` is the power of the ensemble mean. */
interface Spectra extends Staged<StageSpectra & {
    readonly mean: readonly number[];
}> {
    /** For the axes of a figure. */
    readonly quantity: string;
    readonly units: string;
    readonly wavenumber: string;
    /** Absent with recorded observations. */
    readonly truth?: readonly number[];
}
/** The spectra that a report samples, over every scored cycle. Undefined until one has ended. */
declare function spectra({ model, hasTruth }: DiagnosticSetup): Diagnostic<Spectra | undefined>;

interface ObservedSplit {
    readonly observed: Staged<MeanScore>;
    /** Absent if every element is observed. */
    readonly unobserved?: Staged<MeanScore>;
}
type VariableSplit = Readonly<Record<string, Staged<VariableScore> & VariableDescription>>;
/** In the units of the model's norm: each part gets the score that the whole state would have if it were all alike. */
declare function observedSplit(setup: DiagnosticSetup): Diagnostic<ObservedSplit>;
/** Root mean squares, each in its variable's own units: the state's variables, then any derived from it. */
declare function variableSplit({ model, members }: DiagnosticSetup): Diagnostic<VariableSplit>;

/** The background's spread over that of the analysis before it, in the model's norm (Whitaker & Hamill, figure 4). */
declare function spreadGrowth({ model }: DiagnosticSetup): Diagnostic<MeanWithInterval>;

/** Variances are means of the diagonal of H B Hᵀ over the observations of one type. */
interface VarianceConsistency {
    readonly count: number;
    /** From (A − B)(O − B). */
    readonly estimated: number;
    readonly assigned: number;
    /** (estimated − assigned) / estimated: positive where B is too small. NaN unless the estimate is positive. */
    readonly vcc: number;
    /** From the estimate's own interval. Absent where that is, or where it reaches zero. */
    readonly vccInterval?: Interval;
}
/** The variance consistency check (Cardinali et al., equation 3.5), of the control's analysis where there is one. */
declare function varianceConsistency(): Diagnostic<Readonly<Record<string, VarianceConsistency>>>;

/** Row after row. NaN beside a level with no spread. */
type CorrelationMatrix = readonly (readonly number[])[];

/** The correlations of one variable's perturbations between its levels. */
interface LevelCorrelations {
    readonly name: string;
    readonly levels: readonly string[];
    readonly all: CorrelationMatrix;
    /** `north`, `tropics` and `south`, for a variable on a grid with latitudes. */
    readonly byRegion?: Readonly<Record<string, CorrelationMatrix>>;
    /** For vorticity and divergence: at total wavenumbers 1, 2 and so on. */
    readonly byWavenumber?: readonly CorrelationMatrix[];
}
type VerticalCorrelations = Staged<readonly LevelCorrelations[]>;
/** Covariances between levels are averaged over the area and the cycles, and then normalized. */
declare function verticalCorrelations(setup: DiagnosticSetup): Diagnostic<VerticalCorrelations>;

/** One variable at one level, by latitude. */
interface ZonalField {
    /** Such as "u, 250 hPa". */
    readonly name: string;
    readonly units: string;
    readonly level?: VariableLevel;
    readonly latitudes: readonly number[];
}
/** Time and zonal means of the ensemble mean and of the truth. */
interface ZonalMean extends ZonalField, Staged<readonly number[]> {
    readonly truth?: readonly number[];
}
declare function zonalMean(setup: DiagnosticSetup): Diagnostic<readonly ZonalMean[]>;

/** By the name that asks for each: its key in the result, and how it starts. */
declare const DIAGNOSTICS: {
    readonly "rank-histogram": {
        readonly key: "rankHistogram";
        readonly start: typeof rankHistogram;
    };
    readonly crps: {
        readonly key: "crps";
        readonly start: typeof crps;
    };
    readonly "ensemble-dimension": {
        readonly key: "ensembleDimension";
        readonly start: typeof ensembleDimension;
    };
    readonly "observed-split": {
        readonly key: "observedSplit";
        readonly start: typeof observedSplit;
    };
    readonly "variable-split": {
        readonly key: "variableSplit";
        readonly start: typeof variableSplit;
    };
    readonly desroziers: {
        readonly key: "desroziers";
        readonly start: typeof desroziers;
    };
    readonly measures: {
        readonly key: "measures";
        readonly start: typeof measures;
    };
    readonly "spread-growth": {
        readonly key: "spreadGrowth";
        readonly start: typeof spreadGrowth;
    };
    readonly "singular-vectors": {
        readonly key: "singularVectors";
        readonly start: typeof singularVectors;
    };
    readonly "ensemble-spectrum": {
        readonly key: "ensembleSpectrum";
        readonly start: typeof ensembleSpectrum;
    };
    readonly "energy-growth": {
        readonly key: "energyGrowth";
        readonly start: typeof energyGrowth;
    };
    readonly spectra: {
        readonly key: "spectra";
        readonly start: typeof spectra;
    };
    readonly "zonal-mean": {
        readonly key: "zonalMean";
        readonly start: typeof zonalMean;
    };
    readonly bias: {
        readonly key: "bias";
        readonly start: typeof bias;
    };
    readonly "observation-influence": {
        readonly key: "observationInfluence";
        readonly start: typeof observationInfluence;
    };
    readonly "variance-consistency": {
        readonly key: "varianceConsistency";
        readonly start: typeof varianceConsistency;
    };
    readonly "normal-modes": {
        readonly key: "normalModes";
        readonly start: typeof normalModes;
    };
    readonly "vertical-correlations": {
        readonly key: "verticalCorrelations";
        readonly start: typeof verticalCorrelations;
    };
    readonly "forecast-scores": {
        readonly key: "forecastScores";
        readonly start: typeof forecastScores;
    };
};
type Table = typeof DIAGNOSTICS;
type DiagnosticName = keyof Table;
/** Holds those that were asked for. */
type DiagnosticResults = {
    readonly [Name in DiagnosticName as Table[Name]["key"]]?: ReturnType<ReturnType<Table[Name]["start"]>["summary"]>;
};
/** A name, or a diagnostic that has options with some of them. */
type DiagnosticRequest = DiagnosticName | ({
    readonly type: "observation-influence";
} & InfluenceOptions) | ({
    readonly type: "forecast-scores";
} & ForecastScoreOptions) | ({
    readonly type: "energy-growth";
} & EnergyGrowthOptions);

/** How a run that finished had lost track. */
interface Divergence {
    /** "end": the time means look sound, but the last cycles do not. */
    readonly period: "run" | "end";
    readonly message: string;
}

/** Independent analyses of one window, one for each member of `states`. */
interface VariationalBatch {
    /** The backgrounds at the analysis time, which become the analyses. */
    readonly states: Ensemble;
    /** The states from which they were forecast. 4D-Var needs them, and leaves them as they are. */
    readonly windowStarts?: Ensemble;
    /** The observed values, for each member. By default all share the input's. */
    readonly values?: Ensemble;
    /**
     * For observations through a window: each member's predictions at their own times, minus the operator's from `states`.
     * 4D-Var turns them into those of its analysis. The input's own ensemble and control have theirs by default.
     */
    readonly offsets?: Ensemble;
    /** In place of the static B. */
    readonly root?: CovarianceRoot;
}
/** A variational method within one run. */
interface VariationalSolver {
    /** Of its static B. */
    readonly root: CovarianceRoot;
    /** Of `input` it reads only the observations, their operator and the window. A member's result ignores the others. */
    solve(batch: VariationalBatch, input: FilterInput, context: Context): Promise<void>;
    /** H K times each member of `departures`, with the gain K linearized about the one state of `about`. */
    applyInfluence(about: VariationalBatch, departures: Ensemble, input: FilterInput, context: Context): Promise<Ensemble>;
    /** The diagonal of H B Hᵀ about the one state of `about`, from that many random draws. In 4D-Var H includes the model. */
    observedVariances(about: VariationalBatch, samples: number, input: FilterInput, context: Context): Promise<Float64Array>;
    /** Iterations, costs and non-convergence: means over all that `solve` analysed in its latest cycle. Pass them on. */
    estimates(): Estimates;
}
/** A filter that analyses each member on its own, and that ensemble methods can wrap. */
interface VariationalFilter extends Filter {
    /** The draws that its user asked for, to record the control's `observedVariances` as `backgroundVariances`. */
    readonly varianceSamples?: number;
    startSolver(setup: FilterSetup): Promise<VariationalSolver>;
}

/** The XB method: each member's background gets f B^(1/2) ξ. */
interface BackgroundNoiseOptions {
    /** A fixed f, in place of the tuned one and of every other option here. */
    factor?: number;
    /** How often f is retuned, and from how long a sample. Default 72. */
    retuneHours?: number;
    /** The same in cycles, which unevenly spaced analyses need. */
    retuneCycles?: number;
    /** The variables whose f each observation type sets. By default, the one of its own name. */
    variablesByType?: Readonly<Record<string, readonly string[]>>;
    /** Rising latitudes that part the bands. Default [−20, 20] on the sphere. */
    latitudeEdges?: readonly number[];
    /** The width over which f passes from one band's value to the next. Default 10. */
    blendDegrees?: number;
    /** Rising values of the locations' vertical coordinate that part the layers. Default: none. */
    verticalEdges?: readonly number[];
}
/** Perturbations of one type have the correlation exp(−d² / 2L²) at a distance d. */
interface ObservationCorrelation {
    /** L on the sphere. */
    lengthKm?: number;
    /** L elsewhere, in the unit of the coordinates. */
    length?: number;
    /** Default: all. */
    types?: readonly string[];
}
interface EnsembleVariancesOptions {
    /** The analyses whose B takes them. With "all" they feed back on the ensemble. Default "control". */
    usedBy?: "control" | "all";
    /** The least standard deviation, as a fraction of the static B's. Default 0.25. */
    floor?: number;
    /** σ of their Gaussian filter: km on the sphere, or the coordinates' unit. Default 600 km, or 1.5 points of a ring. */
    smoothing?: number;
}
interface EnsembleOfAnalysesOptions {
    /** What analyses each member and the control, such as `threeDVar()` or `fourDVar()`. */
    analysis: VariationalFilter;
    /** With "control", every member starts each analysis from the control's background (OBS-OBS). Default "cycled". */
    backgrounds?: "cycled" | "control";
    backgroundNoise?: BackgroundNoiseOptions;
    observationCorrelations?: readonly ObservationCorrelation[];
    /** Gives B the variances of the day. By default every analysis has the static B. */
    ensembleVariances?: EnsembleVariancesOptions;
    /** Multiplies B's standard deviations in every analysis. Default 1.4, or 1 with `backgroundNoise`. */
    sdFactor?: number;
}

/**
 * Independent variational analyses of perturbed observations, beside an unperturbed control. With a model that has
 * stochastic physics this is the paper's ST, and with `backgroundNoise` its XB.
 */
declare function ensembleOfAnalyses(options: EnsembleOfAnalysesOptions): Filter;

/** Day first or month first, for dates such as 01/02/2024. */
type DateOrder = "dmy" | "mdy";

/** Why an observation is not used. */
type RejectionReason = "missing" | "flagged" | "unknown-variable" | "outside-grid" | "outside-levels" | "unusable-level" | "masked" | "outside-window" | "duplicate" | "thinned" | "outlier";

/** Usual headers, in the form that `headerKey` gives. */
declare const SYNONYMS: {
    readonly lat: "lat latitude lats latdeg latdd latitudedeg decimallatitude stationlat stationlatitude";
    readonly lon: "lon longitude long lng lons londeg londd longitudedeg decimallongitude stationlon stationlongitude";
    readonly variable: "variable var varname variablename parameter param quantity element";
    readonly value: "value val obs observation observed obsvalue observationvalue measurement";
    readonly error: "error err errorsd errorstd obserror obserr observationerror sd std stdev stddev sigma uncertainty";
    readonly variance: "variance errorvariance errorvar errvar obserrvar obserrorvariance";
    readonly level: "level lev plev pressurelevel";
    readonly levelUnits: "levelunits levelunit";
    readonly units: "units unit";
    readonly time: "time datetime timestamp validtime obstime timeutc datetimeutc";
    readonly date: "date obsdate dateutc";
    readonly year: "year yyyy";
    readonly month: "month";
    readonly day: "day";
    readonly hour: "hour";
    readonly minute: "minute";
    readonly type: "type obstype observationtype";
    readonly station: "station stationid stn stid site siteid";
};
type Role = keyof typeof SYNONYMS;

declare const LEVEL_UNITS: readonly ["Pa", "hPa", "m", "level"];
/** How to read an observation file. An option that does not apply to the file is refused. */
interface ObservationFileOptions {
    /** CSV: the header of the column for a role, such as `{ lat: "Breite" }`. An empty header leaves the role unfilled. */
    columns?: Partial<Record<Role, string>>;
    /** CSV: the variable of every row, where no column gives it. */
    variable?: string;
    /** From the file's name for a quantity (a wide table's header, a variable, a DART type) to the ensemble's. */
    rename?: Record<string, string>;
    /** CSV: the error standard deviation where the file gives none. */
    errorSd?: number;
    /** CSV: the same by variable, which takes precedence. */
    errorSds?: Record<string, number>;
    /** CSV: the units of levels where the file gives none. Default: the ensemble's own. */
    levelUnits?: (typeof LEVEL_UNITS)[number];
    /** CSV: further markers of a missing value. */
    missing?: string[];
    /** CSV: the decimal mark, where the file leaves it in doubt. */
    decimal?: "point" | "comma";
    /** CSV: how to read 01/02/2024. */
    dateOrder?: DateOrder;
    /** obs_seq: the name of the copy that holds the values. Default: the observations. */
    copy?: string;
    /** obs_seq: the highest incoming quality flag accepted. Default 3. */
    maxQc?: number;
}

/** Observations as a user holds them. An error or a type may be given once for all. */
interface GivenObservations {
    /** Finite: leave out those that are missing. */
    values: ArrayLike<number>;
    /** Standard deviations. Give these or `errorVariances`. */
    errorSds?: number | ArrayLike<number>;
    errorVariances?: number | ArrayLike<number>;
    /** Needed for localization. */
    locations?: Locations;
    /** Default "observation". */
    types?: string | readonly string[];
}

/** Observations made at one time. */
interface ObservationBatch extends GivenObservations {
    /** Since the time of the initial ensemble. */
    timeHours: number;
    operator: ObservationOperator;
}
interface RecordedBatch extends ObservationSet {
    readonly timeHours: number;
    readonly operator: ObservationOperator;
}
interface ObservationRecord {
    /** In any order. */
    readonly batches: readonly RecordedBatch[];
    /** How many observations were left out of them, by reason. */
    readonly unused?: Readonly<Record<string, number>>;
    /** What the user should be told about how they were read. */
    readonly notes?: readonly string[];
}
/** Observations that have already been made. An experiment on them has no truth. */
interface RecordedObservations {
    readonly name: string;
    recordFor(model: Model): ObservationRecord;
}
interface RecordedOptions {
    /** Moves each time to the nearest multiple of this, such as the model's time step. By default times are exact. */
    slotHours?: number;
}
/** Real observations at any times, for cycling with no truth. */
declare function recordedObservations(batches: readonly ObservationBatch[], options?: RecordedOptions): RecordedObservations;

type MemberDraw = (random: RandomStream, member: number) => ArrayLike<number>;
/** For a twin experiment: each member is the truth plus white noise of this standard deviation, in the state's units. */
interface AroundTruth {
    aroundTruthSd: number;
}
/** For a twin experiment: the members' mean is this many hours ahead of the truth, and their spread is to match. */
interface LaggedTruth {
    lagHours: number;
}
/** The members at time 0, which are copied; a function that makes each from its own random stream; or a start near the truth. */
type InitialEnsemble = Ensemble | MemberDraw | AroundTruth | LaggedTruth;

/** Where and for how long a computation may run. */
interface ExecutionOptions {
    /** Default: the native backend on every CPU that the process may use. */
    backend?: Backend;
    signal?: AbortSignal;
}
/** An ensemble that assimilates observations: recorded ones or, in a twin experiment, a network's of a nature run. */
interface Experiment extends ExecutionOptions {
    /** The model of the nature run. Default: `model`, a perfect-model experiment. */
    truth?: Model;
    model: Model;
    observations: ObservationNetwork | RecordedObservations;
    /** The time between analyses; with a network, a multiple of its own. Default: an analysis at each observation time. */
    analysisEveryHours?: number;
    /** For recorded observations: the time of each analysis, rising. */
    analysisHours?: readonly number[];
    /** Default: states of a free run, for a model with a `climate`. */
    initialEnsemble?: InitialEnsemble;
    /** The nature run's state at time 0. The default is drawn in the same way. */
    initialTruth?: ArrayLike<number>;
    filter: Filter;
    treatments?: readonly Treatment[];
    /** At least 2, unless the filter needs no ensemble, as 3D-Var does not. A control is not counted. */
    members: number;
    /** Scored cycles. With recorded observations the default is to run to their end. */
    cycles?: number;
    /** Cycles run first and not scored. Default 0. */
    spinup?: number;
    /** Default 1. */
    seed?: number;
    /** Further statistics of the scored cycles, for `result.diagnostics`. */
    diagnostics?: readonly DiagnosticRequest[];
    /** @internal Given by a pool to each of its runs. */
    sharedWork?: SharedWork;
}

declare const EXTRA_FIELDS: readonly ["mean", "spread", "increment"];
type ExtraField = (typeof EXTRA_FIELDS)[number];
/** Either end may be left open. */
interface Bounds {
    min?: number;
    max?: number;
}
/** A value becomes value × scale + offset, and its error becomes error × |scale|. */
interface Conversion {
    scale?: number;
    offset?: number;
}
interface AnalyzeFilesOptions extends ExecutionOptions {
    /** One NetCDF file with a member dimension, or one file a member. */
    ensemble: string | readonly string[];
    /** CSV or DART obs_seq files. */
    observations: string | readonly string[];
    /** The analysis. With a file a member: a folder, or a name holding "{member}". */
    out: string;
    filter: Filter;
    /** None by default. */
    treatments?: readonly Treatment[];
    /** For filters and treatments that draw random numbers. Default 1. */
    seed?: number;
    /** The member dimension, where attributes and usual names do not show it. */
    memberDim?: string;
    /** An index, from 0, for each dimension that is not member, level, latitude or longitude. */
    select?: Readonly<Record<string, number>>;
    /** The variables to analyse. Default: every gridded variable that has members. */
    variables?: readonly string[];
    /** By variable: the range to which every member of the analysis is clipped. */
    bounds?: Readonly<Record<string, Bounds>>;
    /** How to read the observation files. */
    observationFormat?: ObservationFileOptions;
    /** From an observation's type or variable to the ensemble's variable. */
    map?: Readonly<Record<string, string>>;
    /** Into the ensemble's units, by an observation's type or variable, or the variable that it is mapped to. */
    convert?: Readonly<Record<string, Conversion>>;
    /** Whether a gross mismatch that suggests wrong units is an error. Default true. */
    checkUnits?: boolean;
    /** Uses only observations in a window of this length, centred on the analysis time. */
    windowHours?: number;
    /** The time of an ensemble whose file gives none, such as "2024-01-31T12:00". */
    analysisTime?: string;
    /** Compares each observation with the ensemble at its own time. Default false. */
    fourDimensional?: boolean;
    rejectDuplicates?: boolean;
    /** Rejects an observation whose departure exceeds this many times √(prior variance + error variance). */
    outlierThreshold?: number;
    /** Keeps observations of one kind at least this far apart. */
    thinKm?: number;
    /** Fields to write beside each analysed variable. */
    extraFields?: readonly ExtraField[];
    /** A CSV file with a row for every observation. */
    table?: string;
    /** Hears each of the result's `notes` as it arises. */
    onNote?: (note: string) => void;
}

interface ObservationCounts {
    readonly total: number;
    readonly used: number;
    /** Only the reasons that occur. With `used`, they add up to `total`. */
    readonly rejected: Partial<Record<RejectionReason, number>>;
}
/** The ensemble against the observations that were used, in the variable's units. */
interface ObservationFit {
    /** The mean of observation − ensemble mean. */
    readonly meanDeparture: number;
    readonly rmsDeparture: number;
    /** The root of the mean ensemble variance. */
    readonly spread: number;
}
interface VariableSummary {
    readonly units?: string;
    /** The observations of it that were used. */
    readonly used: number;
    /** Absent if none was. */
    readonly prior?: ObservationFit;
    readonly posterior?: ObservationFit;
    /** How many times a member's value was moved onto its bounds. Absent if it has none. */
    readonly clipped?: number;
}

interface AnalyzeFilesResult {
    readonly status: "ok";
    readonly backend: BackendName;
    readonly filter: string;
    readonly members: number;
    /** The values in one member. */
    readonly size: number;
    /** In the file's calendar, where it is known. */
    readonly analysisTime?: string;
    readonly observations: ObservationCounts;
    readonly variables: Readonly<Record<string, VariableSummary>>;
    /** Every file that was written. */
    readonly outputs: readonly string[];
    /** What deserves the user's attention, though it did not stop the analysis. */
    readonly notes: readonly string[];
}
/** One analysis of a NetCDF ensemble. Either every output is written or none is, and no input is ever changed. */
declare function analyzeFiles(options: AnalyzeFilesOptions): Promise<AnalyzeFilesResult>;

/** Limits on a run of state elements: one number for them all, or one each. */
interface Bound {
    /** The run's first element. Default 0. */
    offset?: number;
    /** Default: to the end of the state. */
    size?: number;
    min?: number | ArrayLike<number>;
    max?: number | ArrayLike<number>;
}

interface AssimilateOptions extends ExecutionOptions {
    /** The background, which becomes the analysis. One from `sharedEnsemble` is not copied, and a failure may spoil it. */
    ensemble: Ensemble;
    /** Of the state. Needed for localization. */
    locations?: StateLocations;
    observations: GivenObservations;
    operator?: ObservationOperator;
    /** Each member's prediction of each observation, made at the observation's own time if you wish. Left unchanged. */
    predictions?: Ensemble;
    filter: Filter;
    treatments?: readonly Treatment[];
    /** From the result of the previous analysis, so that treatments go on from what they have learnt. */
    treatmentStates?: readonly SavedState[];
    /** Applied after the filter, and again after any treatment of the analysis. */
    bounds?: readonly Bound[];
    /** Of the random numbers that treatments draw. Default 1: in a loop of your own, change it each time. */
    seed?: number;
}
interface AssimilateResult {
    /** Predictions of the observations by the background that the filter saw. */
    readonly priorPredictions: Ensemble;
    /** The same by the finished analysis. Absent with no operator. */
    readonly posteriorPredictions?: Ensemble;
    /** Only where a treatment has the model start from other states than the analysis: those states. */
    readonly forecastStart?: Ensemble;
    /** For each of `bounds`, how many times a value was moved onto it. */
    readonly clamped: readonly number[];
    /** What the treatments have learnt, this analysis included. */
    readonly estimates: Estimates;
    readonly fields: Record<string, Float64Array>;
    /** One for each treatment, to give to the next analysis. */
    readonly treatmentStates: readonly SavedState[];
}
/** One analysis of your own ensemble, in place, with no model. If it fails, an ordinary array is left as it was. */
declare function assimilate(options: AssimilateOptions): Promise<AssimilateResult>;

/** One finished cycle. */
interface Cycle {
    /** Counts from 1, spin-up included. */
    readonly cycle: number;
    /** The number of the last cycle. */
    readonly totalCycles: number;
    readonly timeHours: number;
    /** False during spin-up. */
    readonly scored: boolean;
    /** The ensemble that the filter was given, after any treatment of the background. */
    readonly background: Score;
    /** The analysis after all treatments. The next forecast starts from it, plus any observation-side bias. */
    readonly analysis: Score;
    /** That ensemble. The next cycle overwrites it: copy what you want to keep. */
    readonly ensemble: Ensemble;
    /** Only where the filter keeps a control. Its `state` is its analysis, which the next cycle overwrites too. */
    readonly control?: Staged<Pick<Score, "error">> & {
        readonly state: Float64Array;
    };
    /** As a state of the forecast model. Absent with recorded observations. */
    readonly truth?: Float64Array;
    /** All those of the window, in order of time. There may be none. */
    readonly observations: ObservationSet;
    /** Predictions of each, at its own time, by the background. */
    readonly prior: PredictedMoments;
    /** The same by the filter's analysis, before any treatment of it. */
    readonly posterior: PredictedMoments;
    /** What the filter and the treatments have learnt, this cycle included. */
    readonly estimates: Estimates;
    /** The treatments' estimates with a value for each element. Call it before the next cycle starts. */
    fields(): Record<string, Float64Array>;
}

interface Proportion {
    readonly count: number;
    readonly rate: number;
    /** Wilson's (1927) 95% interval, which stays honest at rates of 0 and 1. */
    readonly interval: Interval;
}

/** Where a run stopped. */
interface BlowUp {
    /** Counts from 1, spin-up included; 0 while the run was being prepared. */
    readonly cycle: number;
    /** Counts from 0. Absent when the nature run blew up, or no one member is to blame. */
    readonly member?: number;
    readonly stage: "preparation" | "nature run" | "forecast" | "analysis";
    readonly message: string;
}

/** Plain data that names a component by its `type`; the other keys are its options. */
interface ComponentConfig {
    type: string;
    [option: string]: unknown;
}

declare const CONFIG_VERSION = 1;
/** An experiment as plain data: what a preset or a config file holds. */
interface ExperimentConfig {
    /** Of the format. Default 1. */
    version?: typeof CONFIG_VERSION;
    truth?: ComponentConfig;
    model: ComponentConfig;
    observations: ComponentConfig;
    filter: ComponentConfig;
    treatments?: ComponentConfig[];
    members: number;
    cycles?: number;
    analysisEveryHours?: number;
    analysisHours?: number[];
    /** A NetCDF file of the model's states, or a start near the truth. */
    initialEnsemble?: string | AroundTruth | LaggedTruth;
    /** Such a file with one member, or the values. */
    initialTruth?: string | number[];
    spinup?: number;
    seed?: number;
    diagnostics?: DiagnosticRequest[];
}
/** Makes the objects that a config describes, reading any files that it names. */
declare function buildExperiment(config: ExperimentConfig): Promise<Experiment>;

/** "diverged": the run finished, but the filter lost the truth, or the observations. "blew-up": a state left the model's range. */
type RunStatus = "ok" | "diverged" | "blew-up";
interface ExperimentResult {
    readonly status: RunStatus;
    readonly backend: BackendName;
    /** Scored cycles that were completed. */
    readonly cycles: number;
    readonly spinup: number;
    readonly members: number;
    readonly seed: number;
    /** Of the errors and spreads. */
    readonly units: string;
    readonly background: MeanScore;
    readonly analysis: MeanScore;
    /** Only where the filter keeps a control. The scores above are then those of the members. */
    readonly control?: Staged<MeanError>;
    readonly observations: {
        /** Over the scored cycles. */
        readonly byType: Readonly<Record<string, ObservationScore>>;
        /** Recorded observations that no cycle takes, by reason. */
        readonly unused: Readonly<Record<string, number>>;
        /** How a file of them was read. */
        readonly notes: readonly string[];
    };
    /** Time means of what the filter and the treatments estimate, such as `inflation` and `obsErrorVariance`. Absent if none does. */
    readonly estimates?: Estimates;
    /** Those that the experiment asked for. */
    readonly diagnostics?: DiagnosticResults;
    /** Why the run counts as diverged. Beside `blowUp`, it says that tracking was lost first. */
    readonly divergence?: Divergence;
    readonly blowUp?: BlowUp;
}
interface RunOptions {
    /** Called after each cycle, spin-up included. The run waits for it. */
    onCycle?: (cycle: Cycle) => void | Promise<void>;
}
/** Runs an experiment to its end and returns its time means. A blow-up is a result, not an exception. */
declare function runExperiment(options: Experiment & RunOptions): Promise<ExperimentResult>;

interface Repeats {
    /** How many runs, with seeds counting up from `seed`; or the seeds themselves. */
    seeds: number | readonly number[];
    /** Called with each run's whole result, in the order that they finish. */
    onRun?: (result: ExperimentResult) => void | Promise<void>;
}
interface BlowUpRateOptions extends Experiment, Repeats {
}
/** In place of an experiment of objects. Its runs are made in parallel, one on each of the backend's threads. */
interface ConfigToRepeat extends ExecutionOptions {
    config: ExperimentConfig;
}
interface SeedOutcome {
    readonly seed: number;
    readonly status: RunStatus;
    readonly blowUp?: BlowUp;
}
/** Every run is counted under exactly one status. */
interface BlowUpRate {
    readonly runs: number;
    readonly blewUp: Proportion;
    readonly diverged: Proportion;
    readonly ok: Proportion;
    readonly outcomes: readonly SeedOutcome[];
}
/** Repeats an experiment over seeds, and counts the runs that blow up and those that only lose track. */
declare function blowUpRate(options: BlowUpRateOptions | (ConfigToRepeat & Repeats)): Promise<BlowUpRate>;

/** Reads and checks a YAML or JSON config file. */
declare function readConfig(path: string): Promise<ExperimentConfig>;

/** Runs an experiment one cycle at a time, spin-up included. A blow-up throws ENSDA_BLEW_UP. */
declare function cycles(experiment: Experiment): AsyncGenerator<Cycle, void, undefined>;

/** The members of a NetCDF file in the model's layout, such as another system's ensemble. */
declare function fileSamples(options: {
    path: string;
}): SampleSource;

/** Member k gives the members 2k and 2k + 1: centre ± (member − control). */
interface Pairs<State> {
    /** What the perturbations are taken from. Default: the members' mean. */
    readonly control?: State;
    /** What they are added to. Default: the control. */
    readonly centre?: State;
}
interface ForecastEnsembleOptions {
    model: Model;
    /** It is left as it is. */
    ensemble: Ensemble;
    hours: number;
    /** Starts from a ± pair for each member. */
    pairs?: boolean | Pairs<Float64Array>;
    /** The initial states' time on the clock of a daily cycle. Default 0. */
    startHours?: number;
    /** For a model that draws random numbers. Default 1. */
    seed?: number;
    backend?: Backend;
    signal?: AbortSignal;
}
/** A forecast of any ensemble, or of ± pairs made from it, as a new ensemble. A blow-up throws ENSDA_BLEW_UP. */
declare function forecastEnsemble(options: ForecastEnsembleOptions): Promise<Ensemble>;

interface ForecastFileOptions {
    /** A model, or its config. `{ type: "two-level" }` or `"moist"` takes its truncation from the file's grid. */
    model: Model | ComponentConfig;
    /** A NetCDF file of the model's states. */
    initial: string;
    hours: number;
    out: string;
    /** A second file, for the model's derived fields: those of the moist model on pressure levels. */
    derivedOut?: string;
    /** Starts from a ± pair for each member. The control and the centre are files of one state. */
    pairs?: boolean | Pairs<string>;
    /** By default it is found by its CF attributes or a usual name. */
    memberDim?: string;
    /** A file from `ensda train`, whose error is taken out after each of its intervals. */
    correction?: string;
    /** Accepts that correction although the model's settings have changed. */
    allowOtherSettings?: boolean;
    /**
     * The initial states' time on the clock of a daily cycle, in the model or the correction. Default 0, but with a
     * diurnal correction or the moist model and a dated file, the date's hour in UTC.
     */
    startHours?: number;
    /** For a model that draws random numbers. Default 1. */
    seed?: number;
    backend?: Backend;
    signal?: AbortSignal;
}
interface ForecastFileResult {
    status: "ok";
    backend: BackendName;
    model: string;
    members: number;
    hours: number;
    out: string;
    derivedOut?: string;
    /** What became of the variables that are not part of the state. */
    notes: string[];
}
/** Advances the ensemble in a NetCDF file, and writes it in the same form. A blow-up throws ENSDA_BLEW_UP. */
declare function forecastFile(options: ForecastFileOptions): Promise<ForecastFileResult>;

interface LyapunovOptions extends ExecutionOptions {
    /** A deterministic one. */
    model: Model;
    /** How many of the leading exponents. Default: all, for a model of up to 200 elements. */
    count?: number;
    /** The time between orthonormalizations. Default: 6, raised to whole time steps. */
    intervalHours?: number;
    /** Intervals that are averaged. Default 10000. */
    cycles?: number;
    /** Intervals run first, for the vectors to settle. Default: a tenth of `cycles`. */
    spinup?: number;
    /** Exponents are rates per this many hours. Default 1; a Lorenz time unit is 120. */
    perHours?: number;
    /** The length of the finite differences, relative to the state's. Default 1e-7. */
    perturbation?: number;
    /** Default: a state of the model's climate. */
    initialState?: ArrayLike<number>;
    seed?: number;
}
interface LyapunovSpectrum {
    /** Largest first. */
    readonly exponents: readonly number[];
    /** 95%, one for each exponent. */
    readonly intervals: readonly Interval[];
    /** Of a whole spectrum, this is the mean trace of the Jacobian. */
    readonly sum: MeanWithInterval;
    /** Absent if too few exponents were asked for to find it. */
    readonly kaplanYorkeDimension?: number;
    readonly perHours: number;
}
/** Lyapunov exponents by the method of Benettin et al. (1980). Finite differences stand in for a tangent linear model. */
declare function lyapunovSpectrum(options: LyapunovOptions): Promise<LyapunovSpectrum>;

interface ModelClimateOptions extends ExecutionOptions {
    /** It must have a `climate`, whose spin-up comes first. */
    model: Model;
    /** The length of the run after its spin-up. */
    days: number;
    /** The time between samples. Default 12, raised to whole time steps. */
    everyHours?: number;
    /** Default 1. */
    seed?: number;
}
/** Time means over a free run. */
interface ModelClimate {
    readonly samples: number;
    /** The mean state. */
    readonly mean: Float64Array;
    /** One for each variable and level on a latitude–longitude grid. */
    readonly zonalMeans: readonly (ZonalField & {
        readonly mean: readonly number[];
    })[];
    /** Mean power at wavenumbers 0, 1, 2 and so on. Absent if the model has no `spectrum`. */
    readonly spectrum?: Pick<Spectrum, "quantity" | "units" | "wavenumber"> & {
        readonly power: readonly number[];
    };
}
/** The mean state, zonal means and spectrum of a model left to itself (Whitaker & Hamill, figures 1 and 10). */
declare function modelClimate(options: ModelClimateOptions): Promise<ModelClimate>;

declare function presetNames(): string[];
/** A preset's config, as a copy that is yours to change. */
declare function presetConfig(name: string): ExperimentConfig;

declare const provenanceSchema: z.ZodObject<{
    ensdaVersion: z.ZodString;
    nodeVersion: z.ZodString;
    backend: z.ZodEnum<{
        native: "native";
        reference: "reference";
    }>;
    vectorLevel: z.ZodOptional<z.ZodString>;
    blas: z.ZodOptional<z.ZodObject<{
        configuration: z.ZodString;
        kernel: z.ZodString;
    }, z.core.$strip>>;
    threads: z.ZodNumber;
    host: z.ZodString;
    startedAt: z.ZodString;
    seed: z.ZodNumber;
    inputs: z.ZodArray<z.ZodObject<{
        setting: z.ZodString;
        path: z.ZodString;
        sha256: z.ZodString;
    }, z.core.$strip>>;
    resumes: z.ZodArray<z.ZodObject<{
        ensdaVersion: z.ZodString;
        nodeVersion: z.ZodString;
        backend: z.ZodEnum<{
            native: "native";
            reference: "reference";
        }>;
        vectorLevel: z.ZodOptional<z.ZodString>;
        blas: z.ZodOptional<z.ZodObject<{
            configuration: z.ZodString;
            kernel: z.ZodString;
        }, z.core.$strip>>;
        threads: z.ZodNumber;
        host: z.ZodString;
        startedAt: z.ZodString;
        afterCycle: z.ZodNumber;
    }, z.core.$strip>>;
}, z.core.$strip>;
/** What started a run, on which files, and what continued it each time. */
type Provenance = z.output<typeof provenanceSchema>;

interface StoredRun {
    readonly name: string;
    /** Absent for an experiment of objects. */
    readonly config?: ExperimentConfig;
    readonly provenance: Provenance;
    /** Absent until the run has ended. */
    readonly result?: ExperimentResult;
    readonly spinup: number;
    /** The number of the cycle at which it is to end. */
    readonly totalCycles?: number;
    /** Of the errors and spreads. */
    readonly units?: string;
    /** The columns of cycles.csv, spin-up included. */
    readonly series: Record<string, Float64Array>;
    /** As of the last checkpoint. */
    readonly plotData?: PlotData;
}
/** Reads a run directory, finished or not. Longer series are thinned by block means to at most `mostPoints`. */
declare function readRun(directory: string, options?: {
    mostPoints?: number;
}): Promise<StoredRun>;

interface RunInDirectoryOptions extends ExecutionOptions, RunOptions {
    /** With `resume`, the default is the directory's own. */
    config?: ExperimentConfig;
    /** Instead of `config`. A change within its objects cannot be seen, so it is for you to resume with the same ones. */
    experiment?: Experiment;
    /** A new or empty folder, unless the run is resumed. */
    out: string;
    /** For reports. Default: the folder's. */
    name?: string;
    /** Goes on from the last checkpoint, or from the start if there is none. */
    resume?: boolean;
    /** The wall time between checkpoints. Default 60; with 0, one follows every cycle. */
    checkpointSeconds?: number;
    /** Writes NetCDF fields every so many scored cycles. */
    fieldsEvery?: number;
    /** Default: a warning of the process. */
    onWarning?: (message: string) => void;
    /** @internal Given by a pool to each of its runs. */
    sharedWork?: SharedWork;
}
/**
 * Runs an experiment into a directory, with checkpoints. Once `signal` fires it finishes the cycle in hand, writes a
 * checkpoint and throws ENSDA_ABORTED.
 */
declare function runInDirectory(options: RunInDirectoryOptions): Promise<ExperimentResult>;

interface FileObservationsOptions extends RecordedOptions {
    /** A CSV or DART obs_seq file with times. */
    path: string;
    /** The date and time of the initial ensemble, such as "2024-01-31T12:00". */
    start: string;
    /** The model's calendar. Default "standard". */
    calendar?: (typeof CALENDARS)[number];
    /** How to read the file. */
    format?: ObservationFileOptions;
}
declare const CALENDARS: readonly ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"];
/** Recorded observations from a file, interpolated from a model on a latitude-longitude grid. */
declare function fileObservations(options: FileObservationsOptions): Promise<RecordedObservations>;

/** Reads every member of a file in a model's layout. `model` may be just `{ size }` or `{ size, layout }`. */
declare function readStates(path: string, model: {
    size: number;
    layout?: StateLayout;
}): Promise<Ensemble>;
/** Writes an ensemble, by default as `state(member, element)`. The file appears only once it is whole. */
declare function writeStates(path: string, ensemble: Ensemble, layout?: StateLayout): Promise<void>;

interface PoolOptions {
    /** Runs at once. Default: the CPUs that this process may use, divided by `threads`. */
    jobs?: number;
    /** Native threads of each run. Default 1. */
    threads?: number;
    backend?: BackendName;
    vectorLevel?: VectorLevel;
    /** The most disk space for work that runs share. Default 2000; 0 shares nothing. */
    cacheMegabytes?: number;
    /** Between the checkpoints of a run that has a directory. */
    checkpointSeconds?: number;
    signal?: AbortSignal;
    /** Default: a warning of the process. */
    onWarning?: (message: string) => void;
}

type SweepMetric = "analysis.error" | "background.error" | "innovation";
/** One setting's score minus another's, on the same truths and observations. */
interface PairedDifference {
    readonly mean: number;
    /** 95%. Absent where one seed's runs are too short, or do not cover the same times. */
    readonly interval?: Interval;
    /** What was paired: whole runs seed by seed or, with one seed, their cycles. */
    readonly over: "seeds" | "cycles";
}
/** One combination of the varied settings. */
interface SweepCell {
    /** By key. */
    readonly settings: Readonly<Record<string, unknown>>;
    /** The finished runs, in the order of the seeds. */
    readonly runs: readonly ExperimentResult[];
    /** The worst of its runs'; "unfinished" while any is missing. */
    readonly status: RunStatus | "unfinished";
    /** The metric's mean over seeds. Absent if the cell blew up or is unfinished. */
    readonly mean?: number;
    /** 95%: across seeds or, with one seed, over its cycles. */
    readonly interval?: Interval;
    /** The mean ensemble spread at the metric's stage. Absent for "innovation". */
    readonly spread?: number;
    /** Absent for the best cell itself. */
    readonly differenceFromBest?: PairedDifference;
}
interface SweepResult {
    /** Of the format. */
    readonly version: 1;
    readonly name: string;
    /** False for a stored sweep that still lacks runs. */
    readonly complete: boolean;
    readonly keys: readonly string[];
    /** For each key, its values. */
    readonly values: readonly (readonly unknown[])[];
    readonly seeds: readonly number[];
    readonly metric: SweepMetric;
    readonly units: string;
    /** The index of the "ok" cell with the lowest mean, if there is one. */
    readonly best?: number;
    /** Every combination, with the last key changing fastest. */
    readonly cells: readonly SweepCell[];
}

interface SweepProgress {
    readonly runs: number;
    /** Those kept from before included. */
    readonly finished: number;
    /** `finished`, plus the share that is done of each run under way. */
    readonly done: number;
}
interface SweepOptions extends PoolOptions {
    config: ExperimentConfig;
    /** The values of each config key, such as `{ "treatments.rtps.alpha": [0.3, 0.6] }`. They are set in this order. */
    vary: Readonly<Record<string, readonly unknown[]>>;
    /** How many, counting up from the config's seed; or the seeds themselves. Default 1. */
    seeds?: number | readonly number[];
    /** Default: "analysis.error" or, with no truth, "innovation". */
    metric?: SweepMetric;
    /** For the result and its report. Default "sweep". */
    name?: string;
    /** A new or empty folder in which to keep every run. */
    out?: string;
    /** Continue the sweep in `out`, if there is one. */
    resume?: boolean;
    onProgress?: (progress: SweepProgress) => void;
}

/** The result of a stored sweep, as far as it has come. */
declare function readSweep(directory: string): Promise<SweepResult>;

/** Runs every combination of some config keys' values with every seed, in parallel. A blow-up is a result. */
declare function sweep(options: SweepOptions): Promise<SweepResult>;

/** A trained estimate of a forecast's error: mean + Σ βₗ(time of day) eₗ + Σ aₘ sₘ fₘ, with sₘ = gₘ · state anomaly. */

/** Errors are forecast minus reference. Patterns lie one after another, in the state's units, with unit norm. */
interface Correction {
    /** The name of the model that it was trained for. */
    readonly model: string;
    readonly size: number;
    /** The length of the forecasts whose error it gives. */
    readonly intervalHours: number;
    /** How many errors it was fitted to. */
    readonly samples: number;
    readonly mean: Float64Array;
    /** eₗ. */
    readonly diurnalPatterns: Float64Array;
    /** βₗ: every mode's amplitude in forecasts valid at hour 0 of the day, then at one interval later, and so on. */
    readonly diurnalAmplitudes: Float64Array;
    /** The mean forecast, from which state anomalies are taken. */
    readonly meanState: Float64Array;
    /** gₘ, with the norm's weights folded in. */
    readonly statePredictors: Float64Array;
    /** fₘ. */
    readonly statePatterns: Float64Array;
    readonly singularValues: Float64Array;
    /** aₘ. */
    readonly stateSlopes: Float64Array;
    /** The training errors' root mean square in the model's norm: as they were, then after each of the three parts. */
    readonly trainingErrors: Float64Array;
    /** A state, then the model's forecast from it, by which a model with other settings is told apart. */
    readonly probe: Float64Array;
}

/**
 * The correction that an experiment's `lowDimensionalCorrection` would train, or a default one if it has none.
 * Nothing is scored, so all of a record of observations may be trained on.
 */
declare function trainCorrection(experiment: Experiment): Promise<Correction>;

/**
 * What the covariance would estimate as the filter of this experiment started. Nothing is scored, so all of a record of
 * observations may be trained on.
 */
declare function trainCovariance(experiment: Experiment, covariance?: Covariance): Promise<CovarianceEstimate>;

/** Values by dotted config key. */
type Settings = Readonly<Record<string, unknown>>;
/** Every value between two ends, which are included. */
interface TuneRange {
    readonly from: number;
    readonly to: number;
    /** Search evenly in the logarithm. */
    readonly log?: boolean;
    readonly integer?: boolean;
}
/** One setting on a round's seeds. */
interface TuneTrial {
    readonly settings: Settings;
    /** The worst of its runs. */
    readonly status: RunStatus;
    /** Runs that diverged or blew up. */
    readonly failures: number;
    /** One for each seed; null for a run that blew up. */
    readonly scores: readonly (number | null)[];
    /** Over the seeds. Absent if a run blew up. */
    readonly mean?: number;
}
/** Runs of one length on common seeds. */
interface TuneRound {
    /** Scored cycles of each run. */
    readonly cycles: number;
    readonly spinup: number;
    readonly seeds: readonly number[];
    /** Best first. */
    readonly trials: readonly TuneTrial[];
}
/** A setting on seeds that had no part in choosing it. */
interface ConfirmedTrial extends TuneTrial {
    /** 95%, of `mean`. */
    readonly interval?: Interval;
    /** This score minus the winner's, paired by seed: positive where the winner is better. */
    readonly differenceFromWinner?: {
        readonly mean: number;
        readonly interval: Interval;
    };
}
interface TuneResult {
    /** Of the stored format. */
    readonly version: 1;
    readonly name: string;
    /** "ok" unless a confirming run of the winner failed. */
    readonly status: RunStatus;
    readonly keys: readonly string[];
    /** What was searched, by key: a list of values or a range. */
    readonly vary: Readonly<Record<string, readonly unknown[] | TuneRange>>;
    /** Lower is better. */
    readonly metric: string;
    readonly units: string;
    /** In cycles, spin-up included. */
    readonly budget: number;
    readonly cyclesUsed: number;
    /** The search, shortest runs first. Its best scores flatter, having been picked as the best. */
    readonly rounds: readonly TuneRound[];
    readonly confirmation: Omit<TuneRound, "trials">;
    readonly winner: ConfirmedTrial;
    readonly runnerUp: ConfirmedTrial;
    /** The config as it was given. Its `settings` hold only the keys that it sets. */
    readonly start: ConfirmedTrial;
    /** The starting config with the winner's settings. */
    readonly config: ExperimentConfig;
    readonly warnings: readonly string[];
}

declare const METRICS: readonly ["analysis.error", "background.error", "innovation"];
type TuneMetric = (typeof METRICS)[number];

interface TuneProgress {
    /** Such as "round 2 of 4" or "confirmation". */
    readonly stage: string;
    /** Spin-up included. */
    readonly cyclesDone: number;
    readonly cyclesPlanned: number;
}
interface TuneOptions {
    /** Its `cycles` is the length of the longest runs, and its `seed` the first seed. */
    config: ExperimentConfig;
    /** By dotted config key: the values to choose from, or a range. */
    vary: Readonly<Record<string, readonly unknown[] | TuneRange>>;
    /** The most cycles to run, spin-up and confirmation included. */
    budget: number;
    /** Default: "analysis.error", or "innovation" with no truth. */
    metric?: TuneMetric;
    name?: string;
    out?: string;
    resume?: boolean;
    /** Runs at once, of one thread each. Default: one for each CPU that the process may use. */
    jobs?: number;
    backend?: BackendName;
    signal?: AbortSignal;
    /** Called after each run. */
    onProgress?: (progress: TuneProgress) => void;
}

/** Finds the best values of some config keys within a budget of cycles, and scores them on fresh seeds. */
declare function tune(options: TuneOptions): Promise<TuneResult>;

/** The result of a finished tuning. */
declare function readTuning(directory: string): Promise<TuneResult>;

/** The means and variances that the VLKF and the poor man's analysis take as known. */

interface ClimatologyOptions {
    /** Whose free run: the forecast model's (the default) or the truth model's. It is never the scored truth. */
    of?: "model" | "truth";
    /** Independent states of that run. Default 1000, or 200 for a state of more than 1000 elements. */
    samples?: number;
}
/** One number for all, or one each. */
type Numbers = number | readonly number[] | Float64Array;

interface GainFilterOptions {
    /** `gaspariCohn` or `gaussian`. None by default. */
    localization?: Localization;
}
/** The deterministic EnKF (Sakov & Oke 2008): the Kalman mean, and half the gain for the perturbations. */
declare function denkf(options?: GainFilterOptions): Filter;
/** The EnKF with perturbed observations (Burgers et al. 1998). They are centred, so the mean is the Kalman filter's. */
declare function stochasticEnkf(options?: GainFilterOptions): Filter;

interface PoorMansOptions {
    /** Of the state's elements. Climatological by default. */
    mean?: Numbers;
    /** Sets only the spread of the unobserved elements. Climatological by default. */
    variance?: Numbers;
    /** The element that each observation measures. By default, as the network says. */
    observedElements?: readonly number[] | Int32Array;
    /** The free run that gives whatever is left out. */
    climatology?: ClimatologyOptions;
}
/**
 * The baseline that ignores the forecast: the observation where there is one, and the climatological mean elsewhere.
 * Members scatter round that by the observation's error or the climate's variance, with centred noise.
 */
declare function poorMans(options?: PoorMansOptions): Filter;

interface EnsrfOptions {
    /** None by default. */
    localization?: Localization;
}
interface LetkfOptions {
    localization: Localization;
    /** Solves at every nth row and column of the grid, and interpolates the weights between. 1, the default, is exact. */
    weightStride?: number;
}
/** The serial ensemble square-root filter (Whitaker & Hamill 2002). It takes observations in the order given. */
declare function ensrf(options?: EnsrfOptions): Filter;
/** The global ensemble transform Kalman filter, with the symmetric square root. */
declare function etkf(options?: Record<string, never>): Filter;
/** The local ETKF (Hunt et al. 2007): one transform a point, with each R⁻¹ weighted by distance. */
declare function letkf(options: LetkfOptions): Filter;

interface TimeLaggedOptions {
    /** The filter that does the update, such as `ensrf(…)` or `letkf(…)`. */
    base: Filter;
    /** How many earlier backgrounds join the present one. Default 2. */
    lags?: number;
    /** Their joint share of the covariance, between 0 and 1. Default 0.5. */
    weight?: number;
}
/**
 * A filter whose covariance also draws on the background perturbations of the last few cycles. That lowers its sampling
 * error at no cost in forecasts.
 */
declare function timeLagged(options: TimeLaggedOptions): Filter;

type Rows = readonly (readonly number[] | Float64Array)[];
type CompressedRows = {
    readonly [Part in keyof SparseMatrix]: SparseMatrix[Part] | readonly number[];
};
interface VlkfOptions {
    /**
     * What to limit: "unobserved" (the default), "all", one of the model's variables or operators such as "balance",
     * a list of elements, or a matrix with a row for each pseudo-observable.
     */
    pseudoObservations?: string | readonly number[] | Int32Array | Rows | CompressedRows;
    /** The target mean. Climatological by default. */
    mean?: Numbers;
    /** A diagonal target covariance. Climatological by default. */
    variance?: Numbers;
    /** Instead, a full one: its rows, or "climatology". */
    covariance?: Rows | "climatology";
    /** The free run that gives whatever is left out. */
    climatology?: ClimatologyOptions;
}
/** The variance-limiting Kalman filter (Gottwald et al. 2011): one ETKF update by real and pseudo-observations. */
declare function vlkf(options?: VlkfOptions): Filter;

/** Reads what `writeCorrection` or `ensda train` wrote. */
declare function readCorrection(path: string): Promise<Correction>;
/** The file appears only once it is whole. */
declare function writeCorrection(path: string, correction: Correction): Promise<void>;

/** Reads what `writeCovariance` or `ensda train` wrote, for `storedCovariance`. */
declare function readCovariance(path: string): Promise<CovarianceEstimate>;
/** The file appears only once it is whole. */
declare function writeCovariance(path: string, estimate: CovarianceEstimate): Promise<void>;

/** Give one of `size`, `layout` and `like`. */
interface ExternalModelOptions {
    /**
     * The program and its arguments; no shell reads them. It is run once a member, with {input}, {output}, {hours},
     * {startHours}, {member}, {cycle}, {seed} and {scratch} replaced.
     */
    command: readonly string[];
    /** The elements in a state, which the files hold as `state(member, element)`. */
    size?: number;
    layout?: StateLayout;
    /** A model with the same state, which gives everything but the forecast: layout, locations, norm, climate. */
    like?: Omit<Model, "forecast">;
    /** For messages. By default, the program's. */
    name?: string;
    /** For each run of the program. Default 3600. */
    timeoutSeconds?: number;
    /** The most members run at once. Default 1. */
    parallel?: number;
    /** The program's working folder. By default, this process's. */
    cwd?: string;
    /** Added to this process's environment. */
    env?: Readonly<Record<string, string>>;
    /** Where each run gets a folder of its own. By default, the system's temporary folder. */
    scratchFolder?: string;
}
/** A model that is a program of your own. For each member it reads one NetCDF file and writes another. */
declare function externalModel(options: ExternalModelOptions): Model;

interface ReanalysisOptions {
    /** The experiment's moist model, whose grid, levels and orography the states take. */
    model: Model;
    /** NetCDF files, folders of them, or patterns of their names such as `ncep/*.198[2-7].nc`. */
    files: string | readonly string[];
    /** The date of time 0, at 00 UTC. */
    start: string;
    /** Dates apart from the run's, for treatments that train on the truth and for the initial members. */
    training?: readonly {
        start: string;
        end: string;
    }[];
}
/**
 * A twin experiment's truth, read from NetCDF files on pressure levels as Li (2007, section 4.2.1) reads the NCEP/NCAR
 * reanalysis. Only the files' coordinates are read now, and then one time at a time.
 */
declare function reanalysis(options: ReanalysisOptions): Model;

interface ReadStationsOptions {
    /**
     * "mirrored", the default for an IGRA list, gives 1022 sites after Whitaker & Hamill: the 511 fixed northern stations active in 2010
     * with the most soundings, and their mirror images. "all" gives every fixed station, in the order of the file,
     * and is the only choice for a CSV.
     */
    network?: "mirrored" | "all";
}
/** Reads observing sites from a CSV, as given, or from an IGRA v2 station list, whose mobile stations are left out. */
declare function readStations(path: string, options?: ReadStationsOptions): Promise<Station[]>;

interface CheckLinearizationOptions {
    /** Give a model and the length of its forecast, or an operator. */
    model?: Model;
    hours?: number;
    /** When that forecast starts. Default 0. */
    startHours?: number;
    operator?: ObservationOperator;
    /** The state to linearize about. */
    state: ArrayLike<number>;
    /** The Taylor test's perturbation. Default: white noise with the state's root mean square. */
    direction?: ArrayLike<number>;
    /** Default 1. */
    seed?: number;
    backend?: Backend;
    signal?: AbortSignal;
}
interface LinearizationCheck {
    readonly passed: boolean;
    /** The dot-product test: the relative difference of ⟨M a, b⟩ and ⟨a, Mᵀ b⟩. It passes up to 1e-12. */
    readonly adjointError: number;
    /** The least relative difference of the tangent from a centred finite difference. It passes up to 1e-7. */
    readonly tangentError: number;
    /** How far `linearize` leaves the state from the forecast, relatively. It passes up to 1e-10. 0 for an operator. */
    readonly forecastError: number;
    /** ‖f(x + α d) − f(x) − α M d‖ / ‖α M d‖ at each scale α. It falls in proportion to α, until rounding takes over. */
    readonly taylor: readonly {
        readonly scale: number;
        readonly error: number;
    }[];
}
/** The dot-product test of an adjoint and the Taylor test of a tangent-linear, for a model or an observation operator. */
declare function checkLinearization(options: CheckLinearizationOptions): Promise<LinearizationCheck>;

type StepContext = Omit<AdvanceContext, "random">;
/** `state` is the one that the step starts from, and must not be changed. Change `vector` in place, or return the new one. */
type StepDerivative = (state: Float64Array, vector: Float64Array, context: StepContext) => Advanced | Promise<Advanced>;

interface AdvanceContext {
    /** The time of the state, counted from the start of cycling. */
    readonly startHours: number;
    readonly hours: number;
    readonly member: number;
    /** This member's own stream, for a stochastic model. */
    readonly random: RandomStream;
    readonly signal?: AbortSignal;
}
type Advanced = void | ArrayLike<number>;
interface FunctionModelOptions {
    /** Default "model". */
    name?: string;
    size: number;
    /** Advances one state by `context.hours`. Change it in place, or return the new one. */
    advance(state: Float64Array, context: AdvanceContext): Advanced | Promise<Advanced>;
    /** If `advance` draws random numbers: the same without them, for a control member and for 4D-Var. */
    deterministic?: FunctionModelOptions["advance"];
    /** For 4D-Var: takes a perturbation through one call of `advance`. */
    tangent?: StepDerivative;
    /** The transpose of `tangent`: takes a sensitivity back through that call. */
    adjoint?: StepDerivative;
    /** If given, `advance` is called once for each step of this length. */
    stepHours?: number;
    locations?: StateLocations;
    norm?: Norm;
    variables?: readonly StateVariable[];
    layout?: StateLayout;
    derived?: DerivedFields;
    climate?: Climate;
    magnitudeLimit?: number;
    spectrum?: Spectrum;
    /** For a state of winds and scalars on a Gaussian grid. It lets a static covariance be spectral. */
    sphericalFields?: SphericalFields;
    normalModes?: NormalModes;
    measures?: Model["measures"];
    operators?: Model["operators"];
}
/** A model from a function that advances one state. Members are advanced one after another. */
declare function functionModel(options: FunctionModelOptions): Model;

interface SteppingOptions {
    /** In model time units of 120 hours. Default 0.01, and 0.0025 for the slow-fast model. */
    step?: number;
    /** Default "rk4". With "implicit-midpoint", a member whose iteration does not converge has blown up. */
    integrator?: Integrator;
}
interface RingOptions extends SteppingOptions {
    /** Points on the ring, at least 4. Default 40. */
    size?: number;
    /** F. Default 8. */
    forcing?: number;
    /** γ, the coefficient of −x. Default 1. */
    damping?: number;
}

interface Lorenz63Options extends SteppingOptions {
    /** Default 10. */
    sigma?: number;
    /** Default 28. */
    rho?: number;
    /** Default 8/3. */
    beta?: number;
}
/** Lorenz's (1963) convection: ẋ = σ (y − x), ẏ = x (ρ − z) − y, ż = x y − β z. */
declare function lorenz63(options?: Lorenz63Options): Model;

interface Lorenz96Options extends RingOptions {
    /** Adds this times sin(2π j / size) to the forcing at point j, from 0. Li's is 1.6 α. Default 0. */
    biasAmplitude?: number;
    /** Adds this times cos 2π(j / size + t / 24 h) to the forcing. Default 0. */
    diurnalAmplitude?: number;
    /** Adds this times xⱼ cos(2π j / size) to the tendency. Default 0. */
    stateDependentAmplitude?: number;
    /** The variance of Gaussian noise in the forcing, drawn afresh for each point and model step. Default 0. */
    forcingNoiseVariance?: number;
}
/** Lorenz's (1996) ring: ẋⱼ = xⱼ₋₁ (xⱼ₊₁ − xⱼ₋₂) − γ xⱼ + F. */
declare function lorenz96(options?: Lorenz96Options): Model;

interface Lorenz96SlowFastOptions extends RingOptions {
    /** η, the share of the advection that the waves carry. Default 0.1. */
    eta?: number;
    /** α², the waves' dispersion. Default 0.25. */
    alphaSquared?: number;
    /** ε, the waves' time scale. Default 0.0025. */
    epsilon?: number;
}
/** Lorenz-96 coupled to fast, undamped waves h (Bergemann & Reich 2010), for the study of balance. */
declare function lorenz96SlowFast(options?: Lorenz96SlowFastOptions): Model;

interface PatternScales {
    /** L in the correlation exp(−d² / 2L²) at distance d. 0 is white noise. */
    lengthKm: number;
    /** τ in the correlation exp(−t / τ) at lag t. */
    timeHours: number;
}

/** SKEB and SPPT as options of a spectral model, and the patterns that a run keeps for them. */

/** By default the streamfunction pattern is white, with a time scale of 6 h. */
interface SkebOptions extends Partial<PatternScales> {
    /** Its square is the nominal ratio of the energy put in to the energy that diffusion removes. Default 1. */
    amplitude?: number;
}
/** By default the pattern's scales are 500 km and 6 h. */
interface SpptOptions extends Partial<PatternScales> {
    /** The pattern's standard deviation, before it is clipped at ±1. Default 0.5. */
    sd?: number;
}
interface StochasticOptions {
    /** Stochastic kinetic-energy backscatter. */
    skeb?: SkebOptions;
    /** Stochastically perturbed tendencies of the model's physics. */
    sppt?: SpptOptions;
}

/** Every scheme is on by default. `false` switches one off, and an object changes some of its parameters. */
interface MoistSchemeOptions {
    /** Default false: the sun shines all day with its daily mean. */
    diurnalCycle?: boolean;
    /** Default true. False holds the sun and the sea at `startDay`. */
    seasonalCycle?: boolean;
    /** Whole days from 1 January to time zero, in a year of 365. Default 0. */
    startDay?: number;
    convection?: boolean | Partial<ConvectionParameters>;
    condensation?: boolean | Partial<CondensationParameters>;
    radiation?: boolean | Partial<RadiationParameters>;
    surface?: boolean | Partial<SurfaceParameters>;
    verticalDiffusion?: boolean | Partial<VerticalDiffusionParameters>;
    stratosphere?: boolean | Partial<StratosphereParameters>;
}
type MoistPhysicsOptions = MoistSchemeOptions | "held-suarez" | "none";

interface EarthSurfaceOptions {
    /** Heights of degree n are multiplied by exp(−smoothing × [n(n + 1) / T(T + 1)]²). 0 is the sharpest. Default 1. */
    smoothing?: number;
    /** Multiplies the heights, so 0 leaves flat continents. Default 1. */
    scale?: number;
}
/** "aquaplanet" is flat and all sea. */
type OrographyOptions = "earth" | "aquaplanet" | EarthSurfaceOptions;

interface MoistOptions extends StochasticOptions {
    /** The triangular truncation. Default 30. */
    truncation?: number;
    /** σ at each level from the ground up, or a count of layers of equal mass. Default Li's seven. */
    levels?: number | readonly number[];
    /** Leapfrog steps a day. Default 36 at T30, in proportion to the truncation, and at least 28. */
    stepsPerDay?: number;
    /** The schemes and their parameters, or a dry model with Held–Suarez forcing or none. Default every scheme. */
    physics?: MoistPhysicsOptions;
    /** Default "earth", and "aquaplanet" for a dry model. */
    orography?: OrographyOptions;
    /** The power of ∇ in the horizontal diffusion. Default 8. */
    diffusionOrder?: 2 | 4 | 6 | 8;
    /** Its e-folding time at the truncation. Default 3. */
    diffusionHours?: number | false;
    /** The same for further ∇² diffusion on the highest level. Default 12, and false for a dry model. */
    topDiffusionHours?: number | false;
    /** How long a free run takes to reach the climate. Default 40, and 100 with Held–Suarez forcing. */
    spinupDays?: number;
    /** Falling pressures on which fields are derived. Default 925, 850, 700, 500, 300, 200 and 100. */
    pressureLevelsHpa?: readonly number[];
}
/** A spectral primitive-equation atmosphere on sigma levels, with simplified moist physics. */
declare function moist(options?: MoistOptions): Model;

interface RandomPatternOptions extends PatternScales {
    /** The triangular truncation. The grid is the two-level model's for it. */
    truncation: number;
    /** Default 1. */
    sd?: number;
    /** Keys the streams and the saved state, so give each pattern of one model its own. Default "pattern". */
    name?: string;
}
interface RandomPatterns {
    readonly locations: Locations;
    /** Moves on by `hours` and gives each member's field. It may be called many times with one context. */
    advance(hours: number, context: Context): Promise<Ensemble>;
    save(): SavedState;
    restore(state: SavedState): void;
}
/** A Gaussian AR(1) pattern on the sphere for each member of a run. Call it from a model's `start`. */
declare function randomPatterns(options: RandomPatternOptions, setup: ModelSetup): Promise<RandomPatterns>;

/** Each part is 0 by default. */
interface HeatingErrorOptions {
    /** The peak of a fixed heating of zonal wavenumber 2. */
    steadyKelvinPerDay?: number;
    /** The peak of a heating of zonal wavenumber 3 that varies as sin(2πt / 24 h). */
    diurnalKelvinPerDay?: number;
    /** The rate at which θ's departure from its zonal mean is made to grow. A negative rate damps it. */
    eddyGrowthPerDay?: number;
}
/**
 * The patterns that a `heatingError` imposes, as two-level states in K/day that are zero in the winds. Give the forecast
 * model's truncation to compare them with an estimated bias.
 */
declare function heatingErrorPatterns(options: HeatingErrorOptions & {
    truncation?: number;
}): {
    steady: Float64Array<ArrayBufferLike>;
    diurnal: Float64Array<ArrayBufferLike>;
};

interface TwoLevelPhysicsOptions extends StochasticOptions {
    /** A known heating, for a truth that the forecast model lacks. */
    heatingError?: HeatingErrorOptions;
}

interface TwoLevelOptions extends TwoLevelPhysicsOptions {
    /** The triangular truncation. Default 31. */
    truncation?: number;
    /** RK4 steps a day. Default 18 at T31 and 30 at T42; in proportion to the truncation beyond. */
    stepsPerDay?: number;
    /** The e-folding time of ∇⁸ diffusion at the truncation. Default 3 up to T31, 6 above. */
    diffusionHours?: number;
    /** The e-folding time of drag on the 750 hPa wind. Default 4. */
    dragDays?: number;
    /** The e-folding time of θ towards radiative equilibrium. Default 20. */
    relaxationDays?: number;
    /** Default 10. */
    staticStabilityKelvin?: number;
    /** The equator-to-pole difference of equilibrium θ. Default 80. */
    equilibriumContrastKelvin?: number;
    /** How long a free run takes to reach the climate. Default 150. */
    spinupDays?: number;
}
/** The two-level primitive-equation model on the sphere of Whitaker & Hamill, after Lee & Held (1993). */
declare function twoLevel(options?: TwoLevelOptions): Model;

interface DirectOptions {
    /** Observes every n-th element of each variable. Default 1. */
    every?: number;
    /** The first element observed in each variable, from 0. Default 0. */
    first?: number;
    /** The names of the variables to observe. Default: all. */
    variables?: readonly string[];
    /** Indices into the whole state, from 0, in place of `every`, `first` and `variables`. */
    elements?: readonly number[];
    /** The standard deviation of the error. Default 1. */
    errorSd?: number;
    /** What the filter is told that it is. Default: `errorSd`. */
    assumedErrorSd?: number;
    /** Default 6. */
    everyHours?: number;
}
/** Observes elements of any model's state as they are. An observation's type is the name of its variable. */
declare function direct(options?: DirectOptions): ObservationNetwork;

interface FixedNetworkOptions {
    /** Applied to the truth and to the members alike. */
    operator: ObservationOperator;
    everyHours: number;
    /** Standard deviations: one for all, or one each. */
    errorSds: number | ArrayLike<number>;
    /** What the filter is told they are. Default: `errorSds`. */
    assumedErrorSds?: number | ArrayLike<number>;
    /** Observations at each time. Needed only if neither `locations` nor a list of `errorSds` tells it. */
    count?: number;
    /** Needed for localization. */
    locations?: Locations;
    /** Default "observation". */
    types?: string | readonly string[];
}
/** A network for twin experiments: the same observations of the truth at regular times, with Gaussian errors. */
declare function fixedNetwork(options: FixedNetworkOptions): ObservationNetwork;

type Values = ArrayLike<number> | Promise<ArrayLike<number>>;
/** An operator's derivative at `state`, and its transpose. Neither may change its arguments. */
interface OperatorDerivative {
    /** Returns the change in each observation. */
    tangent(state: Float64Array, perturbation: Float64Array): Values;
    /** From the sensitivity to each observation, returns that to each element of the state. */
    adjoint(state: Float64Array, sensitivity: Float64Array): Values;
}
/**
 * An operator from a function that predicts the observations from one state, which it must not change. Variational
 * analyses need its `derivative`.
 */
declare function functionOperator(observe: (state: Float64Array) => Values, derivative?: OperatorDerivative): ObservationOperator;

interface HeightsOptions {
    /** Default: the built-in network of 1022 sites. */
    stations?: readonly Station[];
    /** The standard deviation of the error, in metres. Default 10. */
    errorSd?: number;
    /** What the filter is told that it is. Default: `errorSd`. */
    assumedErrorSd?: number;
    /** Default 12. */
    everyHours?: number;
}
/** Geopotential heights of the two-level model at each station: 750 hPa, then 250 hPa. */
declare function heights(options?: HeightsOptions): ObservationNetwork;

/** In the order of the state's fields. */
declare const TYPES: readonly ["u", "v", "t", "q", "ps"];
type SoundingType = (typeof TYPES)[number];
interface SoundingsOptions {
    /** Default: "stations" if any are given, or else "grid". */
    sites?: "grid" | "stations";
    /** On the grid: u, v, t and q are observed at every n-th point of every n-th row. Default 2. */
    every?: number;
    /** The same for surface pressure. Default 1. */
    surfaceEvery?: number;
    /** Default: the built-in network of 1022 sites. */
    stations?: readonly Station[];
    /** Default: all five. */
    types?: readonly SoundingType[];
    /** Standard deviations of the errors. Default: 1 m/s, 1 K, 1e-4 kg/kg and 100 Pa. */
    errorSds?: Partial<Record<SoundingType, number>>;
    /** What the filter is told that they are. Default: `errorSds`. */
    assumedErrorSds?: Partial<Record<SoundingType, number>>;
    /** Where a vertical localization finds a surface pressure observation: at every level (the default) or the lowest. */
    surfacePressureAt?: "every-level" | "lowest-level";
    /** Default 6. */
    everyHours?: number;
}
/**
 * Observes u, v, t and q on every level of the moist model, and ps, at grid points (Li 2007) or at stations. Observations
 * run field by field, as the state does. A truth of another resolution is first converted to the model's grid and levels.
 */
declare function soundings(options?: SoundingsOptions): ObservationNetwork;

interface ReportOptions {
    /** The file to write, ending in .html. Default: report.html in the directory. */
    readonly out?: string;
}
/** Writes the report of a stored run, sweep or tuning as one HTML file that works offline, and returns its path. */
declare function writeReport(directory: string, options?: ReportOptions): Promise<string>;

/** Parts of the state, such as a boundary or the upper levels, where a blend has another weight. */

declare const COORDINATES: readonly ["latitude", "longitude", "x", "y", "z", "vertical"];
interface BlendZone {
    /** The model's variables that it covers. Default: all. */
    variables?: readonly string[];
    /** It sets in along half a cosine between `from` and `to`, and holds in full beyond `to`. Default: everywhere. */
    ramp?: {
        coordinate: (typeof COORDINATES)[number];
        from: number;
        to: number;
    };
    /** β within it. Default 0: the external perturbations alone. */
    weight?: number;
}

/** X ← β X + (1 − β) W for external perturbations W (Bojarova et al., equation 21), with a β for each element. */

interface BlendOptions {
    /** A source such as `fileSamples()` or `modelDifferences()`, or your own states. Those in use are centred. */
    samples: SampleSource | readonly Float64Array[];
    /** Multiplies the samples. Default 1. */
    scale?: number;
    /** "random" draws K samples at each analysis; "sequence" takes the next K, for ones that belong to their time. */
    order?: "random" | "sequence";
    /** β, the share of the rescaled perturbations: one number, one an element, or a source of one such state. Default 0.8. */
    weight?: number | ArrayLike<number> | SampleSource;
    zones?: readonly BlendZone[];
}

interface InflationFactorOptions {
    /** Π before the first adjustment. Default 1. */
    initial?: number;
    /** s of the time filter, above 0 and up to 0.5; false for no filter. Default 0.3. */
    timeFilter?: number | false;
    /** Analyses between adjustments, whose innovations are pooled. Default 1. */
    everyCycles?: number;
    /** √α is kept between this and its inverse, since α is noisy and may be negative. Default 2. */
    largestChange?: number;
    /** Whether Π also follows the square root of the number of observations, for a network that varies. Default false. */
    followCount?: boolean;
}

/** The filter spin-up of Bojarova et al., equation 19: structures of the static B replace part of each direction. */

interface StaticMergeOptions {
    /**
     * The share a of its amplitude that each direction keeps, from the leading one: K − 1 values, or the first and last of
     * a straight line. Default [0.99, 0.5].
     */
    keep?: readonly number[];
    /** γ, which multiplies the samples of B. By default it puts back the variance that was taken out, at each analysis. */
    scale?: number;
}

interface EtkfRescalingOptions {
    /** `threeDVar()` or `fourDVar()`, which analyses the control. */
    analysis: VariationalFilter;
    /** How Π is learnt from the innovations. */
    inflation?: InflationFactorOptions;
    /** A constant Π, in place of `inflation`. */
    fixedInflation?: number;
    /** κ, by which the transform multiplies the observation error variances. Default 1. */
    kappa?: number;
    /** Merges structures of the analysis's static B into the perturbations. `{}` gives the paper's weights. */
    staticMerge?: StaticMergeOptions;
    blend?: BlendOptions;
}
/** Analyses a control variationally, and puts the members round it as rescaled forecast perturbations. */
declare function etkfRescaling(options: EtkfRescalingOptions): Filter;

/** Factors are Anderson's λ, which multiplies the variance: Li's 1 + Δ. The defaults are those that DART advises. */
interface AndersonInflationOptions {
    /** Default 1. */
    initialFactor?: number;
    /** Default 1: no deflation. */
    minimumFactor?: number;
    /** Default 100. */
    maximumFactor?: number;
    /** The uncertainty of λ at the start. The larger it is, the faster λ adapts. Default 0.6. */
    sd?: number;
    /** Observations narrow the uncertainty down to this. By default it is `sd`, which then stays fixed. */
    minimumSd?: number;
    /** Multiplies λ − 1 before each analysis. Default 0.9; 1 for no damping. */
    damping?: number;
    /** Which ensemble is inflated. The background's innovations update λ either way. Default "background". */
    on?: Stage;
    /** Which observations inform which elements. The filter's by default. */
    localization?: Localization;
}
/** Anderson's (2009) inflation of the background: a Gaussian factor for each element, updated by each observation. */
declare function andersonInflation(options?: AndersonInflationOptions): Treatment;

/** A box between two corners, edges included: [latitude, longitude] on the sphere. It may wrap round a periodic axis. */
interface Region {
    from: readonly number[];
    to: readonly number[];
}

/** Li's scalar Kalman filter (2.51–2.54). Variances are relative to that of one cycle's raw estimate, her vᵒ = 1. */
interface SmoothingOptions {
    /** κ, by which the estimate's variance grows each cycle. It remembers about 1 / (κ − 1) cycles. Default 1.03. */
    growth?: number;
    /** Of the initial value. Default 1: it counts as much as one cycle. */
    initialVariance?: number;
}

/** For each observation type, the variables whose inflation it informs. */
type VariablesByType = Readonly<Record<string, readonly string[]>>;

/** Every value is Li's Δ: the background covariance is multiplied by 1 + Δ. */
interface AdaptiveInflationOptions {
    /** Default "omb2". */
    method?: "omb2" | "amb-omb";
    /** Default 0. */
    initial?: number;
    /** Each cycle's raw estimate is clipped to these before it is smoothed. Default −0.1 and 0.2; null for no limit. */
    minimum?: number | null;
    maximum?: number | null;
    smoothing?: SmoothingOptions;
    /** A value for each point, from the observations that this taper reaches. */
    localization?: Localization;
    /** A value for each region, from the observations inside it. */
    regions?: Readonly<Record<string, Region>>;
    /** A value for each of the model's variables, from the observations whose type is its name or is listed as informing it. */
    byVariable?: boolean | VariablesByType;
}
/**
 * Inflates the background covariance by 1 + Δ, learning Δ from the innovations d of earlier cycles (Li 2007). With P
 * uninflated, "omb2" takes (dᵀd − tr R) / tr HPHᵀ − 1, and "amb-omb" takes (Hxᵃ − Hxᵇ)ᵀd / tr HPHᵀ − 1.
 */
declare function adaptiveInflation(options?: AdaptiveInflationOptions): Treatment;

interface AdaptiveObservationErrorOptions {
    smoothing?: SmoothingOptions;
}
/**
 * Estimates each type's error variance as the mean of (y − Hxᵃ)(y − Hxᵇ), Li's OMA·OMB, starting from the stated one.
 * Errors that differ within a type keep their ratios.
 */
declare function adaptiveObservationError(options?: AdaptiveObservationErrorOptions): Treatment;

interface AdditiveOptions {
    /** `truncationError()`, `modelDifferences()`, or your own states, at least as many as there are members. */
    samples: SampleSource | readonly Float64Array[];
    /** Multiplies the samples. Default 1. */
    scale?: number;
    /** Default "analysis". */
    on?: Stage;
    /** Adds the samples to the previous analysis mean and forecasts them first, which costs a second forecast. */
    evolved?: boolean;
}
/** Adds a random sample to each member. The picks are centred, so the ensemble mean stays. */
declare function additive(options: AdditiveOptions): Treatment;

interface AugmentedBiasOptions {
    /**
     * "forecast" (the default): each forecast adds an error b, so x ← M(x) − b. "observation": the model's attractor is
     * displaced by b, so the model runs from x + b and x ← M(x + b) − b. Either way the ensemble holds x.
     */
    form?: "forecast" | "observation";
    /** Noise holds the biases' spread at this share of the forecast's, or more. Default 0.03, or 0.2 for "observation". */
    spread?: number;
    /** μ: the share of the bias that is kept from one cycle to the next. Default 1. */
    persistence?: number;
}
/** State augmentation (Baek et al. 2006): each member has a bias, which the filter analyses with its state. */
declare function augmentedBias(options?: AugmentedBiasOptions): Treatment;

interface DeeDaSilvaOptions {
    /** α: the covariance of the bias's error is α times the background's. The larger, the faster and noisier. */
    alpha: number;
    /** μ: the share of the bias that is kept from one cycle to the next. Default 1. */
    persistence?: number;
    /** Takes the bias's update from the state's increment, and saves an analysis. For α ≪ 1. Default false. */
    simplified?: boolean;
}
/** Dee & da Silva's (1998) estimate of the forecast's bias, which is subtracted from every member. */
declare function deeDaSilva(options: DeeDaSilvaOptions): Treatment;

interface CorrectedModelOptions {
    /** Accepts the correction although the model's forecasts have changed since it was trained. Default false. */
    allowOtherSettings?: boolean;
}
/** The model with its trained error taken out after every interval. A part of an interval gets that part of it. */
declare function correctedModel(model: Model, correction: Correction, options?: CorrectedModelOptions): Model;

/** Fits the three parts of a correction, each to what the earlier ones leave (Li 2007, section 2.3.5). */

/** Forecasts one interval apart, and the error of each. */
interface ErrorSamples {
    readonly forecasts: Ensemble;
    readonly errors: Ensemble;
    /** When the first is valid. */
    readonly firstHours: number;
}

/** Where a correction's samples of forecast error come from. None sees the truth of the run that is scored. */

interface TrainingSetup extends TreatmentSetup {
    readonly model: Model;
    readonly intervalHours: number;
}
/** Made by `natureRun`, `referenceStates` or `analysisIncrements`. */
interface TrainingSource {
    /** How many errors it gives. */
    readonly count: number;
    /** What sets it apart, for the runs of a sweep that share a training. */
    readonly key: unknown;
    readonly dependsOn: readonly ConfigPart[];
    /** The forecasts' length, where the source fixes it. */
    readonly intervalHours?: number;
    /** The time at which the first forecast starts, unless it is a multiple of any interval. */
    readonly startHours?: number;
    /** `timesOfDay` is how many the fit will tell apart: 1 if it has no diurnal modes. */
    collect(setup: TrainingSetup, timesOfDay: number): Promise<ErrorSamples>;
}
interface NatureRunOptions {
    /** Forecasts to train on. Default 400. */
    count?: number;
}
/** Reference states from a run of the truth's model, with a start of its own, or from a reanalysis's training periods. */
declare function natureRun(options?: NatureRunOptions): TrainingSource;
interface ReferenceStatesOptions {
    /** Three or more states of the model in order of time, such as reanalyses. They are copied. */
    states: readonly Float64Array[];
    /** The time from one to the next. */
    intervalHours: number;
    /** The time of the first on the run's clock, of which only the hour of the day counts. Default 0. */
    startHours?: number;
}
/** Your own reference states, from a period apart from the one that is scored. */
declare function referenceStates(options: ReferenceStatesOptions): TrainingSource;
interface AnalysisIncrementsOptions {
    /** Analyses to train on. Default 400. */
    count?: number;
    /** Cycles run first and not used. Default 100. */
    spinup?: number;
    /** Increments understate and delay a bias, so each pass takes out the last one's mean and daily cycle. Default 3. */
    passes?: number;
    /** Those of the training run, whose model is uncorrected. Default: the experiment's others. */
    treatments?: readonly Treatment[];
}
/** Takes the analyses of a separate assimilation as the reference: an error is the mean forecast minus the mean analysis. */
declare function analysisIncrements(options?: AnalysisIncrementsOptions): TrainingSource;

interface TrainingOptions {
    /** `natureRun()`, the default, `referenceStates(…)` or `analysisIncrements()`; or a function that makes one. */
    training?: TrainingSource | ((setup: TrainingSetup) => TrainingSource);
    /** Default 2, or as many as the times of day allow. */
    diurnalModes?: number;
    /** Default 10. */
    stateModes?: number;
    /** Of the covariance of state and error. Default: the filter's, if it has one. */
    localization?: Localization | "none";
    /** Of the search for the modes. Default 4. */
    iterations?: number;
    /** "li" takes EOFs of all errors rather than of the daily cycle, and slopes λ / var s. Default "least-squares". */
    fit?: "least-squares" | "li";
}

interface LowDimensionalCorrectionOptions extends TrainingOptions {
    /** One that is already trained, instead of the training options. */
    correction?: Correction;
    /** Accepts it although the model's forecasts have changed since, as by stochastic physics. Default false. */
    allowOtherSettings?: boolean;
}
/** The method of Danforth et al. (2007): takes a trained mean, diurnal and state-dependent error from every forecast. */
declare function lowDimensionalCorrection(options?: LowDimensionalCorrectionOptions): Treatment;

interface RelaxationOptions {
    /** 0 leaves the analysis alone, and 1 goes all the way back to the background. */
    alpha: number;
}
interface ConstantInflationOptions {
    /** Multiplies the perturbations, as Whitaker & Hamill do. */
    perturbationFactor?: number;
    /** Multiplies the covariance: Li's 1 + Δ. Give this or `perturbationFactor`. */
    covarianceFactor?: number;
    /** Default "analysis". */
    on?: Stage;
}
/** Multiplies every perturbation by one factor. */
declare function constantInflation(options: ConstantInflationOptions): Treatment;
/** Relaxation to prior perturbations (Zhang et al. 2004): Xᵃ ← (1 − α) Xᵃ + α Xᵇ. */
declare function rtpp(options: RelaxationOptions): Treatment;
/** Relaxation to prior spread (Whitaker & Hamill): σᵃ ← (1 − α) σᵃ + α σᵇ at every element. */
declare function rtps(options: RelaxationOptions): Treatment;

/** Mixes the analysis members by a uniformly distributed orthogonal matrix that keeps their mean and covariance. */
declare function randomRotation(options?: Record<string, never>): Treatment;

/** What makes a filter of a variational method. */

interface VariationalOptions {
    /** The static B: at the analysis time in 3D-Var, and at the start of the window in 4D-Var. */
    covariance: Covariance;
    /** How many times the problem is linearized. Default 1. */
    outerLoops?: number;
    /** An inner loop ends when the gradient has fallen to this share of the background's. Default 0.01. */
    tolerance?: number;
    /** The most in each inner loop. Default 100. */
    maxIterations?: number;
    /** Draws from B in each analysis, to record the variances that it gives the observations. Default 0. */
    varianceSamples?: number;
}

/** Incremental strong-constraint 4D-Var of each member on its own, over the forecast since the last analysis. */
declare function fourDVar(options: VariationalOptions): VariationalFilter;

interface HybridOptions {
    /** `threeDVar(…)` or `fourDVar(…)`. It analyses the ensemble mean, and its covariance is the static part. */
    analysis: VariationalFilter;
    /** The ensemble filter that updates the perturbations. */
    perturbations: Filter;
    /** βe², which multiplies the localized ensemble covariance. Default 0.5. */
    ensembleWeight?: number;
    /** βs², which multiplies the static B. Default 1 − `ensembleWeight`. */
    staticWeight?: number;
    /** Of the ensemble covariance in the mean's analysis: Gaspari–Cohn or Gaussian. Default: that of `perturbations`. */
    localization?: Localization;
}
/**
 * A variational analysis of the ensemble mean with the covariance βs² B + βe² L ∘ P. An ensemble filter updates the
 * perturbations, which are then centred on that analysis.
 */
declare function hybrid(options: HybridOptions): Filter;

/** Incremental 3D-Var of each member on its own. With observations through a window it is FGAT. */
declare function threeDVar(options: VariationalOptions): VariationalFilter;

export { type AcrossAnalysisStep, type AdaptiveInflationOptions, type AdaptiveObservationErrorOptions, type AdditiveOptions, type AdvanceContext, type AfterAnalysisStep, type AfterFilterStep, type AnalysisIncrementsOptions, type AnalysisStep, type AnalyzeFilesOptions, type AnalyzeFilesResult, type AndersonInflationOptions, type AssimilateOptions, type AssimilateResult, type AugmentedBiasOptions, type Backend, type BackendInfo, type BackendName, type BackendOptions, type BackgroundNoiseOptions, type BeforeFilterStep, type BeforeForecastStep, type BlendOptions, type BlendZone, type BlowUp, type BlowUpRate, type BlowUpRateOptions, type Bound, type CartesianLocationOptions, type CheckLinearizationOptions, type Climate, type ClimatologicalCovarianceOptions, type ClimatologyOptions, type ComponentConfig, type ConstantInflationOptions, type Context, type CorrectedModelOptions, type Correction, type Covariance, type CovarianceEstimate, type CovarianceRoot, type CovarianceSampleOptions, type CustomGeometry, type CutoffOptions, type Cycle, type DeeDaSilvaOptions, type DepartureScore, type DerivedFields, type DiagnosticName, type DiagnosticRequest, type DiagnosticResults, type DirectOptions, type Divergence, type EnergyGrowth, type EnergyGrowthOptions, EnsdaError, type Ensemble, type EnsembleOfAnalysesOptions, type EnsembleSpectrum, type EnsembleVariancesOptions, type EnsrfOptions, type ErrorCode, type ErrorSamples$1 as ErrorSamples, type Estimates, type EtkfRescalingOptions, type Experiment, type ExperimentConfig, type ExperimentResult, type ExternalModelOptions, type FileObservationsOptions, type Filter, type FilterInput, type FilterSetup, type FixedNetworkOptions, type ForecastContext, type ForecastDifferenceOptions, type ForecastEnsembleOptions, type ForecastFileOptions, type ForecastFileResult, type FunctionModelOptions, type GainFilterOptions, type GaussianOptions, type Geometry, type GivenObservations, type GridBoxOptions, type HeatingErrorOptions, type HeightsOptions, type HybridOptions, type InflationFactorOptions, type InitialEnsemble, type Interval, type LayoutDimension, type LayoutVariable, type LetkfOptions, type LinearForecast, type LinearMap, type LinearizationCheck, type Localization, type Locations, type Lorenz63Options, type Lorenz96Options, type Lorenz96SlowFastOptions, type LowDimensionalCorrectionOptions, type LyapunovOptions, type LyapunovSpectrum, type MatrixCovarianceOptions, type MeanScore, type MembersContext, type Model, type ModelClimate, type ModelClimateOptions, type ModelObserver, type ModelRun, type ModelSetup, type MoistOptions, type NatureRunOptions, type Norm, type NormalModes, type ObservationBatch, type ObservationCorrelation, type ObservationNetwork, type ObservationOperator, type ObservationScore, type ObservationSet, type OperatorCovarianceOptions, type OperatorDerivative, type PairedDifference, type PoorMansOptions, type PredictedMoments, type Provenance, type RandomPatternOptions, type RandomPatterns, RandomStream, type ReanalysisOptions, type RecordedObservations, type RecordedOptions, type ReferenceStatesOptions, type RelaxationOptions, type ReportOptions, type RunInDirectoryOptions, type RunOptions, type RunStatus, type SampleOptions, type SampleSource, type SavedState, type Scaling, type Score, type SoundingsOptions, type Spectrum, type SphereLocationOptions, type SphericalFields, type StateLayout, type StateLocations, type StateVariable, type StaticMergeOptions, type Station, type StoredCovarianceOptions, type StoredRun, type SweepCell, type SweepOptions, type SweepResult, type TimeLaggedOptions, type TrainedCovarianceOptions, type TrainingRunOptions, type TrainingSource, type Treatment, type TreatmentHooks, type TreatmentSetup, type TuneOptions, type TuneRange, type TuneResult, type TwoLevelOptions, type VarianceOptions, type VariationalBatch, type VariationalFilter, type VariationalOptions, type VariationalSolver, type VectorLevel, type VerticalMode, type VlkfOptions, adaptiveInflation, adaptiveObservationError, additive, analysisIncrements, analyzeFiles, andersonInflation, assimilate, augmentedBias, blowUpRate, box, buildExperiment, cartesianLocations, checkLinearization, climatologicalCovariance, constantInflation, correctedModel, covarianceSamples, createBackend, cycles, deeDaSilva, denkf, deriveFields, direct, ensembleOfAnalyses, ensembleRun, ensembleVariances, ensrf, etkf, etkfRescaling, externalModel, fileObservations, fileSamples, fixedNetwork, forecastDifferences, forecastEnsemble, forecastFile, fourDVar, functionModel, functionOperator, gaspariCohn, gaussian, gridBox, heatingErrorPatterns, heights, hybrid, letkf, lorenz63, lorenz96, lorenz96SlowFast, lowDimensionalCorrection, lyapunovSpectrum, matrixCovariance, memberOf, modelClimate, modelDifferences, moist, natureRun, operatorCovariance, poorMans, presetConfig, presetNames, randomPatterns, randomRotation, readConfig, readCorrection, readCovariance, readRun, readStates, readStations, readSweep, readTuning, reanalysis, recordedObservations, referenceStates, rtpp, rtps, runExperiment, runInDirectory, sampleRoot, scaledRoot, sharedEnsemble, soundings, sphereLocations, stochasticEnkf, storedCovariance, sweep, threeDVar, timeLagged, trainCorrection, trainCovariance, trainedCovariance, truncationError, truthDifferences, tune, twoLevel, vlkf, writeCorrection, writeCovariance, writeReport, writeStates };
