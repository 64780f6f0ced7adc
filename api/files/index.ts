/** Reading files as people save them, and writing files so that nothing is lost. */
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, sep } from "node:path";
import { type ParsedTarFileItem, parseTar } from "nanotar";
import { archiveText, type Member } from "../../common/archive-text.js";
import { InputError } from "../../common/errors.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { listNames } from "../../common/wording.js";
import { uninterrupted } from "./interrupts.js";
import { descriptorOf, redirectionOf } from "./descriptors.js";
import { currentLedger, identityOf, noteInputs, realPathOf } from "./ledger.js";

/** A path, `-` for standard input, or text that is already at hand. */
export type Input = string | { readonly text: string; readonly file?: string };

export interface Text {
  readonly file: string;
  /** Without a byte-order mark, and with LF line ends. */
  readonly text: string;
  readonly notes: readonly string[];
}

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such folder",
  EISDIR: "this is a folder",
  EBADF: "it is not open for writing",
  EEXIST: "a file is in the way",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  ELOOP: "its links lead in a circle",
  ENAMETOOLONG: "the name is too long",
  EFBIG: "the file would be larger than the system allows",
};
const XZ_MAGIC = "fd377a585a00";
const UMB_WITHOUT_XZ =
  "unpack it with xz -dc, or export it with zip=gzip in PRISM, or with the compression GZIP in stormpy's UmbExportOptions";
const [ANY_WRITE, PERMISSIONS] = [0o222, 0o777];
const CHUNK = 1 << 20;

/** Loaded on demand, since most runs need no compression. */
const zlib = (): typeof import("node:zlib") => createRequire(import.meta.url)("node:zlib");

export function fileError(action: "read" | "write", file: string, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (error instanceof InputError || code === undefined) return error;
  return new InputError(`cannot ${action} it: ${CAUSES[code] ?? message}`, { file });
}

export const nameOf = (input: Input): string =>
  typeof input !== "string" ? (input.file ?? "<text>") : input === "-" ? "<stdin>" : input;

function readAll(descriptor: number, tooLarge: (size: number) => void): Buffer {
  const expected = fs.fstatSync(descriptor).size;
  tooLarge(expected);
  const chunks: Buffer[] = [];
  for (let total = 0, buffer = Buffer.allocUnsafe(expected + CHUNK); ;) {
    let count: number;
    try {
      count = fs.readSync(descriptor, buffer);
    } catch (error) {
      // Standard input can be a pipe that does not block.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      continue;
    }
    if (count === 0) return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
    tooLarge((total += count));
    chunks.push(buffer.subarray(0, count));
    buffer = count < buffer.length ? buffer.subarray(count) : Buffer.allocUnsafe(CHUNK);
  }
}

function gunzip(bytes: Buffer, file: string, limits: Limits): Buffer {
  try {
    return zlib().gunzipSync(bytes, { maxOutputLength: Math.min(limits.bytes, 2 ** 32) });
  } catch (error) {
    if (error instanceof RangeError)
      throw pastLimit(limits, "bytes", "the file has too many bytes after gunzip", { file });
    throw new InputError("the gzip data is damaged or cut short", { file });
  }
}

const isUmbIndex = ([name, bytes]: Member): boolean => name === "index.json" && bytes.includes('"format-version"');

