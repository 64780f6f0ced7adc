/** Builds a long UTF-8 text outside the heap. As millions of short strings it would mostly be work for the collector. */
const CHUNK_BYTES = 1 << 16;
const [SPACE, QUOTE, BACKSLASH, TILDE] = [32, 34, 92, 126];
/** From here on, a native copy is quicker than a loop. */
const LONG = 200;

export class ByteWriter {
  private readonly chunks: Buffer[] = [];
  private chunk = Buffer.alloc(0);
  private used = 0;

  /** The text must be ASCII. */
  punctuation(text: string): void {
    this.reserve(text.length);
    const { chunk, used } = this;
    for (let at = 0; at < text.length; at++) chunk[used + at] = text.charCodeAt(at);
    this.used += text.length;
  }

  /** Writes just what `JSON.stringify` gives. */
  json(value: unknown): void {
    if (typeof value === "string" && value.length < LONG && this.quotedAsItIs(value)) return;
    const text = JSON.stringify(value) ?? "null";
    this.reserve(Buffer.byteLength(text));
    this.used += this.chunk.write(text, this.used);
  }

  finish(): Buffer[] {
    return [...this.chunks, this.chunk.subarray(0, this.used)];
  }

  /** False, with nothing written, if a character needs an escape or several bytes. */
  private quotedAsItIs(text: string): boolean {
    this.reserve(text.length + 2);
    const { chunk } = this;
    let end = this.used;
    chunk[end++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH) return false;
      chunk[end++] = code;
    }
    chunk[end++] = QUOTE;
    this.used = end;
    return true;
  }

  private reserve(bytes: number): void {
    if (this.used + bytes <= this.chunk.length) return;
    this.chunks.push(this.chunk.subarray(0, this.used));
    this.chunk = Buffer.alloc(Math.max(bytes, CHUNK_BYTES));
    this.used = 0;
  }
}
