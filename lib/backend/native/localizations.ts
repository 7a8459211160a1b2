import { checkTapersAndLocations } from "../../core/kernels/analysis-checks.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { CustomGeometry, Locations, Taper } from "../../core/locations.js";
import { neighbourTable } from "../neighbour-table.js";
import type { NativeHandle } from "./addon.js";
import type { NativeCall } from "./call.js";

/** Enough for a few alternating networks, or a few experiments that share a backend. */
const MOST_KEPT = 4;

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** A number for each object, which does not keep it alive. Anything else gets 0, and the addon refuses it. */
function identityOf(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const identity = identities.get(value) ?? ++lastIdentity;
  identities.set(value, identity);
  return identity;
}

function describe(value: unknown): string {
  return typeof value === "number" || typeof value === "string" ? `${typeof value} ${value}` : typeof value;
}

function describeTaper(taper: Taper | undefined): string {
  if (taper === undefined) return "";
  const sigma = taper?.kind === "gaussian" ? taper.sigma : undefined;
  return `${describe(taper)},${describe(taper?.kind)},${describe(taper?.cutoff)},${describe(sigma)},${taper?.square}`;
}

interface StateShape {
  readonly ensemble: { readonly size: number };
}

interface Use {
  /** A serial filter also needs the distances between observations. */
  readonly isSerial: boolean;
  readonly signal: AbortSignal | undefined;
}

async function tablesFor(geometry: CustomGeometry, localization: LocalizationProblem, { isSerial, signal }: Use) {
  checkTapersAndLocations(localization);
  const { state, observations, taper } = localization;
  const tableRound = (points: Locations) =>
    neighbourTable(geometry, { points, observations, cutoff: taper.cutoff }, signal);
  return {
    roundState: await tableRound(state),
    roundObservations: isSerial ? await tableRound(observations) : undefined,
  };
}

/** One backend's native localizations, which hold neighbour lists from one analysis to the next, for all its kernels. */
export class Localizations {
  /** The least recently used comes first. */
  private readonly kept = new Map<string, Promise<NativeHandle>>();
  /** Every observation network met so far. */
  private readonly seen = new WeakSet<object>();
  /** A network met only once. The next new one replaces it, so a network that changes every cycle never piles up. */
  private newcomer: string | undefined;

  constructor(private readonly call: NativeCall) {}

  handleFor(problem: StateShape, localization: LocalizationProblem, use: Use): Promise<NativeHandle> {
    const isCustom = localization?.state?.geometry?.kind === "custom";
    const key = [
      identityOf(localization?.state),
      identityOf(localization?.observations),
      describe(problem?.ensemble?.size),
      describeTaper(localization?.taper),
      describeTaper(localization?.verticalTaper),
      isCustom && use.isSerial,
    ].join(";");
    const wasKept = this.kept.has(key);
    const handle = this.kept.get(key) ?? this.create(key, problem, localization, use);
    this.kept.delete(key);
    this.kept.set(key, handle);
    this.makeRoom(key, localization?.observations);
    if (!isCustom) return handle;
    // Another call's signal may stop the tables that this one is waiting for.
    return handle.catch((error) => {
      if (error?.code !== "ENSDA_ABORTED" || use.signal?.aborted || !wasKept) throw error;
      return this.handleFor(problem, localization, use);
    });
  }

  private create(key: string, problem: StateShape, localization: LocalizationProblem, use: Use): Promise<NativeHandle> {
    const given = { ensemble: problem?.ensemble, localization };
    const geometry = localization?.state?.geometry;
    const handle =
      geometry?.kind === "custom"
        ? tablesFor(geometry, localization, use).then((tables) =>
            this.call<NativeHandle>("filters.localizeByTables", { ...given, ...tables }),
          )
        : this.call<NativeHandle>("filters.localize", given);
    handle.catch(() => this.kept.delete(key));
    return handle;
  }

  private makeRoom(key: string, network: object): void {
    if (identityOf(network) !== 0 && !this.seen.has(network)) {
      this.seen.add(network);
      if (this.newcomer !== undefined) this.release(this.newcomer);
      this.newcomer = key;
    } else if (this.newcomer === key) {
      this.newcomer = undefined;
    }
    const [oldest] = this.kept.keys();
    if (this.kept.size > MOST_KEPT) this.release(oldest);
  }

  /** Frees the lists without waiting for the garbage collector. A call still using the handle is unaffected. */
  private release(key: string): void {
    const handle = this.kept.get(key);
    this.kept.delete(key);
    // A handle that failed has no lists, and its own caller has the error.
    handle?.then((localization) => this.call("filters.forgetLists", { localization })).catch(() => undefined);
  }
}
