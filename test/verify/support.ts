import { expect } from "vitest";
import { check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { toNumber } from "../support/iteration.js";

export const source = (file: string, text: string) => ({ file, text });

export function expectEncloses({ verdict, lower, upper }, value: number) {
  expect(verdict).not.toBe("undecided");
  expect(toNumber(lower)).toBeLessThanOrEqual(value * (1 + 1e-9) + 1e-13);
  expect(toNumber(upper)).toBeGreaterThanOrEqual(value * (1 - 1e-9) - 1e-13);
}

/** Proves, and requires `check` to say the same of the stored certificate. */
export async function answers(model, queries: string[], options = {}) {
  const { results, certificate } = await prove(model, { ...options, queries });
  const stored = { text: formatCertificate(certificate!) };
  const again = await check(stored, { ...options, model, queries });
  const core = ({ verdict, lower, upper }) => ({ verdict, lower, upper });
  expect(again.results.map(core)).toEqual(results.map(core));
  expect(exitCodeOf(await check(stored))).toBe(0);
  expect(exitCodeOf(await check(stored, { ...options, model }))).toBe(0);
  return results;
}

export const answer = async (model, query: string, options = {}) => (await answers(model, [query], options))[0]!;
