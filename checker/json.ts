/** From text to a value of the right shape. */
import { isLeft, tryCatch } from "fp-ts/lib/Either.js";
import { validate } from "../schema/generated/certificate.js";
import { malformed, reading } from "./failure.js";
import { Certificate, type Claim } from "./shape.js";

export function parseJson(text: string): unknown {
  const json = tryCatch(() => JSON.parse(text), String);
  if (isLeft(json)) malformed("json", json.left);
  refuseRepeatedKeys(text);
  return json.right;
}

/** `JSON.parse` keeps the last of two equal keys, where a person may read the first. The text is valid JSON. */
function refuseRepeatedKeys(text: string): void {
  const openObjects: Set<string>[] = [];
  let stringStart = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      stringStart = at++;
      while (text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
    }
    if (char === "{") openObjects.push(new Set());
    if (char === "}") openObjects.pop();
    if (char === ":") {
      const key = JSON.parse(text.slice(stringStart, at));
      const keys = openObjects.at(-1)!;
      if (keys.has(key)) malformed("repeated-key", key, stringStart);
      keys.add(key);
    }
  }
}

export function decodeShape(json: unknown): Certificate {
  if (!validate(json)) {
    const error = validate.errors![0]!;
    reading(error.instancePath);
    malformed("schema", JSON.stringify(error));
  }
  return Certificate.is(json) ? json : malformed("schema", "{}");
}

/** Holds a claim that comes from a caller to the same schema. */
export function decodeClaim(claim: Claim): void {
  decodeShape({
    format: "ppcert/1",
    model: { kind: "ppda", start: ["", ""], rules: [] },
    proofs: [{ claims: [claim] }],
  });
}
