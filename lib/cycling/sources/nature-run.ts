import { isDeepStrictEqual } from "node:util";
import { checkBounded } from "../../core/blow-up.js";
import type { Model, ModelRun } from "../../core/components/model.js";
import type {
  CountedOperator,
  ModelObserver,
  ObservationErrors,
  ObservationNetwork,
  ObservationOperator,
  ObservationSet,
} from "../../core/components/observations.js";
import { startModel } from "../../core/components/start-model.js";
import { type Context, createContext, scopedContext, scopedContextWith } from "../../core/context.js";
import { singleMember } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { arrayState, stateOf } from "../../core/saving/component-state.js";
import type { SavedState } from "../../core/saving/savable.js";
import { addedLater, type Savable, Sums, savable } from "../../core/saving/savable.js";
import { unshared } from "../../core/shared-work.js";
import { callComponent } from "../../core/user-code.js";
import { convertState, spunUpState } from "../../models/free-run.js";
import { addNoise, errorsOfSds, holding } from "../../observations/errors.js";
import { joinArrays, joinOperators, joinSets } from "../../observations/join.js";
import { predict } from "../../observations/predict.js";
import { isSameTime } from "../../observations/recorded.js";
import type { ResolvedExperiment } from "../experiment.js";
import { type NatureStep, SharedNature } from "./shared-nature.js";
import type { ObservationSource, Observed, Window } from "./source.js";

const MAXIMUM_LEGS = 100_000;

/** The truth at one analysis time. Never changed once made, so that the next can be computed while this one is in use. */
interface NatureState extends NatureStep {
  /** As a state of the forecast model. */
  readonly truth: Float64Array;
  /** What the truth's model remembered at that time. */
  readonly memory: SavedState;
}

/** How many times the network observes between one analysis and the next. */
function legsPerCycle({ analysisEveryHours, analysisHours }: ResolvedExperiment, everyHours: number): number {
  if (analysisHours) refuse("experiment.analysisHours: a twin experiment is regular; use analysisEveryHours");
  if (analysisEveryHours === undefined) return 1;
  const legs = Math.round(analysisEveryHours / everyHours);
  if (legs >= 1 && legs <= MAXIMUM_LEGS && isSameTime(legs * everyHours, analysisEveryHours)) return legs;
  const expected = `a whole multiple, up to ${MAXIMUM_LEGS}, of the network's ${everyHours} h`;
  return refuse(`experiment.analysisEveryHours: expected ${expected}, got ${analysisEveryHours}`);
}

/** A network that picks elements by index picks other things, or other places, in a model of another shape. */
function checkSameObservations({ name }: ObservationNetwork, ofTruth: ModelObserver, ofModel: ModelObserver): void {
  const counts = [ofTruth.errorSds.length, ofModel.errorSds.length];
  if (counts[0] !== counts[1]) {
    refuse(
      `experiment.observations: ${name} makes ${counts[0]} observations of the truth, but ${counts[1]} of the model`,
    );
  }
  if (!ofTruth.observedElements || !ofTruth.locations || !ofModel.locations) return;
  if (!isDeepStrictEqual(ofTruth.locations.coordinates, ofModel.locations.coordinates)) {
    refuse(
      `experiment.observations: the elements that ${name} observes are at different places in the truth and in the model`,
    );
  }
}

/** The truth and its observations. They depend on the seed, the truth's model, the network and any conversion. */
export class NatureRun implements ObservationSource {
  readonly totalCycles: number;
  readonly intervalHours: number;
  readonly observedElements?: Int32Array;
  readonly drawMembers?: ObservationSource["drawMembers"];
  readonly #model: Model;
  readonly #legs: number;
  readonly #truthObserver: ModelObserver;
  readonly #trueErrors: ObservationErrors;
  readonly #observed: readonly CountedOperator[];
  readonly #operator: ObservationOperator;
  readonly #description: Omit<ObservationSet, "values">;
  readonly #shared?: SharedNature;
  /** The scored cycles in which the truth was in its model's other climate. */
  readonly #otherClimate = new Sums(1);
  #state!: Float64Array;
  #modelRun!: ModelRun;
  #memory: SavedState = {};
  #next?: Promise<NatureState>;

