/** A grammar in JSON: an object that maps each nonterminal to its alternatives. */
import type { Node } from "jsonc-parser";
import { InputError, placeAt } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import { jsonTreeOf } from "../reading/json.js";
import type { ReadOptions } from "../../model/source.js";
import type { Located } from "./production.js";

export interface JsonRule {
  readonly left: string;
  readonly line: Located;
  readonly alternatives: readonly Node[];
}

export class JsonRules {
  readonly all: JsonRule[] = [];

  constructor(
    readonly text: string,
    readonly options: ReadOptions,
  ) {
    const root = jsonTreeOf(text, options.limits, (offset) => placeAt(options.file, text, offset));
    const members = root.type === "object" ? root.children!.map(({ children }) => children as [Node, Node]) : [];
    if (members.length === 0 || members.some(([key, value]) => key.value === "format" && /^ppcert/.test(value.value)))
      throw new InputError("this is JSON, not a model; ppcert check reads certificates", { file: options.file });
    const seen = new Set<string>();
    for (const [key, value] of members) {
      const left = key.value as string;
      if (seen.size === seen.add(left).size) this.fail(`${cite(left)} is listed twice`, key);
      if (left === "" || left.includes("\n")) this.fail("a nonterminal needs a name, on one line", key);
      if (value.type !== "array" && value.type !== "string")
        this.fail(`this JSON is not a grammar: expected a list of alternatives for ${cite(left)}`, value);
      if (value.children?.length === 0)
        this.fail(`${cite(left)} has no alternatives; an empty one is written ""`, value);
      this.all.push({ left, line: this.locate(key), alternatives: value.children ?? [value] });
    }
  }

  locate({ offset }: Node): Located {
    return { place: () => placeAt(this.options.file, this.text, offset) };
  }

  fail(message: string, node: Node): never {
    throw new InputError(message, this.locate(node).place());
  }
}
