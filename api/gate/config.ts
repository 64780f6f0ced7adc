/** Reads a gate file. */
import type { ErrorObject } from "ajv";
import { findNodeAtLocation, getNodeValue, type Node, type ParseError } from "jsonc-parser";
import { parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError, type Place } from "../../common/errors.js";
import { type Limits, pastLimit } from "../../common/limits.js";
import { cite, listNames } from "../../common/wording.js";
import { placesIn } from "../../frontend/reading/lines.js";
import { validate } from "../../schema/generated/gate.js";
import type { Text } from "../files/index.js";
import type { EffortOptions, ModelOptions } from "../jobs/options.js";
import type { Verification } from "../jobs/report.js";

export type Settings = ModelOptions & Omit<EffortOptions, "onProgress"> & { readonly verified?: Verification };

export interface Entry {
  /** A path or a glob. */
  readonly file: string;
  readonly place: Place;
  readonly requirements: readonly { readonly text: string; readonly place: Place }[];
  /** Required too, by name or by number. */
  readonly properties?: readonly string[];
  readonly certificate?: string;
  readonly settings: Settings;
}

type Locate = (offset: number) => Place;

/** Of two equal keys one would be dropped, and with it perhaps a requirement. */
function parseStrictly(text: string, locate: Locate, limits: Limits): Node {
  const open: Set<string>[] = [];
  const enter = (offset: number): void => {
    if (open.push(new Set()) > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", locate(offset));
  };
  const leave = (): void => void open.pop();
  const onObjectProperty = (key: string, offset: number): void => {
    if (open.at(-1)!.has(key)) throw new InputError(`the key ${cite(key)} is repeated`, locate(offset));
    open.at(-1)!.add(key);
  };
  const onError = (code: ParseError["error"], offset: number): void => {
    const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
    throw new InputError(`this is not valid JSON: ${cause.toLowerCase()}`, locate(offset));
  };
  const brackets = { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave };
  visit(text, { ...brackets, onObjectProperty, onError }, { disallowComments: true });
  return parseTree(text)!;
}

function explain({ keyword, params, message }: ErrorObject, subject: string): string {
  if (keyword === "additionalProperties") return `unknown member ${cite(params.additionalProperty)}`;
  if (keyword === "required") return `the member ${cite(params.missingProperty)} is missing`;
  if (keyword === "minItems") return `${subject} is empty, so nothing would be checked`;
  if (keyword === "pattern") return `${subject} is empty`;
  if (keyword === "enum") return `${subject} must be one of ${listNames(params.allowedValues)}`;
  if (keyword === "type") return `${subject} must be a JSON ${[params.type].flat().join(" or ")}`;
  return `${subject} ${message}`;
}

function schemaFault(error: ErrorObject, root: Node, locate: Locate): InputError {
  const path = error.instancePath.split("/").slice(1);
  const member: string[] = error.keyword === "additionalProperties" ? [error.params.additionalProperty] : [];
  const steps = [...path, ...member].map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  const node = findNodeAtLocation(root, steps) ?? root;
  const subject = path.length === 0 ? "the file" : path.join("/");
  return new InputError(explain(error, subject), locate((member.length > 0 ? (node.parent ?? node) : node).offset));
}

function entryOf(node: Node, text: string, locate: Locate): Entry {
  const member = (name: string): Node | undefined => findNodeAtLocation(node, [name]);
  // A JSON number is taken as it is written, and never through a float.
  const numeral = ({ type, value, offset, length }: Node): string =>
    type === "string" ? value : text.slice(offset, offset + length);
  const constants = member("const")?.children!.map(({ children }) => [children![0]!.value, numeral(children![1]!)]);
  const { file, certificate, format, start, weights, timeout, effort, props, strict, transpose, fair } =
    getNodeValue(node);
  const [epsilon, repeat] = [member("epsilon"), member("repeat")];
  return {
    file,
    place: locate(member("file")!.offset),
    requirements:
      member("require")?.children!.map(({ value, offset }) => ({ text: value, place: locate(offset) })) ?? [],
    properties: member("prop")?.children!.map(numeral),
    certificate,
    settings: {
      ...{ format, start, weights, timeout, effort, props, strict, transpose, fair },
      repeat: repeat && numeral(repeat),
      constants: Object.fromEntries(constants ?? []),
      epsilon: epsilon && numeral(epsilon),
    },
  };
}

export function readConfig({ file, text }: Text, limits: Limits): Entry[] {
  const locate = placesIn(file, text);
  const root = parseStrictly(text, locate, limits);
  if (!validate(JSON.parse(text))) throw schemaFault(validate.errors![0]!, root, locate);
  return findNodeAtLocation(root, ["models"])!.children!.map((node) => entryOf(node, text, locate));
}