  constructor(
    private readonly experiment: ResolvedExperiment,
    private readonly network: ObservationNetwork,
  ) {
    this.totalCycles =
      experiment.spinup + (experiment.cycles ?? refuse("experiment.cycles: a twin experiment needs a number"));
    this.#model = experiment.truth ?? experiment.model;
    this.#legs = legsPerCycle(experiment, network.everyHours);
    this.intervalHours = this.#legs * network.everyHours;
    const observer = network.observe(experiment.model);
    const { operator, errorSds, assumedErrorSds = errorSds, locations, types } = observer;
    this.observedElements = observer.observedElements;
    this.#truthObserver = network.observesConvertedTruth ? observer : network.observe(this.#model);
    checkSameObservations(network, this.#truthObserver, observer);
    const everyLeg = <Part>(part: Part): Part[] => new Array(this.#legs).fill(part);
    this.#observed = [{ operator, count: errorSds.length }];
    this.#operator = joinOperators(everyLeg(this.#observed[0]));
    this.#trueErrors = errorsOfSds(this.#truthObserver.errorSds);
    const ofLeg = { values: new Float64Array(0), locations, types: types ?? Array.from(errorSds, () => network.name) };
    this.#description = joinSets(everyLeg({ ...ofLeg, ...holding(errorsOfSds(assumedErrorSds)) }));
    const { totalCycles } = this;
    const observationCount = this.#legs * errorSds.length;
    const dependsOnModel = network.observesConvertedTruth;
    const shape = { stateSize: this.#model.size, observationCount, totalCycles, dependsOnModel };
    const { start, archive } = this.#model;
    if (archive && experiment.initialTruth)
      refuse(`experiment.initialTruth: ${this.#model.name} starts from its own files`);
    archive?.checkRun(network.everyHours, totalCycles * this.#legs);
    if (archive?.hasTraining) this.drawMembers = (ensemble, context) => archive.drawTraining(ensemble, context);
    // Shared steps carry only the state, so a model that remembers more makes its own. Files need no sharing.
    const sharedWork = start || archive ? undefined : experiment.sharedWork;
    this.#shared = sharedWork && new SharedNature(sharedWork, shape, (before, cycle) => this.#step(before, cycle));
  }

  async start(context: Context): Promise<void> {
    const { name, size, climate, archive } = this.#model;
    const initialTruth = archive ? await archive.stateAt(0, context) : this.experiment.initialTruth;
    if (!initialTruth && !climate)
      refuse(`experiment.initialTruth: ${name} has no "climate" to draw a truth from, so give one`);
    if (initialTruth && initialTruth.length !== size) {
      refuse(`experiment.initialTruth: expected the ${size} values of ${name}, got ${initialTruth.length}`);
    }
    const share = this.experiment.sharedWork?.share ?? unshared;
    const spinUp = async () => ({ state: await spunUpState(this.#model, scopedContext(context, "truth")) });
    this.#state = initialTruth ?? (await share("initial truth", spinUp, ["truth"])).state;
    await this.#startModel(context);
  }

  async startEmpty(context: Context): Promise<void> {
    this.#state = new Float64Array(this.#model.size);
    await this.#startModel(context);
  }

  get state(): Savable {
    const restore = (memory: SavedState): void => {
      stateOf(this.#model.name, this.#modelRun).restore(memory);
      this.#memory = this.#remembered();
    };
    return savable({
      truth: arrayState("the truth", this.#state),
      model: { save: () => this.#memory, restore },
      otherClimate: this.#model.climate?.other && addedLater(this.#otherClimate),
    });
  }

  warnings(): string[] {
    const [count] = this.#otherClimate.values;
    const cycles = count === 1 ? "one scored cycle" : `${count} scored cycles`;
    return count > 0 ? [`in ${cycles} the truth is ${this.#model.climate?.other?.description}`] : [];
  }

  workAhead(): AsyncIterable<void> | undefined {
    return this.#shared?.workAhead(this.#state);
  }

  initialTruth(context: Context): Promise<Float64Array> {
    return convertState(this.#model, this.#state, this.experiment.model, context);
  }

  get types(): string[] {
    return [...new Set(this.#description.types)];
  }

  windowOf(cycle: number): Window {
    const hours = this.network.everyHours;
    const legs = [];
    for (let leg = (cycle - 1) * this.#legs; leg < cycle * this.#legs; leg++) {
      legs.push({ startHours: leg * hours, hours, observed: this.#observed });
    }
    return { timeHours: cycle * this.#legs * hours, legs, operator: this.#operator };
  }

  async observe(cycle: number): Promise<Observed> {
    const { state, truth, observedValues: values, memory } = await (this.#next ?? this.#advance(cycle));
    this.#next = undefined;
    this.#state = state;
    this.#memory = memory;
    if (cycle > this.experiment.spinup && this.#model.climate?.other?.holds(state)) this.#otherClimate.values[0]++;
    const { locations, types } = this.#description;
    const errors = { variances: this.#description.errorVariances.slice() };
    return { truth, observations: { values, errors, errorVariances: errors.variances, locations, types } };
  }

  /** The nature run is one member, so one thread: it fills the others' idle time in the serial work after a forecast. */
  prepare(cycle: number): void {
    const { model, backend } = this.experiment;
    if (!this.#model.concurrent || !model.concurrent || backend.info.threads === 1) return;
    this.#next = this.#advance(cycle);
    this.#next.catch(() => undefined);
  }

  /** A failure in work begun ahead belongs to a cycle that will not be run. */
  async close(): Promise<void> {
    await Promise.allSettled([this.#next]);
  }

  async #startModel(context: Context): Promise<void> {
    this.#modelRun = await startModel(this.#model, 1, scopedContext(context, "nature run"));
    this.#memory = this.#remembered();
  }

  #remembered(): SavedState {
    return this.#modelRun.save ? stateOf(this.#model.name, this.#modelRun).save() : this.#memory;
  }

  async #advance(cycle: number): Promise<NatureState> {
    const { model, backend, seed, signal } = this.experiment;
    const { state, observedValues } = await (this.#shared?.step(this.#state, cycle) ?? this.#step(this.#state, cycle));
    const truth = await convertState(this.#model, state, model, createContext(backend, seed, cycle, signal));
    return { state, truth, observedValues, memory: this.#remembered() };
  }

  async #step(before: Float64Array, cycle: number): Promise<NatureStep> {
    const { backend, seed, signal } = this.experiment;
    const state = before.slice();
    const values: Float64Array[] = [];
    for (let leg = (cycle - 1) * this.#legs; leg < cycle * this.#legs; leg++) {
      // Streams are keyed by the observation time, so that the interval between analyses does not change them.
      const { random } = createContext(backend, seed, leg + 1, signal);
      values.push(await this.#advanceLeg(state, leg, { backend, signal, cycle, random }));
    }
    return { state, observedValues: values.length === 1 ? values[0] : joinArrays(values) };
  }

  async #advanceLeg(values: Float64Array, leg: number, context: Context): Promise<Float64Array> {
    const model = this.#model;
    const hours = this.network.everyHours;
    const state = singleMember(values);
    const forecast = () =>
      this.#modelRun.forecast(state, scopedContextWith(context, "truth", { startHours: leg * hours, hours }));
    await callComponent(`the nature run of ${model.name}`, context, forecast);
    await checkBounded(model, state, "nature run", context);
    const { operator, errorSds } = this.#truthObserver;
    const seen = this.network.observesConvertedTruth
      ? await convertState(model, values, this.experiment.model, context)
      : values;
    const exact = await predict(operator, singleMember(seen), errorSds.length, scopedContext(context, "truth"));
    const observed = exact.values.slice();
    addNoise(observed, this.#trueErrors, context.random("observation error"));
    return observed;
  }
}
