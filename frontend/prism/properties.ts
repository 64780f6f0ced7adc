/** Properties files. Each property is read on its own and on demand, so that one cannot hide the others. */
import { InputError } from "../../common/errors.js";
import { cite } from "../../common/wording.js";
import type { Network } from "../network/network.js";
import { inFile, type ParseContext, withinStack } from "../../common/parsing.js";
import type { Property, ReadOptions } from "../../model/source.js";
import { Names } from "./names.js";
import { ExpressionParser } from "./parse-expression.js";
import { parseDefinition } from "./parse-model.js";
import { readName, readQuery } from "./queries.js";
import type { Node } from "./syntax.js";
import { Cursor, QUERY_WORDS, type Token, tokenize } from "./tokens.js";

const DEFINING = ["const", "rate", "prob", "formula", "label"];

const startsDefinition = ([first, second]: readonly Token[]): boolean =>
  DEFINING.includes(first!.text) && (second?.kind === "name" || second?.kind === "string");
const endOf = ({ offset, text }: Token): number => offset + text.length;

/** Semicolons are optional, so a line break ends a property unless the words around it go together. */
function statementsOf(text: string): Token[][] {
  const statements: Token[][] = [[]];
  let depth = 0;
  for (const token of tokenize(text, QUERY_WORDS)) {
    const open = statements.at(-1)!;
    const last = open.at(-1);
    const couldEnd =
      last && depth <= 0 && (last.kind !== "symbol" || ")]".includes(last.text)) && !startsDefinition(open);
    const couldStart = token.kind !== "symbol" || "(!".includes(token.text);
    if (last?.text === ";" || (couldEnd && couldStart && text.slice(endOf(last), token.offset).includes("\n"))) {
      statements.push([]);
      depth = 0;
    }
    statements.at(-1)!.push(token);
    if (token.kind === "symbol") depth += Number("([{".includes(token.text)) - Number(")]}".includes(token.text));
  }
  return statements.filter(([first]) => first && first.text !== ";");
}

/** On one line, and without comments. */
function textOf(tokens: readonly Token[]): string {
  const words = tokens.filter(({ text }) => text !== ";");
  return words.map((token, at) => (at > 0 && endOf(words[at - 1]!) < token.offset ? " " : "") + token.text).join("");
}

/** A definition in a properties file may use labels. */
class DefinitionParser extends ExpressionParser {
  protected override primary(): Node {
    const { cursor } = this;
    return cursor.peek().kind === "string"
      ? { at: cursor.here(), kind: "label", name: cursor.string() }
      : super.primary();
  }
}

function propertyOf(
  tokens: readonly Token[],
  network: Network,
  context: ParseContext,
  file: string,
  cursorAt: (name: string) => Cursor | undefined,
): Property {
  const cursor = (): Cursor => new Cursor(tokens, context, "the property");
  const name = readName(cursor());
  const text = textOf(name === undefined ? tokens : tokens.slice(2));
  return {
    ...(name !== undefined && { name }),
    text,
    place: context.locate(tokens[0]!.offset),
    read() {
      try {
        return withinStack(file, () => readQuery(cursor(), text, network, cursorAt));
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    },
  };
}

/** The network comes back with the file's constants, formulas and labels. */
export function readProperties(
  { file, text }: NonNullable<ReadOptions["props"]>,
  model: Network,
  options: ReadOptions,
): { network: Network; properties: Property[] } {
  const context = inFile(file, text, options.limits);
  const statements = statementsOf(text);
  if (statements.length === 0) throw new InputError("the properties file is empty", { file });
  const definitions = statements
    .filter(startsDefinition)
    .map((tokens) => parseDefinition(new DefinitionParser(new Cursor(tokens, context, "the file")))!);
  const names = new Names(definitions, options, model);
  names.complete();
  const network: Network = {
    ...model,
    labels: names.labels,
    named: (name) => names.named(name),
    openConstants: [...model.openConstants, ...names.openConstants],
    givenConstants: new Map([...(model.givenConstants ?? []), ...names.givenConstants]),
  };
  const stated = statements.filter((tokens) => !startsDefinition(tokens));
  function cursorAt(name: string): Cursor | undefined {
    const tokens = stated[properties.findIndex((property) => property.name === name)];
    return tokens && new Cursor(tokens, context, "the property");
  }
  const properties = stated.map((tokens) => propertyOf(tokens, network, context, file, cursorAt));
  const seen = new Set<string>();
  for (const { name, place } of properties) {
    if (name === undefined) continue;
    if (seen.has(name)) throw new InputError(`there is already a property ${cite(name)}`, place);
    seen.add(name);
  }
  return { network, properties };
}
