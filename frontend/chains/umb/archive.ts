/** The arrays of a UMB archive. Each is taken once, with the length that the index implies, and none may be left over. */
import { isUtf8 } from "node:buffer";
import { membersOf } from "../../../common/archive-text.js";
import { InputError } from "../../../common/errors.js";
import { cite, count, listNames } from "../../../common/wording.js";
import type { ReadOptions } from "../../../model/source.js";
import { Entry } from "./description.js";

export type Column<T> = (at: number) => T;

/** Past 2^53 it is not exact, and larger than any bound. */
const uint64At = (bytes: Buffer, at: number): number =>
  bytes.readUInt32LE(8 * at) + 2 ** 32 * bytes.readUInt32LE(8 * at + 4);

export class Archive {
  readonly index: Entry;
  private readonly unread = new Map<string, Buffer>();

  constructor(
    text: string,
    readonly options: ReadOptions,
  ) {
    const members = membersOf(text);
    if (!members) this.fail(text === "" ? "the file is empty" : "this is not UMB, a tar archive with an index.json");
    for (const [name, bytes] of members) {
      if (this.has(name)) this.fail(`the archive has ${cite(name)} twice`);
      this.unread.set(name, bytes);
    }
    this.index = Entry.parse(this.utf8("index.json", this.take("index.json")), options);
  }

  fail(message: string): never {
    throw new InputError(message, { file: this.options.file });
  }

  has(name: string): boolean {
    return this.unread.has(name);
  }

  /** UMB lets a missing array stand for zeros, but a failed export looks the same, so it is refused. */
  take(name: string, length?: number): Buffer {
    const bytes = this.unread.get(name) ?? this.fail(`the archive lacks ${cite(name)}; is it cut short?`);
    if (length !== undefined && bytes.length !== length)
      this.fail(`${name} has ${count(bytes.length, "byte")}, but by index.json it must have ${length}`);
    this.unread.delete(name);
    return bytes;
  }

  /** Numbers below `bound`, of 4 or 8 bytes each. */
  indices(name: string, length: number, width: 4 | 8, bound: number): Column<number> {
    const bytes = this.take(name, width * length);
    const column: Column<number> = width === 4 ? (at) => bytes.readUInt32LE(4 * at) : (at) => uint64At(bytes, at);
    for (let at = 0; at < length; at++)
      if (column(at) >= bound) this.fail(`entry ${at} of ${name} is ${column(at)}, but must be below ${bound}`);
    return column;
  }

  /** Where each of `rows` ranges starts, and where the last ends. Without the array, each range has one item. */
  offsets(name: string, rows: number, items: number): Column<number> {
    if (!this.has(name) && rows === items) return (at) => at;
    const column = this.indices(name, rows + 1, 8, items + 1);
    for (let at = 0; at < rows; at++) if (column(at) > column(at + 1)) this.fail(`${name} falls after entry ${at}`);
    if (column(0) !== 0 || column(rows) !== items) this.fail(`${name} must run from 0 to ${items}`);
    return column;
  }

  /** The states of a bit set. */
  states(name: string, size: number): number[] {
    const [bytes, states] = [this.take(name, 8 * Math.ceil(size / 64)), [] as number[]];
    for (let at = 0; at < 8 * bytes.length; at++) if ((bytes[at >>> 3]! >>> (at & 7)) & 1) states.push(at);
    if (states.at(-1)! >= size) this.fail(`${name} has state ${states.at(-1)}, but there are ${count(size, "state")}`);
    return states;
  }

  strings(folder: string, length: number): string[] {
    const [mapping, name] = [`${folder}/string-mapping.bin`, `${folder}/strings.bin`];
    const bytes = this.take(name);
    const start = this.offsets(mapping, length, bytes.length);
    return Array.from({ length }, (_, at) => this.utf8(name, bytes.subarray(start(at), start(at + 1))).normalize());
  }

  refuseUnread(): void {
    if (this.unread.size > 0)
      this.fail(`the archive has ${listNames([...this.unread.keys()])}, which index.json does not account for`);
  }

  private utf8(name: string, bytes: Buffer): string {
    return isUtf8(bytes) ? new TextDecoder().decode(bytes) : this.fail(`${name} is not UTF-8`);
  }
}
