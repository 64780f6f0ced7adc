/** A JSON document in which every value knows its place, and numbers keep their digits. */
import { type Node, type ParseError, parseTree } from "jsonc-parser";
import { InputError, placeAt } from "../../common/errors.js";
import type { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { cite, listNames } from "../../common/wording.js";
import { invalidJson } from "../reading/json.js";
import type { Locate } from "../network/network.js";
import { readNumber } from "../../common/read-number.js";

type Document = { readonly file: string; readonly text: string; readonly limits: Limits };

export class Json {
  constructor(
    private readonly node: Node,
    private readonly document: Document,
    /** What a message calls it. */
    private readonly role: string,
  ) {}

  static parse(document: Document): Json {
    const { file, text } = document;
    if (text.trim() === "") throw new InputError("the file is empty", { file });
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { disallowComments: true });
    if (errors[0]) throw invalidJson(errors[0].error, placeAt(file, text, errors[0].offset));
    return new Json(root!, document, "a JANI model");
  }

  get type(): Node["type"] {
    return this.node.type;
  }

  /** It does not hold on to the tree. */
  get at(): Locate {
    const [{ file, text }, { offset }] = [this.document, this.node];
    return () => placeAt(file, text, offset);
  }

  fail(message: string): never {
    throw new InputError(message, this.at());
  }

  string(): string {
    return this.expect("string", "a string").value as string;
  }

  boolean(): boolean {
    return this.expect("boolean", "true or false").value as boolean;
  }

  number(): Fraction {
    const { offset, length } = this.expect("number", "a number");
    return readNumber(this.document.text.slice(offset, offset + length), this.document.limits, this.at);
  }

  list(): Json[] {
    const role = `an element of ${this.role}`;
    return this.expect("array", "a list").children!.map((child) => new Json(child, this.document, role));
  }

  filledList(): Json[] {
    const list = this.list();
    return list.length > 0 ? list : this.fail(`${this.role} must not be empty`);
  }

  /** The member that says which others an object may have. Undefined for anything but an object. */
  peek(name: string): Json | undefined {
    const found = this.type === "object" && this.node.children!.find(({ children }) => children![0]!.value === name);
    return found ? new Json(found.children![1]!, this.document, `"${name}"`) : undefined;
  }

  /** Any member but these and a comment is refused, since it might change the meaning. */
  members<Required extends string, Optional extends string = never>(
    required: readonly Required[],
    optional: readonly Optional[] = [],
  ): Record<Required, Json> & Partial<Record<Optional, Json>> {
    const known: readonly string[] = [...required, ...optional];
    const members: Record<string, Json> = {};
    for (const { children } of this.expect("object", "an object").children!) {
      const [key, value] = children as [Node, Node];
      const name = key.value as string;
      if (name === "comment") continue;
      if (!known.includes(name) || members[name]) {
        const fault = known.includes(name) ? "is repeated" : `is not supported here, only ${listNames(known)}`;
        new Json(key, this.document, name).fail(`the member ${cite(name)} ${fault}`);
      }
      members[name] = new Json(value, this.document, `"${name}"`);
    }
    const missing = required.find((name) => !members[name]);
    if (missing !== undefined) this.fail(`${this.role} lacks the member "${missing}"`);
    return members as Record<Required, Json> & Partial<Record<Optional, Json>>;
  }

  private expect(type: Node["type"], wanted: string): Node {
    return this.type === type ? this.node : this.fail(`${this.role} must be ${wanted}`);
  }
}

/** The elements of a list by their `name`, in their order. */
export function byName(elements: readonly Json[] | undefined, noun: string): Map<string, Json> {
  const named = new Map<string, Json>();
  for (const element of elements ?? []) {
    const name = element.peek("name")?.string() ?? element.fail(`every ${noun} must be an object with a "name"`);
    if (named.has(name)) element.fail(`the ${noun} ${cite(name)} is declared twice`);
    named.set(name, element);
  }
  return named;
}
