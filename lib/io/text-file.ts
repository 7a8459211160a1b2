import { isUtf8 } from "node:buffer";
import { open, stat } from "node:fs/promises";
import { EnsdaError, refuseFile } from "../core/errors.js";

export interface TextFileOptions {
  /** What the file should be, such as "station list", for messages. */
  readonly description: string;
  /** Default 256 MiB. */
  readonly maxBytes?: number;
}

const DEFAULT_MAX_BYTES = 256 * 2 ** 20;
const SNIFFED_BYTES = 1024;

const SYSTEM_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
};

const BINARY_OBS_SEQ = "it is a binary DART obs_seq; convert it to ASCII with obs_sequence_tool";

/** Leading bytes of files that are often given by mistake, with the way out. */
const BINARY_FORMATS: readonly (readonly [hex: string, fault: string])[] = [
  ["1f8b", "it is compressed with gzip; unpack it first"],
  ["504b0304", "it is a zip archive or a spreadsheet; unpack it, or export it as text"],
  ["d0cf11e0", "it is a spreadsheet; export it as text"],
  ["89484446", "it is a NetCDF or HDF5 file, not text"],
  ["4344460", "it is a NetCDF file, not text"],
  ["0c0000006f62735f", BINARY_OBS_SEQ],
  ["0000000c6f62735f", BINARY_OBS_SEQ],
  ["fffe0000", "it is UTF-32; save it as UTF-8"],
  ["0000feff", "it is UTF-32; save it as UTF-8"],
];

/** Also counts as it reads, because pipes report no size. */
async function readBytes(path: string, maxBytes: number): Promise<Buffer> {
  const tooLarge = () => new Error(`it is larger than the limit of ${maxBytes} bytes`);
  if ((await stat(path)).size > maxBytes) throw tooLarge();
  const file = await open(path);
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of file.createReadStream()) {
    total += chunk.length;
    if (total > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** By the byte-order mark or, without one, by the zero byte that UTF-16 puts beside each ASCII character. */
function utf16Encoding(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const mark = bytes.toString("hex", 0, 2);
  if (mark === "fffe") return "utf-16le";
  if (mark === "feff") return "utf-16be";
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const mostlyZero = (parity: number) =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length > head.length / 4;
  if (mostlyZero(1)) return "utf-16le";
  return mostlyZero(0) ? "utf-16be" : undefined;
}

/** Decides for each run of non-ASCII bytes, so that one pasted character does not garble a UTF-8 file's other names. */
function decodeMixed(bytes: Buffer): string {
  const windows = new TextDecoder("windows-1252");
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (letters) => {
    const run = Buffer.from(letters, "latin1");
    // Unless streaming, some Node releases take a Latin-1 shortcut that garbles bytes 0x80 to 0x9f.
    return isUtf8(run) ? run.toString() : windows.decode(run, { stream: true });
  });
}

/**
 * Bytes that are not UTF-8 are read as Windows-1252. Any other single-byte code page then loses only its accented
 * letters: digits, signs and column positions are the same in all of them.
 */
function decode(bytes: Buffer): string {
  const head = bytes.toString("hex", 0, 8);
  const format = BINARY_FORMATS.find(([hex]) => head.startsWith(hex));
  if (format) throw new Error(format[1]);
  const utf16 = utf16Encoding(bytes);
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    if (utf16 || head.startsWith("efbbbf")) throw new Error(`it is damaged or cut-off ${utf16 ? "UTF-16" : "UTF-8"}`);
    return decodeMixed(bytes);
  }
}

function describeFault(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return ("code" in error && SYSTEM_FAULTS[String(error.code)]) || error.message;
}

/** Reads a user's text file, however it was saved. The result has no byte-order mark, and its line ending is "\n". */
export async function readTextFile(path: string, options: TextFileOptions): Promise<string> {
  const { description, maxBytes = DEFAULT_MAX_BYTES } = options;
  if (typeof path !== "string") {
    throw new EnsdaError("ENSDA_INVALID_TYPE", `the path of the ${description} must be text, not ${typeof path}`);
  }
  try {
    const text = decode(await readBytes(path, maxBytes));
    if (text.includes("\0")) throw new Error("it holds binary data, not text");
    // Files joined end to end keep their marks, and a text-mode copy on Windows doubles the carriage return.
    return text.replaceAll("\uFEFF", "").replace(/\r\r\n|\r\n?/g, "\n");
  } catch (error) {
    refuseFile(`cannot read the ${description} ${path}: ${describeFault(error)}`, error);
  }
}
