import { EnsdaError, throwIfAborted } from "../../core/errors.js";
import type { VectorLevel } from "../../core/kernels/backend.js";
import { loadAddon, notBuilt } from "./addon.js";

/**
 * Runs the kernel registered under a name such as "ensembles.moments", with its arguments by name. `Result` is what its
 * binding returns: nothing, a number, a Float64Array or a NativeHandle. The promise settles only once the kernel has
 * stopped touching the arrays, even after an abort. A tiny call is done at once and does not yield to the event loop.
 */
export type NativeCall = <Result = void>(kernel: string, args: object, signal?: AbortSignal) => Promise<Result>;

function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw new EnsdaError("ENSDA_INVALID_TYPE", "signal must be an AbortSignal");
  }
  throwIfAborted(signal);
}

export function nativeCall(threads: number, vectorLevel: VectorLevel): NativeCall {
  const addon = loadAddon();
  const engine = addon.createEngine(threads, vectorLevel);
  return <Result>(kernel: string, args: object, signal?: AbortSignal) =>
    new Promise<Result>((resolve, reject) => {
      checkSignal(signal);
      const start = addon.kernels[kernel];
      if (start === undefined) throw notBuilt(`is out of date: it has no kernel ${kernel}`);
      let cancel: (() => void) | undefined;
      const ticket = start(engine, args, (value, code, message) => {
        if (cancel !== undefined) signal?.removeEventListener("abort", cancel);
        if (code === undefined) resolve(value as Result);
        else if (code === "ENSDA_ABORTED") reject(new EnsdaError(code, message, { cause: signal?.reason }));
        else reject(new EnsdaError(code, `${kernel}: ${message}`));
      });
      if (ticket === undefined || signal === undefined) return;
      cancel = () => addon.cancel(ticket);
      signal.addEventListener("abort", cancel, { once: true });
    });
}
