/** `index.json`, which says what the arrays of a UMB archive hold. */
import type { Node } from "jsonc-parser";
import { InputError, orRefusal } from "../../../common/errors.js";
import { PastLimit } from "../../../common/limits.js";
import { cite } from "../../../common/wording.js";
import type { ReadOptions } from "../../../model/source.js";
import { jsonTreeOf } from "../../reading/json.js";

const DEFAULT_BITS = new Map([
  ["bool", 1],
  ["int", 64],
  ["uint", 64],
  ["double", 64],
  ["rational", 128],
]);

export interface ValueType {
  readonly name: string;
  readonly bits: number;
}

/** A value of the index, which may be absent. Members keep their order, which numbers the rewards. */
export class Entry {
  private constructor(
    private readonly node: Node | undefined,
    private readonly path: string,
    private readonly file: string,
  ) {}

  static parse(text: string, { file, limits }: ReadOptions): Entry {
    const tree = orRefusal(() => jsonTreeOf(text, limits, () => ({ file })));
    if (tree instanceof PastLimit) throw tree;
    if (tree instanceof InputError) throw new InputError(`index.json: ${tree.message}`, { file });
    return new Entry(tree, "", file);
  }

  fail(problem: string): never {
    throw new InputError(`index.json: ${cite(this.path || "/")} ${problem}`, { file: this.file });
  }

  get isPresent(): boolean {
    return this.node !== undefined && this.node.type !== "null";
  }

  /** An absent object has none. */
  get members(): Map<string, Entry> {
    const members = new Map<string, Entry>();
    for (const { children } of this.isPresent ? this.expect("object", "an object").children! : []) {
      const key = children![0]!.value as string;
      if (members.has(key)) this.fail(`has ${cite(key)} twice`);
      members.set(key, this.child(children![1], key));
    }
    return members;
  }

  get(key: string): Entry {
    return this.members.get(key) ?? this.child(undefined, key);
  }

  get items(): Entry[] {
    return this.expect("array", "a list").children!.map((item, at) => this.child(item, String(at)));
  }

  get text(): string {
    return (this.expect("string", "a string").value as string).normalize();
  }

  get truth(): boolean {
    return this.expect("boolean", "true or false").value as boolean;
  }

  get integer(): number {
    const value = this.expect("number", "a number").value as number;
    return Number.isSafeInteger(value) ? value : this.fail("must be a whole number below 2^53");
  }

  get count(): number {
    return this.integer >= 0 ? this.integer : this.fail("must not be negative");
  }

  /** Any type but the `allowed` ones is refused. */
  type(...allowed: string[]): ValueType {
    const [name, size] = [this.get("type").text, this.get("size")];
    if (name.endsWith("-interval")) this.fail("is an interval; ppcert needs one number");
    if (!allowed.includes(name)) this.fail(`is ${cite(name)}; ppcert reads only ${allowed.join(", ")} here`);
    const bits = size.isPresent ? size.count : DEFAULT_BITS.get(name)!;
    if (bits === 0 || (name === "double" && bits !== 64) || (name === "rational" && bits % 2 !== 0))
      size.fail(`cannot be ${bits} for the type ${name}`);
    return { name, bits };
  }

  private child(node: Node | undefined, key: string): Entry {
    return new Entry(node, `${this.path}/${key}`, this.file);
  }

  private expect(type: Node["type"], what: string): Node {
    return this.node?.type === type ? this.node : this.fail(this.isPresent ? `must be ${what}` : "is missing");
  }
}
