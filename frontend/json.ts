import { type ParseErrorCode, printParseErrorCode } from "jsonc-parser";
import { InputError, type Place } from "../common/errors.js";

export function invalidJson(code: ParseErrorCode, place: Place): InputError {
  const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
  return new InputError(`this is not valid JSON: ${cause.toLowerCase()}`, place);
}
