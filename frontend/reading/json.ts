import { type Node, type ParseError, type ParseErrorCode, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError, type Place } from "../../common/errors.js";
import { type Limits, pastLimit } from "../../common/limits.js";

export function invalidJson(code: ParseErrorCode, place: Place): InputError {
  const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
  return new InputError(`this is not valid JSON: ${cause.toLowerCase()}`, place);
}

/** A tree keeps the digits of numbers and the places of values. Comments and trailing commas are allowed. */
export function jsonTreeOf(text: string, limits: Limits, locate: (offset: number) => Place): Node {
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > limits.nesting) throw pastLimit(limits, "nesting", "nested too deeply", locate(offset));
  };
  const leave = (): void => void depth--;
  visit(text, { onArrayBegin: enter, onObjectBegin: enter, onArrayEnd: leave, onObjectEnd: leave });
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (errors[0]) throw invalidJson(errors[0].error, locate(errors[0].offset));
  return tree!;
}
