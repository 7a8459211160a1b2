import { addonPath, openOptionalAddon } from "../../core/package-root.js";

/** The exports of native/binding/mpi/module.cc. Every call blocks, and belongs to the main thread. */
export interface MpiAddon {
  /** The library's own description. Reading it does not start MPI. */
  readonly version: string;
  /** `ranksOnHost` counts those that share this one's memory, itself included. */
  start(): { rank: number; size: number; ranksOnHost: number };
  allToAll(send: readonly Float64Array[], receive: readonly Float64Array[]): void;
  /** For a rank that has failed: whether all the others say so too within this time. */
  allFailWithin(seconds: number): boolean;
  finish(): void;
  abort(exitCode: number): void;
}

const REMEDY =
  "Install MPI (libopenmpi-dev and openmpi-bin with apt, openmpi-devel with dnf, open-mpi with brew) or load its " +
  "module, so that mpicc is on the PATH, then run `ensda build`.";

/** Loaded only on request, so that everything else works without MPI. */
export const mpiAddon = (file = addonPath("ensda_mpi")) => openOptionalAddon<MpiAddon>("MPI", file, REMEDY);