/** Storm compresses a model as a tar archive with one file in it. UMB is an archive of many, and becomes one text. */
function untar(bytes: Buffer, file: string): Buffer {
  let entries: ParsedTarFileItem[];
  try {
    entries = parseTar(new Uint8Array(bytes), {
      filter({ name, type, size }) {
        if (!(size >= 0)) throw new RangeError("bad size");
        // macOS adds a hidden file of attributes beside each real one.
        return type === "file" && !basename(name).startsWith("._");
      },
    });
  } catch {
    throw new InputError("the tar archive is damaged or cut short", { file });
  }
  const members = entries.map(({ name, data = new Uint8Array() }): Member => [
    name.replace(/^\.\//, ""),
    Buffer.from(data.buffer, data.byteOffset, data.length),
  ]);
  if (members.some(isUmbIndex)) return Buffer.from(archiveText(members));
  if (members.length === 1) return members[0]![1];
  const content = entries.length === 0 ? "no file" : `several files, ${listNames(entries.map(({ name }) => name))}`;
  throw new InputError(`this tar archive has ${content}; unpack it, and name the one to read`, { file });
}

function readBytes(path: string, file: string, limits: Limits): Buffer {
  const descriptor = path === "-" ? 0 : fs.openSync(path, "r");
  let bytes: Buffer;
  try {
    noteInputs([identityOf(descriptor)]);
    bytes = readAll(descriptor, (size) => {
      if (size > limits.bytes) throw pastLimit(limits, "bytes", "the file has too many bytes", { file });
    });
  } finally {
    if (descriptor !== 0) fs.closeSync(descriptor);
  }
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzip(bytes, file, limits);
  if (bytes.toString("hex", 0, 6) === XZ_MAGIC) {
    const advice = /\.umb$/i.test(file) ? UMB_WITHOUT_XZ : "unpack it with xz -d";
    throw new InputError(`this is compressed with xz, and ppcert reads only gzip; ${advice}`, { file });
  }
  return /^ustar(?:\0| {2}\0)/.test(bytes.toString("latin1", 257, 265)) ? untar(bytes, file) : bytes;
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    text += String.fromCodePoint(littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  }
  return text;
}

/** A byte-order mark decides. Without one, the zero bytes of ASCII characters give wide encodings away. */
function decode(bytes: Buffer, file: string): Pick<Text, "text" | "notes"> {
  const [mark, strictly] = [bytes.toString("hex", 0, 4), { fatal: true }];
  const wide = /^(?:fffe|..00)/.test(mark) ? "le" : /^(?:feff|00)/.test(mark) ? "be" : undefined;
  try {
    if (/^(?:....0000|0000)/.test(mark)) return { text: decodeUtf32(bytes, !mark.startsWith("0000")), notes: [] };
    return { text: new TextDecoder(wide ? `utf-16${wide}` : "utf-8", strictly).decode(bytes), notes: [] };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_STRING_TOO_LONG") throw error;
    if (wide || bytes.includes(0)) throw new InputError("this is not a text file", { file });
    return {
      text: new TextDecoder("windows-1252").decode(bytes),
      notes: [`${file} is not UTF-8, so it was read as Windows-1252`],
    };
  }
}

export function readText(input: Input, limits: Limits): Text {
  const file = nameOf(input);
  try {
    const { text, notes } =
      typeof input === "string" ? decode(readBytes(input, file, limits), file) : { ...input, notes: [] };
    const bare = text.startsWith("\ufeff") ? text.slice(1) : text;
    return { file, text: bare.includes("\r") ? bare.replace(/\r\n?/g, "\n") : bare, notes };
  } catch (error) {
    throw fileError("read", file, error);
  }
}

/** False too if the file cannot be read. */
export function hasText(path: string, text: string): boolean {
  try {
    return fs.statSync(path).size === Buffer.byteLength(text) && fs.readFileSync(path, "utf8") === text;
  } catch {
    return false;
  }
}

const temporaryIn = (folder: string): string => join(folder, `.ppcert-${Math.random().toString(36).slice(2)}.tmp`);

/** Renaming needs no right to the file itself, and would cut off a stream that goes to it. */
function refuseToReplace(target: string, file: string): void {
  const existing = fs.statSync(target, { throwIfNoEntry: false });
  if (!existing) return;
  if ((existing.mode & ANY_WRITE) === 0) throw new InputError("cannot write it: the file is read-only", { file });
  fs.accessSync(target, fs.constants.W_OK);
  const stream = redirectionOf(target);
  if (stream) throw new InputError(`${stream} goes to this file too; to write there, say - or /dev/stdout`, { file });
}

/** Permissions do not tell all, so this makes a file, in the nearest folder that exists, and removes it. */
function tryWriting(path: string): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || path === "" || path.endsWith("/") || path.endsWith(sep))
    throw new InputError(`cannot write it: ${CAUSES.EISDIR}`, { file: path });
  if (existing && !existing.isFile()) return fs.accessSync(path, fs.constants.W_OK);
  if (descriptorOf(path) !== undefined) return;
  refuseToReplace(realPathOf(path), path);
  let folder = dirname(realPathOf(path));
  while (!fs.existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  const trial = temporaryIn(folder);
  uninterrupted(() => {
    fs.writeFileSync(trial, "", { flag: "wx" });
    fs.rmSync(trial);
  });
}

/**
 * Announces the outputs of a job before its work starts. It refuses one that cannot be written, that is another output
 * too, or that was read; and from now on, reading one of them fails. `-` is standard output.
 */
export function planOutputs(paths: readonly (string | undefined)[]): void {
  for (const path of paths.filter((given) => given !== undefined)) {
    try {
      currentLedger().plan(path);
      if (path !== "-") tryWriting(path);
    } catch (error) {
      throw fileError("write", path, error);
    }
  }
}

function writePieces(file: number, pieces: readonly Uint8Array[]): void {
  for (const piece of pieces) fs.writeFileSync(file, piece);
}

function withOpen(file: number, work: (file: number) => void): void {
  try {
    work(file);
  } finally {
    fs.closeSync(file);
  }
}

function inherit(file: number, { uid, gid, mode }: fs.Stats): void {
  for (const take of [
    () => fs.fchownSync(file, -1, gid),
    () => fs.fchownSync(file, uid, -1),
    () => fs.fchmodSync(file, mode & PERMISSIONS),
  ]) {
    try {
      take();
    } catch {
      // Only the superuser may give a file away, and some file systems have neither owners nor modes.
    }
  }
}

function replace(target: string, data: readonly Uint8Array[]): void {
  const [temporary, old] = [temporaryIn(dirname(target)), fs.statSync(target, { throwIfNoEntry: false })];
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    withOpen(fs.openSync(temporary, "wx", old?.mode), (file) => {
      if (old) inherit(file, old);
      writePieces(file, data);
      fs.fsyncSync(file);
    });
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Replaces a planned output whole or not at all. A name that ends in `.gz` is compressed. */
export function writeText(path: string, text: string | readonly Uint8Array[]): void {
  const pieces = typeof text === "string" ? [Buffer.from(text)] : text;
  const data = path.endsWith(".gz") ? [zlib().gzipSync(Buffer.concat(pieces))] : pieces;
  try {
    currentLedger().write(path, () => {
      const [existing, descriptor] = [fs.statSync(path, { throwIfNoEntry: false }), descriptorOf(path)];
      // A device or a pipe cannot be replaced, and holds nothing to lose.
      if (existing && !existing.isFile()) return withOpen(fs.openSync(path, "w"), (file) => writePieces(file, data));
      // Opening it again would start at the file's beginning.
      if (descriptor !== undefined) return writePieces(descriptor, data);
      refuseToReplace(realPathOf(path), path);
      uninterrupted(() => replace(realPathOf(path), data));
    });
  } catch (error) {
    throw fileError("write", path, error);
  }
}
